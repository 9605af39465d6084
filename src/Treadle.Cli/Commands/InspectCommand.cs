using System.CommandLine;
using Treadle.Packing.Kernels;
using Treadle.Packing.Project;

namespace Treadle.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        Argument<string?> project = PackArguments.Project();
        var kernel = new Option<string>("--kernel")
        {
            HelpName = "NAME",
            Description = "Only the kernels whose name holds this text.",
        };
        var stages = new Option<bool>("--ir")
        {
            Description = "Also prints the compiler's intermediate code after each stage.",
        };
        var why = new Option<string>("--why")
        {
            HelpName = "METHOD",
            Description = "Shows how kernels with objects reach each method whose name holds this text.",
        };
        var command = new Command(
            "inspect",
            "Build a project in Release, and show each kernel's size, callees and remaining bounds checks."
        )
        {
            project,
            kernel,
            stages,
            why,
        };
        command.SetAction((parsed, token) => (Task)StepReport.RunAsync(verbose: false, async report =>
                    {
                        BuiltProject built = await BuiltProject.BuildAsync(
                            BuiltProject.Locate(parsed.GetValue(project)),
                            report,
                            token
                        );
                        Inspection.Print(
                            built,
                            parsed.GetValue(kernel),
                            parsed.GetValue(stages),
                            parsed.GetValue(why),
                            Console.Out
                        );
                        return built;
                    }));
        return command;
    }
}

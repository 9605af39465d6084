using System.CommandLine;
using Treadle.Cli;
using Treadle.Cli.Commands;
using Treadle.Hosting;

// Not a RootCommand, whose help would call the tool by its assembly's name.
var treadle = new Command("treadle", "Tools for C# in the browser.")
{
    ServeCommand.Create(),
    HeadersCommand.Create(),
    DoctorCommand.Create(),
    ServiceWorkerCommand.Create(),
    SchemaCommand.Create(),
    NpmCommands.Pack(),
    NpmCommands.Publish(),
    NpmCommands.Login(),
    InspectCommand.Create(),
    new System.CommandLine.Help.HelpOption(),
    new VersionOption(),
};

try
{
    ParseResult parsed = treadle.Parse(args);
    int code = await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    return parsed.Errors.Count > 0 && code != 0 ? CommandException.ExitCode : code;
}
catch (HeaderPolicyException error)
{
    Console.Error.WriteLine(error.Message);
    return CommandException.ExitCode;
}
catch (Exception error) when (error is CommandException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return CommandException.ExitCode;
}
catch (OperationCanceledException)
{
    return 130;
}

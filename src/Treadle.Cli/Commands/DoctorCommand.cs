using System.CommandLine;
using Treadle.Cli.Doctor;
using Treadle.Hosting;

namespace Treadle.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var address = new Argument<string>("URL") { Description = "The page." };
        var resources = new Option<bool>("--resources")
        {
            Description =
                "Also request what the page names: scripts, workers, WebAssembly, frames, and files of other origins.",
        };
        var strict = new Option<bool>("--strict")
        {
            Description = "Exit 1 on a warning too, such as a worker script that an isolated page cannot start.",
        };
        var command = new Command(
            "doctor",
            "Tell why a page is not isolated, and what to change. Exits 0 if it is isolated, 1 if not, 2 if it could not be checked."
        )
        {
            address,
            resources,
            strict,
        };
        command.SetAction(
            async (parsed, cancellation) =>
            {
                using var fetcher = new Fetcher(leavesOrigin: parsed.GetValue(resources), cancellation);
                IsolationReport report = await new Examination(fetcher, parsed.GetValue(resources)).RunAsync(
                    Parse(parsed.GetRequiredValue(address))
                );
                Console.WriteLine(report);
                bool warned = report.Findings.Any(finding => finding.Severity == FindingSeverity.Warning);
                return report.IsIsolated && !(warned && parsed.GetValue(strict)) ? 0 : 1;
            }
        );
        return command;
    }

    private static Uri Parse(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && Fetcher.IsHttp(url)
            ? url
            : throw new CommandException(
                $"\"{text}\" is not the URL of a web page. Start it with http:// or https://; `treadle serve` gives a folder one."
            );
}

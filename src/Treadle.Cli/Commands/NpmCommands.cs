using System.CommandLine;
using Treadle.Packing;

namespace Treadle.Cli.Commands;

internal static class NpmCommands
{
    public static Command Pack()
    {
        var tarball = new Option<bool>("--tarball") { Description = "Also makes the .tgz file, with npm." };
        var command = new Command("pack", "Make an npm package of a C# library.") { tarball };
        var arguments = new PackArguments(command);
        command.SetAction((parsed, token) => (Task)arguments.PackAsync(parsed, parsed.GetValue(tarball), token));
        return command;
    }

    public static Command Publish()
    {
        var dryRun = new Option<bool>("--dry-run")
        {
            Description = "Shows what would be published, and sends nothing.",
        };
        Option<string>[] passed =
        [
            Registry(),
            new("--tag") { Description = "The dist-tag. Default: latest." },
            new("--access") { Description = "Who may install a scoped package." },
            new("--otp") { Description = "A one-time password." },
        ];
        passed[2].AcceptOnlyFromAmong("public", "restricted");
        var command = new Command("publish", "Pack a C# library, and publish it with npm.") { dryRun };
        Array.ForEach(passed, command.Add);
        var arguments = new PackArguments(command);
        command.SetAction(
            async (parsed, token) =>
            {
                ExternalTool npm = ExternalTool.Npm();
                PackedPackage package = await arguments.PackAsync(parsed, tarball: false, token);
                await HandOverAsync(
                    npm,
                    [
                        "publish",
                        package.Folder,
                        .. parsed.GetValue(dryRun) ? ["--dry-run"] : Array.Empty<string>(),
                        .. Given(parsed, passed),
                    ],
                    token
                );
            }
        );
        return command;
    }

    public static Command Login()
    {
        Option<string>[] passed =
        [
            Registry(),
            new("--scope") { Description = "The scope that this registry serves." },
            new("--auth-type") { Description = "How npm logs in: web or legacy." },
        ];
        var command = new Command("login", "Log in to a registry, with npm.");
        Array.ForEach(passed, command.Add);
        command.SetAction(
            (parsed, token) => HandOverAsync(ExternalTool.Npm(), ["login", .. Given(parsed, passed)], token)
        );
        return command;
    }

    private static Option<string> Registry() =>
        new("--registry") { HelpName = "URL", Description = "Default: the one that npm is set up with." };

    private static IEnumerable<string> Given(ParseResult parsed, Option<string>[] options) =>
        options
            .Where(option => parsed.GetValue(option) is not null)
            .Select(option => $"{option.Name}={parsed.GetValue(option)}");

    // In the user's folder, where npm finds the .npmrc that they expect.
    private static async Task HandOverAsync(ExternalTool npm, string[] arguments, CancellationToken token)
    {
        if (await npm.HandOverAsync(Environment.CurrentDirectory, arguments, token) is not 0 and int code)
        {
            throw new CommandException($"npm {arguments[0]} ended with code {code}. Its messages above say why.");
        }
    }
}

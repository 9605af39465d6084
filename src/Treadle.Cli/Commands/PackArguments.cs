using System.CommandLine;
using Treadle.Packing;
using Treadle.Packing.Scripts;

namespace Treadle.Cli.Commands;

/// <summary>What <c>pack</c> and <c>publish</c> both take.</summary>
internal sealed class PackArguments
{
    private readonly Argument<string?> project = Project();
    private readonly Option<string> folder = new("--out-dir")
    {
        HelpName = "DIR",
        Description = "Where the package goes. Default: pkg, beside the project.",
    };
    private readonly Option<string> scope = new("--scope")
    {
        HelpName = "SCOPE",
        Description = "Names the package @SCOPE/name.",
    };
    private readonly Option<string[]> targets = new("--target")
    {
        Description = "Adds a format to the ES module: CommonJS, or a classic script. May be repeated.",
    };
    private readonly Option<bool> verbose = new("--verbose", "-v")
    {
        Description = "Shows the output of the tools that run.",
    };

    public PackArguments(Command command)
    {
        targets.AcceptOnlyFromAmong("esm", "cjs", "classic");
        command.Add(project);
        Array.ForEach<Option>([folder, scope, targets, verbose], command.Add);
    }

    public static Argument<string?> Project() =>
        new("PROJECT")
        {
            Arity = ArgumentArity.ZeroOrOne,
            Description = "A C# project or its folder. Default: the current folder.",
        };

    public async Task<PackedPackage> PackAsync(ParseResult parsed, bool tarball, CancellationToken token)
    {
        ScriptFormat[] formats =
        [
            .. (parsed.GetValue(targets) ?? []).Select(name =>
                name switch
                {
                    "cjs" => ScriptFormat.CommonJs,
                    "classic" => ScriptFormat.Classic,
                    _ => ScriptFormat.Module,
                }
            ),
        ];
        var options = new PackOptions(
            parsed.GetValue(project),
            parsed.GetValue(folder),
            parsed.GetValue(scope),
            formats,
            tarball
        );
        PackedPackage package = await StepReport.RunAsync(parsed.GetValue(verbose), report =>
            Packer.PackAsync(options, report, token)
        );
        Console.WriteLine($"Packed {package.Name}@{package.Version}: {package.Tarball ?? package.Folder}");
        return package;
    }
}

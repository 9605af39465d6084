using System.CommandLine;
using Treadle.Hosting;

namespace Treadle.Cli;

/// <summary><c>--config</c>, and the search for <c>treadle.json</c> without it.</summary>
internal sealed class ConfigOption : Option<string>
{
    public ConfigOption(string places)
        : base("--config")
    {
        Description =
            $"The treadle.json to use. Default: the one in {places}, or else the headers that isolate a page.";
        HelpName = "FILE";
    }

    public HeaderPolicy Load(ParseResult parsed, string? site = null)
    {
        string? path = parsed.GetValue(this)
            ?? (site is null ? null : HeaderPolicy.FindFile(site))
            ?? HeaderPolicy.FindFile(Environment.CurrentDirectory);
        if (path is null)
        {
            return HeaderPolicy.Default;
        }

        HeaderPolicy policy = File.Exists(path)
            ? HeaderPolicy.Load(path)
            : throw new CommandException($"There is no file \"{path}\". --config takes the path of a treadle.json.");
        foreach (string warning in policy.Warnings)
        {
            Console.Error.WriteLine(warning);
        }

        return policy;
    }
}

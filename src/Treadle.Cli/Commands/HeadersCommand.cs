using System.CommandLine;
using Treadle.Hosting;

namespace Treadle.Cli.Commands;

internal static class HeadersCommand
{
    public static Command Create()
    {
        string[] names = [.. HostFormat.All.Select(format => format.Name)];
        var host = new Option<string>("--host")
        {
            Description = $"One of: {string.Join(", ", names)}.",
            HelpName = "NAME",
            Required = true,
        };
        // Windows PowerShell's ">" writes UTF-16, which hosts do not read.
        var output = new Option<string>("--out")
        {
            Description = "Write to this file, as UTF-8, replacing what it holds. Default: standard output.",
            HelpName = "FILE",
        };
        var config = new ConfigOption("the current folder");
        var command = new Command("headers", "Write the headers of treadle.json in a host's own format.")
        {
            host,
            output,
            config,
        };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(host);
            HostFormat format = HostFormat.Find(name)
                ?? throw new CommandException(
                    name.StartsWith("github", StringComparison.OrdinalIgnoreCase)
                        ? "GitHub Pages cannot send headers. Use `treadle service-worker DIR`."
                        : $"There is no host \"{name}\". {Spelling.Offer(name, names)}"
                );
            Write(format, config.Load(parsed), parsed.GetValue(output));
        });
        return command;
    }

    private static void Write(HostFormat format, HeaderPolicy policy, string? path)
    {
        string text;
        try
        {
            text = format.Write(policy) + "\n";
        }
        catch (NotSupportedException refusal)
        {
            throw new CommandException(refusal.Message);
        }

        if (path is null)
        {
            Console.Out.Write(text);
        }
        else
        {
            File.WriteAllText(path.Length > 0 ? path : throw new CommandException("--out needs a file's name."), text);
        }

        if (policy.AllowsCors() && !format.AnswersPreflights)
        {
            Console.Error.WriteLine(
                $"warning: This sets the CORS headers, but leaves it to {format.Name} whether a preflight (OPTIONS) succeeds."
            );
        }

        // Someone who has redirected the text knows where it goes.
        if (path is null && !Console.IsOutputRedirected)
        {
            Console.Error.WriteLine($"\n{format.Placement}");
        }
    }
}

using System.CommandLine;
using Treadle.Hosting;

namespace Treadle.Cli.Commands;

internal static class ServiceWorkerCommand
{
    // Not _content, as in a .NET app: GitHub Pages leaves out folders that start with an underscore.
    private const string AssetFolder = "treadle-jxl";

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The root of the static site." };
        var jxl = new Option<bool>("--jxl")
        {
            Description = $"Also show JPEG XL images in browsers that lack the format. Adds the folder {AssetFolder}.",
        };
        var config = new ConfigOption("DIR or the current folder");
        var command = new Command(
            "service-worker",
            $"Write {ServiceWorkerScript.FileName}, which isolates a site whose host cannot send headers."
        )
        {
            folder,
            jxl,
            config,
        };
        command.SetAction(parsed =>
        {
            string site = SiteFolder.Resolve(parsed.GetRequiredValue(folder));
            Write(site, config.Load(parsed, site), parsed.GetValue(jxl));
        });
        return command;
    }

    private static void Write(string site, HeaderPolicy policy, bool jxl)
    {
        if (jxl)
        {
            CopyFolder(ToolFiles.PathOf("site"), Path.Combine(site, AssetFolder));
        }

        string path = Path.Combine(site, ServiceWorkerScript.FileName);
        ServiceWorkerHandler? handler = jxl
            ? new(ToolFiles.PathOf("service-worker", "jxl"), $"{AssetFolder}/Treadle.Jxl/")
            : null;
        File.WriteAllText(path, ServiceWorkerScript.Compose(policy, ToolFiles.PathOf("service-worker"), handler));
        // A server would prefer compressed copies of the old script to the new one.
        File.Delete($"{path}.br");
        File.Delete($"{path}.gz");
        Console.WriteLine(
            $"Wrote {path}. Put this in the <head> of each page, after any <base> and before other scripts:\n  <script src=\"{ServiceWorkerScript.FileName}\"></script>"
        );
    }

    private static void CopyFolder(string from, string to)
    {
        foreach (string file in Directory.EnumerateFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.WriteAllBytes(copy, File.ReadAllBytes(file));
        }
    }
}

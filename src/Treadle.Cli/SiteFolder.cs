namespace Treadle.Cli;

internal static class SiteFolder
{
    /// <summary>
    /// The full path of a static site's folder, with a word of advice if it looks like the wrong one.
    /// </summary>
    public static string Resolve(string path)
    {
        if (!Directory.Exists(path))
        {
            throw new CommandException(
                $"There is no folder \"{path}\". Name the one that holds the site's index.html."
            );
        }

        if (!File.Exists(Path.Combine(path, "index.html")) && File.Exists(Path.Combine(path, "wwwroot", "index.html")))
        {
            Console.Error.WriteLine(
                $"warning: \"{path}\" has no index.html. Did you mean \"{Path.Combine(path, "wwwroot")}\"?"
            );
        }

        return Path.GetFullPath(path);
    }
}

namespace Treadle.Cli.Serving;

/// <summary>Maps the paths of URLs to files, none of them outside one folder.</summary>
internal sealed class ConfinedFolder(string folder)
{
    private const int LinkLimit = 40;

    private readonly string root = Path.TrimEndingDirectorySeparator(Resolve(folder, LinkLimit));

    /// <summary>
    /// Whether a path is one that is never served: hidden files, such as .git and .env, and names that only a file
    /// system would read as a way up.
    /// </summary>
    public static bool IsForbidden(string urlPath) =>
        urlPath
            .Split('/')
            .Any(name =>
                (name.StartsWith('.') && name != ".well-known")
                || name.Contains('\\')
                || name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars())
            );

    public FileInfo? FindFile(string urlPath)
    {
        if (IsForbidden(urlPath))
        {
            return null;
        }

        try
        {
            var file = new FileInfo(Resolve(Path.Join(root, urlPath), LinkLimit));
            string inside = Path.EndsInDirectorySeparator(root) ? root : root + Path.DirectorySeparatorChar;
            return file.Exists && file.FullName.StartsWith(inside, StringComparison.Ordinal) ? file : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // Any folder on the way can be a link, not only the last name.
    private static string Resolve(string path, int linksLeft)
    {
        string resolved = Path.GetPathRoot(path)!;
        foreach (
            string name in path[resolved.Length..]
                .Split(
                    [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar],
                    StringSplitOptions.RemoveEmptyEntries
                )
        )
        {
            string next = Path.GetFullPath(Path.Join(resolved, name));
            resolved =
                new FileInfo(next).LinkTarget is not { } target ? next
                : linksLeft > 0 ? Resolve(Path.Combine(resolved, target), linksLeft - 1)
                : throw new IOException($"The links at \"{path}\" go round in a circle.");
        }

        return resolved;
    }
}

using System.Security.Cryptography;

namespace Treadle.Packing.Package;

/// <summary>
/// The folder of a package. It keeps a list of what was written there, with hashes, and touches nothing else.
/// </summary>
internal sealed class OutputFolder(string path)
{
    private const string ListName = ".treadle-files";

    public string Path { get; } = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));

    private string ListPath => Place(ListName);

    /// <summary>Replaces the last package with these files, by their relative paths.</summary>
    public void Write(IReadOnlyDictionary<string, byte[]> files)
    {
        HashSet<string> written = [.. File.Exists(ListPath) ? File.ReadAllLines(ListPath) : []];
        bool IsOurs(string name) => written.Contains(Entry(name, File.ReadAllBytes(Place(name))));
        string[] foreign =
        [
            .. files.Keys.Where(name =>
                Directory.Exists(Place(name))
                || (
                    File.Exists(Place(name))
                    && !IsOurs(name)
                    && !File.ReadAllBytes(Place(name)).AsSpan().SequenceEqual(files[name])
                )
            ),
        ];
        if (foreign.Length > 0)
        {
            throw new PackException(
                $"{Path} holds {string.Join(", ", foreign)}, which treadle did not write or which changed since. Move or delete that, or choose another --out-dir."
            );
        }

        // A file that was there already, such as the project's own README, stays the user's.
        string[] entries =
        [
            .. files
                .Where(file => !File.Exists(Place(file.Key)) || IsOurs(file.Key))
                .Select(file => Entry(file.Key, file.Value)),
        ];
        Directory.CreateDirectory(Path);
        File.WriteAllLines(ListPath, written.Union(entries));
        foreach (
            string name in written
                .Select(line => line.Split(' ', 2)[^1])
                .Where(name => !files.ContainsKey(name) && IsInside(name) && File.Exists(Place(name)) && IsOurs(name))
        )
        {
            File.Delete(Place(name));
        }

        foreach ((string name, byte[] bytes) in files)
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Place(name))!);
            File.WriteAllBytes(Place(name), bytes);
        }

        File.WriteAllLines(ListPath, entries);
    }

    /// <summary>Adds a file to the package that was just written.</summary>
    public void Add(string name, byte[] bytes)
    {
        if (File.Exists(Place(name)))
        {
            throw new PackException($"{Place(name)} exists, and treadle did not write it. Move or delete it.");
        }

        File.AppendAllLines(ListPath, [Entry(name, bytes)]);
        File.WriteAllBytes(Place(name), bytes);
    }

    private static string Entry(string name, byte[] bytes) =>
        $"{Convert.ToHexStringLower(SHA256.HashData(bytes))} {name}";

    private string Place(string name) => System.IO.Path.GetFullPath(name, Path);

    private bool IsInside(string name) =>
        Place(name).StartsWith(Path + System.IO.Path.DirectorySeparatorChar, StringComparison.Ordinal);
}

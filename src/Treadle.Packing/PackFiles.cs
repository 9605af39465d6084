namespace Treadle.Packing;

/// <summary>The files that are installed beside this library, for it to put into packages.</summary>
internal static class PackFiles
{
    private static readonly string Root = Path.Combine(AppContext.BaseDirectory, "files", "npm");

    public static string Host(string name) => Path.Combine(Root, "Treadle.Packing", "host", name);

    public static string Script(string name) => Path.GetFullPath(Path.Combine(Root, "Treadle.Packing", "js", name));

    /// <summary>A script that apps use too.</summary>
    public static string Shared(string name) => Path.GetFullPath(Path.Combine(Root, "Treadle", "wwwroot", name));
}

namespace Treadle.Cli;

/// <summary>The files that are installed beside the tool.</summary>
internal static class ToolFiles
{
    public static string PathOf(params string[] parts) => Path.Combine([AppContext.BaseDirectory, "files", .. parts]);
}

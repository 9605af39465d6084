using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;

namespace Treadle.Hashing;

/// <summary>Treadle.Hashing.lib.module.js, which .NET loads before any C# runs.</summary>
[SupportedOSPlatform("browser")]
internal static partial class BrowserFiles
{
    private const string Module = "treadle/hashing";

    public static HashInput[] InInput(string selector)
    {
        using JSObject found = Refusing(() => FindInInput(selector), nameof(selector));
        return ToInputs(found);
    }

    public static async Task<HashInput[]> InAsync(JSObject holder, CancellationToken token)
    {
        using JSObject found = await Refusing(() => FindAsync(holder), nameof(holder))
            .WaitAsync(token)
            .ConfigureAwait(false);
        return ToInputs(found);
    }

    private static T Refusing<T>(Func<T> find, string parameter)
    {
        try
        {
            return OperatingSystem.IsBrowser()
                ? find()
                : throw new PlatformNotSupportedException(
                    "A browser's files are at hand only in WebAssembly. On a server, pass the stream of IBrowserFile.OpenReadStream."
                );
        }
        catch (JSException error)
        {
            throw new ArgumentException(error.Message, parameter);
        }
    }

    private static HashInput[] ToInputs(JSObject found) =>
        [
            .. Files(found)
                .Zip(Paths(found), (file, path) =>
                    file.GetPropertyAsString("unreadable") is { } reason
                        ? HashInput.FromStream(new Unreadable(reason), path)
                        : HashInput.FromBlob(file, path)
                ),
        ];

    [JSImport("inInput", Module)]
    private static partial JSObject FindInInput(string selector);

    [JSImport("within", Module)]
    private static partial Task<JSObject> FindAsync(JSObject holder);

    [JSImport("files", Module)]
    private static partial JSObject[] Files(JSObject found);

    [JSImport("paths", Module)]
    private static partial string[] Paths(JSObject found);

    /// <summary>Stands for an entry of a dropped folder that the browser would not open.</summary>
    private sealed class Unreadable(string reason) : MemoryStream
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            throw new IOException(reason);
    }
}

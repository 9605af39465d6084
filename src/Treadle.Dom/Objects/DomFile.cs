using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>A file that was dropped, pasted or picked. It stays readable after its event.</summary>
public sealed class DomFile : DomObject
{
    internal DomFile(JSObject file)
        : base(file) { }

    /// <summary>The name, without a folder.</summary>
    public string Name => Text("name");

    /// <summary>The length in bytes.</summary>
    public long Size => (long)Number("size");

    /// <summary>The media type, or an empty string if the browser cannot tell.</summary>
    public string Type => Text("type");

    /// <summary>When the file was last changed.</summary>
    public DateTimeOffset LastModified => DateTimeOffset.FromUnixTimeMilliseconds((long)Number("lastModified"));

    /// <summary>Reads the whole file into memory.</summary>
    public Task<byte[]> ReadAllBytesAsync(CancellationToken cancellationToken = default) =>
        ReadAsync<byte[]>("arrayBuffer", cancellationToken);

    /// <summary>Reads the whole file as UTF-8.</summary>
    public Task<string> ReadAllTextAsync(CancellationToken cancellationToken = default) =>
        ReadAsync<string>("text", cancellationToken);

    internal static DomFile[] In(JSObject owner) => Array.ConvertAll(Interop.Files(owner), file => new DomFile(file));

    private async Task<T> ReadAsync<T>(string method, CancellationToken cancellationToken)
    {
        // .NET's whole heap is 2 GiB, and running out of it ends the app.
        const int Limit = 256 << 20;
        return Size <= Limit
            ? await InvokeAsync<T>(method, [], cancellationToken)
            : throw new IOException(
                $"{Name} has {Size} bytes, and at most {Limit} are read at once. Read it in parts: Invoke<DomFile>(\"slice\", start, end)."
            );
    }
}

using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Microsoft.AspNetCore.Components;

namespace Treadle.Hashing;

/// <summary>Something to hash: a browser's file, bytes, or a stream. Nothing is read until a call needs it.</summary>
public sealed class HashInput
{
    private HashInput(ByteSource source) => Source = source;

    /// <summary>
    /// What errors call it. For a file in a picked or dropped folder, it is the path from that folder on.
    /// </summary>
    public string Name => Source.Name;

    /// <summary>The number of bytes, or null for a stream that cannot seek.</summary>
    public long? Length => Source.Length;

    /// <summary>The same bytes, for a <see cref="ChunkReader"/> of your own.</summary>
    public ByteSource Source { get; }

    /// <inheritdoc cref="ByteSource.FromBytes"/>
    public static implicit operator HashInput(byte[] bytes) =>
        FromBytes(bytes ?? throw new ArgumentNullException(nameof(bytes)));

    /// <inheritdoc cref="ByteSource.FromStream"/>
    public static implicit operator HashInput(Stream stream) => FromStream(stream);

    /// <inheritdoc cref="ByteSource.FromBytes"/>
    public static HashInput FromBytes(ReadOnlyMemory<byte> bytes, string? name = null) =>
        new(ByteSource.FromBytes(bytes, name));

    /// <inheritdoc cref="ByteSource.FromStream"/>
    public static HashInput FromStream(Stream stream, string? name = null) => new(ByteSource.FromStream(stream, name));

    /// <inheritdoc cref="ByteSource.FromBlob"/>
    [SupportedOSPlatform("browser")]
    public static HashInput FromBlob(JSObject blob, string? name = null) => new(ByteSource.FromBlob(blob, name));

    /// <summary>
    /// The files picked in an <c>&lt;input type="file"&gt;</c>, in its order. For Blazor's <c>InputFile</c>, pass its
    /// <c>Element</c>.
    /// </summary>
    [SupportedOSPlatform("browser")]
    public static HashInput[] FromInput(ElementReference? input) =>
        BrowserFiles.InInput(
            input?.Id is { } id
                ? $"[_bl_{id}]"
                : throw new ArgumentException(
                    "The input has not been rendered yet. Use it in its change handler.",
                    nameof(input)
                )
        );

    /// <summary>
    /// The files picked in the <c>&lt;input type="file"&gt;</c> that a CSS selector finds, in its order.
    /// </summary>
    [SupportedOSPlatform("browser")]
    public static HashInput[] FromInput(string selector) =>
        BrowserFiles.InInput(selector ?? throw new ArgumentNullException(nameof(selector)));

    /// <summary>
    /// The files in a drop or paste event, a <c>DataTransfer</c>, an input element, a <c>FileList</c> or an array.
    /// Dropped folders are searched to any depth. Call it before the event's handler first awaits, since the browser
    /// then hides the files.
    /// </summary>
    [SupportedOSPlatform("browser")]
    public static Task<HashInput[]> FromFilesAsync(JSObject holder, CancellationToken cancellationToken = default) =>
        BrowserFiles.InAsync(holder ?? throw new ArgumentNullException(nameof(holder)), cancellationToken);

    /// <inheritdoc cref="ByteSource.Slice"/>
    public HashInput Slice(long offset, long length) => new(Source.Slice(offset, length));

    /// <inheritdoc/>
    public override string ToString() => Name;
}

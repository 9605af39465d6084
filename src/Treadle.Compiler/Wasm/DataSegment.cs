using System.Runtime.InteropServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Wasm;

/// <summary>A module's data. Offsets count from where the host puts it.</summary>
internal sealed class DataSegment
{
    private readonly List<byte> bytes = [];
    private readonly Dictionary<Blob, int> offsets = [];

    public int Length => bytes.Count;

    public Span<byte> Span => CollectionsMarshal.AsSpan(bytes);

    /// <summary>For data that is no constant table: those gain from being aligned as vectors.</summary>
    public int ObjectAlignment { get; init; } = 16;

    /// <summary>The offset of a blob, which is added if it has none yet.</summary>
    public int Place(Blob blob)
    {
        if (!offsets.TryGetValue(blob, out int offset))
        {
            bool isTable = blob is { Text: null, Holder: null };
            offsets[blob] = offset = Add<byte>(blob.Bytes, isTable ? 16 : ObjectAlignment);
        }

        return offset;
    }

    /// <summary>Gives a blob a place in what has been added already.</summary>
    public void PlaceAt(Blob blob, int offset) => offsets[blob] = offset;

    public int Add<T>(ReadOnlySpan<T> items, int alignment = 4)
        where T : struct
    {
        int offset = TypeLayout.Align(Length, alignment);
        bytes.AddRange(new byte[offset - Length]);
        bytes.AddRange(MemoryMarshal.AsBytes(items));
        return offset;
    }

    public void Set<T>(int offset, T value)
        where T : struct => MemoryMarshal.Write(Span[offset..], in value);
}

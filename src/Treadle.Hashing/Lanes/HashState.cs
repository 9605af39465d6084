using System.Runtime.InteropServices;

namespace Treadle.Hashing;

/// <summary>A hash in progress. All zeros is a new one. The npm package knows this layout.</summary>
internal unsafe struct HashState
{
    public const int BlockBytes = 64,
        MostWords = 8;

    /// <summary>
    /// Meaningless while <see cref="Length"/> is 0. Once the hash is finished, these bytes are the digest.
    /// </summary>
    public fixed uint Words[MostWords];

    public long Length;

    /// <summary>Not 0 if more is to follow, so that the end of these bytes does not finish the hash.</summary>
    public int Open;

    public int Unused;

    /// <summary>The bytes after the last whole block.</summary>
    public fixed byte Pending[BlockBytes];

    private readonly ReadOnlySpan<byte> WordBytes =>
        MemoryMarshal.AsBytes(MemoryMarshal.CreateReadOnlySpan(in Words[0], MostWords));

    public readonly Digest ToDigest(HashKind kind) => new(kind, WordBytes[..kind.Size()]);

    public readonly int CopyDigest(Span<byte> destination, int size) =>
        WordBytes[..size].TryCopyTo(destination)
            ? size
            : throw new ArgumentException("The destination is shorter than a digest.", nameof(destination));
}

/// <summary>Bytes to be added to a state. Both are pinned.</summary>
internal unsafe struct Piece
{
    public HashState* State;
    public byte* Bytes;
    public int Length;
    public bool IsLast;
}

/// <summary>Whole blocks that are yet to be mixed into a hash's words.</summary>
internal unsafe struct Lane
{
    public uint* Words;
    public byte* Blocks;
    public int Count;
}

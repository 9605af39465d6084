using System.Buffers.Binary;

namespace Treadle.Hashing;

/// <summary>A hash that is fed bit by bit, and can be saved and resumed. It is for one thread at a time.</summary>
public sealed class Hasher
{
    // A saved state: the mark, a version, the kind, the length, the words, the pending bytes, and the start of the
    // SHA-256 of all that.
    private const byte Version = 1;
    private const int VersionAt = 4,
        KindAt = 5,
        LengthAt = 6,
        WordsAt = 14,
        CheckBytes = 8;

    private HashState state = new() { Open = 1 };

    /// <summary>Starts with no bytes.</summary>
    public Hasher(HashKind kind)
    {
        _ = kind.Size();
        Kind = kind;
    }

    /// <summary>The algorithm.</summary>
    public HashKind Kind { get; }

    /// <summary>How many bytes have been added, which is where a resumed upload goes on.</summary>
    public long Length => state.Length;

    internal HashState State
    {
        get => state;
        set => state = value;
    }

    private static ReadOnlySpan<byte> Mark => "TRDH"u8;

    /// <summary>Resumes what <see cref="Save"/> gave, on any platform.</summary>
    /// <exception cref="InvalidDataException">The state is damaged, or comes from a later version.</exception>
    public static unsafe Hasher Restore(ReadOnlySpan<byte> saved)
    {
        if (saved.Length < WordsAt + CheckBytes || !saved.StartsWith(Mark))
        {
            throw new InvalidDataException(
                "These bytes are not a saved hash state, or are only the start of one. Hash the input from its beginning."
            );
        }

        if (saved[VersionAt] > Version)
        {
            throw new InvalidDataException(
                $"The saved hash state has version {saved[VersionAt]}, and this Treadle.Hashing reads up to {Version}. Update it, or hash the input from its beginning."
            );
        }

        var kind = (HashKind)saved[KindAt];
        HashState state = new() { Open = 1, Length = BinaryPrimitives.ReadInt64LittleEndian(saved[LengthAt..]) };
        if (
            saved[VersionAt] != Version
            || kind > HashKind.Sha256
            || state.Length < 0
            || saved.Length != SavedSize(kind, state.Length)
            || !saved.EndsWith(Check(saved[..^CheckBytes]))
        )
        {
            throw new InvalidDataException("The saved hash state is damaged. Hash the input from its beginning.");
        }

        saved.Slice(WordsAt, kind.Size()).CopyTo(new(state.Words, kind.Size()));
        saved[(WordsAt + kind.Size())..^CheckBytes].CopyTo(new(state.Pending, HashState.BlockBytes));
        return new(kind) { state = state };
    }

    /// <summary>Adds bytes.</summary>
    public void Append(ReadOnlySpan<byte> bytes) => Kind.Append(ref state, bytes);

    /// <summary>The digest of what has been added so far. More may be added afterwards.</summary>
    public Digest GetDigest()
    {
        HashState last = state with { Open = 0 };
        Kind.Append(ref last, []);
        return last.ToDigest(Kind);
    }

    /// <summary>Starts again with no bytes.</summary>
    public void Reset() => state = new() { Open = 1 };

    /// <summary>
    /// The state, in at most 117 bytes that later versions will read too. They include up to 63 of the input's last
    /// bytes.
    /// </summary>
    public unsafe byte[] Save()
    {
        Append([]);
        HashState copy = state;
        byte[] saved = new byte[SavedSize(Kind, Length)];
        Mark.CopyTo(saved);
        (saved[VersionAt], saved[KindAt]) = (Version, (byte)Kind);
        BinaryPrimitives.WriteInt64LittleEndian(saved.AsSpan(LengthAt), Length);
        copy.CopyDigest(saved.AsSpan(WordsAt), Kind.Size());
        new ReadOnlySpan<byte>(copy.Pending, (int)(Length % HashState.BlockBytes)).CopyTo(
            saved.AsSpan(WordsAt + Kind.Size())
        );
        Check(saved.AsSpan(..^CheckBytes)).CopyTo(saved.AsSpan(^CheckBytes));
        return saved;
    }

    private static int SavedSize(HashKind kind, long length) =>
        WordsAt + kind.Size() + (int)(length % HashState.BlockBytes) + CheckBytes;

    private static ReadOnlySpan<byte> Check(ReadOnlySpan<byte> bytes) => Sha256.HashData(bytes).AsSpan(0, CheckBytes);
}

namespace Treadle.Hashing;

/// <summary>An algorithm. Saved states hold these numbers.</summary>
public enum HashKind
{
    /// <summary>MD5, 16 bytes. A checksum, not security.</summary>
    Md5 = 0,

    /// <summary>SHA-1, 20 bytes. A checksum, not security.</summary>
    Sha1 = 1,

    /// <summary>SHA-256, 32 bytes.</summary>
    Sha256 = 2,
}

internal static class HashKinds
{
    public static int Size(this HashKind kind) =>
        kind switch
        {
            HashKind.Md5 => Md5.HashSizeInBytes,
            HashKind.Sha1 => Sha1.HashSizeInBytes,
            HashKind.Sha256 => Sha256.HashSizeInBytes,
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "Use Md5, Sha1 or Sha256."),
        };

    public static void Append(this HashKind kind, ref HashState state, ReadOnlySpan<byte> bytes)
    {
        switch (kind)
        {
            case HashKind.Md5:
                Md5Kernels.Append(ref state, bytes);
                break;
            case HashKind.Sha1:
                Sha1Kernels.Append(ref state, bytes);
                break;
            default:
                Sha256Kernels.Append(ref state, bytes);
                break;
        }
    }
}

namespace Treadle.Hashing;

/// <summary>The result of a hash. Equal digests are equal keys, so it can group duplicates.</summary>
public sealed class Digest : IEquatable<Digest>
{
    private readonly byte[] bytes;

    /// <summary>Wraps a digest from elsewhere, such as <see cref="Md5.HashData(byte[])"/> or a server.</summary>
    public Digest(HashKind kind, ReadOnlySpan<byte> bytes)
    {
        Kind = kind;
        this.bytes =
            bytes.Length == kind.Size()
                ? bytes.ToArray()
                : throw new ArgumentException(
                    $"A digest of {kind} has {kind.Size()} bytes, not {bytes.Length}.",
                    nameof(bytes)
                );
    }

    /// <summary>The algorithm.</summary>
    public HashKind Kind { get; }

    /// <summary>The digest itself.</summary>
    public ReadOnlySpan<byte> Bytes => bytes;

    /// <summary>Whether both have the same algorithm and bytes.</summary>
    public static bool operator ==(Digest? left, Digest? right) => left?.Equals(right) ?? right is null;

    /// <summary>Whether they differ.</summary>
    public static bool operator !=(Digest? left, Digest? right) => !(left == right);

    /// <summary>A copy of the bytes.</summary>
    public byte[] ToArray() => [.. bytes];

    /// <summary>Lower-case hex, as <c>md5sum</c> prints it.</summary>
    public override string ToString() => Convert.ToHexStringLower(bytes);

    /// <summary>Base64, as in the <c>Content-MD5</c> header.</summary>
    public string ToBase64() => Convert.ToBase64String(bytes);

    /// <summary>The first 16 hex characters: one of the two short forms of MD5.</summary>
    public string ToFirst16() => Convert.ToHexStringLower(bytes, 0, 8);

    /// <summary>The middle 16 hex characters: the other short form, for MD5 the 9th to the 24th.</summary>
    public string ToMiddle16() => Convert.ToHexStringLower(bytes, (bytes.Length / 2) - 4, 8);

    /// <inheritdoc/>
    public bool Equals(Digest? other) => other is not null && Bytes.SequenceEqual(other.Bytes);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Digest);

    /// <inheritdoc/>
    public override int GetHashCode() => BitConverter.ToInt32(bytes);
}

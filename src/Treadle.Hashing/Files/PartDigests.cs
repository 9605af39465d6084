namespace Treadle.Hashing;

/// <summary>The digests of an input's parts, for a multipart upload.</summary>
public sealed class PartDigests
{
    internal PartDigests(Digest[] parts)
    {
        var all = new Hasher(parts[0].Kind);
        Array.ForEach(parts, part => all.Append(part.Bytes));
        (Parts, Combined) = (parts, all.GetDigest());
    }

    /// <summary>One for each part, in order. An empty input has one empty part.</summary>
    public IReadOnlyList<Digest> Parts { get; }

    /// <summary>The digest of the parts' digests, laid end to end.</summary>
    public Digest Combined { get; }

    /// <summary>For MD5, the ETag that S3 gives a multipart upload of these parts, without its quotes.</summary>
    public string ETag => $"{Combined}-{Parts.Count}";
}

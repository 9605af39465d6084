namespace Treadle.Hashing;

/// <summary>Some inputs could not be read. The others were hashed all the same, and their digests are here.</summary>
public sealed class HashException : IOException
{
    private const int MostNamed = 10;

    internal HashException(Digest?[] digests, HashFailure[] failures)
        : base(Describe(digests.Length, failures), failures[0].Error) => (Digests, Failures) = (digests, failures);

    /// <summary>In the order of the inputs, with null for each that failed.</summary>
    public IReadOnlyList<Digest?> Digests { get; }

    /// <summary>The inputs that failed, in their order.</summary>
    public IReadOnlyList<HashFailure> Failures { get; }

    private static string Describe(int all, HashFailure[] failures) =>
        all == 1
            ? failures[0].Error.Message
            : $"{failures.Length} of {all} inputs failed; Digests has the others.\n{string.Join('\n', failures.Take(MostNamed).Select(failure => failure.Error.Message))}";
}

/// <summary>An input that could not be read.</summary>
/// <param name="Index">Its place among the inputs.</param>
/// <param name="Name">Its name.</param>
/// <param name="Error">Why not.</param>
public readonly record struct HashFailure(int Index, string Name, Exception Error);

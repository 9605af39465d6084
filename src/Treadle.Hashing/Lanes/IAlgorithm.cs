namespace Treadle.Hashing;

/// <summary>A hash with 64-byte blocks and Merkle–Damgård padding.</summary>
internal unsafe interface IAlgorithm
{
    static abstract int Words { get; }

    static abstract bool IsBigEndian { get; }

    /// <summary>
    /// How many vectors are worth interleaving. Each step waits for the last, so one alone leaves the processor idle.
    /// </summary>
    static abstract int MostVectors { get; }

    static abstract ReadOnlySpan<uint> Start { get; }

    /// <summary>
    /// Mixes in the blocks of one input. It is never inlined: an engine moves to optimised code only at a call.
    /// </summary>
    static abstract void Compress(uint* words, byte* blocks, int count);

    /// <summary>
    /// Mixes <paramref name="count"/> blocks into each of four lanes a vector. It leaves the lanes' own fields alone.
    /// </summary>
    static abstract void Compress(Lane* lanes, int vectors, int count);
}

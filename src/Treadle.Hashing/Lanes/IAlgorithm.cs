namespace Treadle.Hashing;

/// <summary>A hash with 64-byte blocks and Merkle–Damgård padding.</summary>
internal unsafe interface IAlgorithm
{
    static abstract int Words { get; }

    static abstract bool IsBigEndian { get; }

    /// <summary>How many vectors are worth interleaving, from 1 to 4.</summary>
    static abstract int MostVectors { get; }

    /// <summary>Fewer lanes than this are quicker one after the other.</summary>
    static abstract int FewestLanes { get; }

    static abstract ReadOnlySpan<uint> Start { get; }

    /// <summary>Mixes in the blocks of one input. It is never inlined: an engine moves to optimised code only at a call.</summary>
    static abstract void Compress(uint* words, byte* blocks, int count);

    /// <summary>Mixes <paramref name="count"/> blocks into each of four lanes a vector. It leaves the lanes' own fields alone.</summary>
    static abstract void Compress<TWidth>(Lane* lanes, int count)
        where TWidth : struct, IWidth;
}

/// <summary>How many vectors are interleaved. One step waits for the last, so a single vector leaves most of the processor idle.</summary>
internal interface IWidth
{
    static abstract int Vectors { get; }
}

internal readonly struct One : IWidth
{
    public static int Vectors => 1;
}

internal readonly struct Two : IWidth
{
    public static int Vectors => 2;
}

internal readonly struct Three : IWidth
{
    public static int Vectors => 3;
}

internal readonly struct Four : IWidth
{
    public static int Vectors => 4;
}

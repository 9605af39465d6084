namespace Treadle.Hashing;

/// <summary>Hashes many arrays on the caller's thread.</summary>
internal static unsafe class Batch
{
    // Enough to keep lanes refilled, and little enough for the stack.
    private const int Window = 256;

    public static Digest[] Hash(ReadOnlySpan<byte[]> sources, HashKind kind, delegate* <Piece*, int, void> appendMany)
    {
        // The longest go first, so that none of them is left to run alone at the end.
        long[] order = new long[sources.Length];
        for (int i = 0; i < order.Length; i++)
        {
            order[i] =
                (
                    -(long)(sources[i] ?? throw new ArgumentException($"Input {i} is null.", nameof(sources))).Length
                    << 32
                ) + i;
        }

        Array.Sort(order);
        int window = Math.Min(Window, order.Length);
        var digests = new Digest[order.Length];
        var pins = new System.Buffers.MemoryHandle[window];
        HashState* states = stackalloc HashState[window];
        Piece* pieces = stackalloc Piece[window];
        for (int first = 0; first < order.Length; first += window)
        {
            int count = Math.Min(window, order.Length - first);
            try
            {
                for (int i = 0; i < count; i++)
                {
                    byte[] source = sources[(int)order[first + i]];
                    (states[i], pins[i]) = (default, source.AsMemory().Pin());
                    pieces[i] = new()
                    {
                        State = states + i,
                        Bytes = (byte*)pins[i].Pointer,
                        Length = source.Length,
                        IsLast = true,
                    };
                }

                appendMany(pieces, count);
            }
            finally
            {
                for (int i = 0; i < count; i++)
                {
                    pins[i].Dispose();
                }
            }

            for (int i = 0; i < count; i++)
            {
                digests[(int)order[first + i]] = states[i].ToDigest(kind);
            }
        }

        return digests;
    }
}

using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Treadle.Hashing;

/// <summary>
/// What the algorithms share: partial blocks, padding, and the filling of lanes. All of it runs in kernels.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Engine<T>
    where T : struct, IAlgorithm
{
    private const int Block = HashState.BlockBytes;

    // Calls are kept short, so that a browser soon replaces its quickly compiled code with the optimised.
    private const int MostBlocks = 256;

    // Fewer inputs are quicker one after the other.
    private const int FewestLanes = 3;

    /// <summary>Adds bytes to one state, and finishes it unless it is open.</summary>
    public static void Append(ref HashState state, ReadOnlySpan<byte> bytes)
    {
        byte* tail = stackalloc byte[2 * Block];
        fixed (HashState* pinned = &state)
        fixed (byte* first = bytes)
        {
            var piece = new Piece
            {
                State = pinned,
                Bytes = first,
                Length = bytes.Length,
                IsLast = true,
            };
            RunAlone(Body(piece));
            RunAlone(Tail(piece, tail));
            Seal(piece);
        }
    }

    public static void Consume(ChunkBatch<HashState> batch)
    {
        Piece* pieces = stackalloc Piece[batch.Count];
        for (int i = 0; i < batch.Count; i++)
        {
            Chunk<HashState> chunk = batch[i];
            fixed (HashState* state = &chunk.State)
            fixed (byte* bytes = chunk.Bytes)
            {
                // The reader keeps both in place for the whole call.
                pieces[i] = new()
                {
                    State = state,
                    Bytes = bytes,
                    Length = chunk.Bytes.Length,
                    IsLast = chunk.IsLast,
                };
            }
        }

        AppendMany(pieces, batch.Count);
    }

    /// <summary>Each piece has its own state. The stack limits them to a few hundred.</summary>
    public static void AppendMany(Piece* pieces, int count)
    {
        Lane* work = stackalloc Lane[count];
        byte* tails = stackalloc byte[count * 2 * Block];
        for (int i = 0; i < count; i++)
        {
            work[i] = Body(pieces[i]);
        }

        RunInLanes(work, count);
        for (int i = 0; i < count; i++)
        {
            work[i] = Tail(pieces[i], tails + (i * 2 * Block));
        }

        RunInLanes(work, count);
        for (int i = 0; i < count; i++)
        {
            Seal(pieces[i]);
        }
    }

    private static bool Finishes(Piece piece) => piece.IsLast && piece.State->Open == 0;

    /// <summary>
    /// Completes the pending block, keeps the bytes after the last whole one, and gives those between.
    /// </summary>
    private static Lane Body(Piece piece)
    {
        HashState* state = piece.State;
        if (state->Length == 0)
        {
            T.Start.CopyTo(new(state->Words, T.Words));
        }

        int pending = (int)state->Length & (Block - 1);
        int taken = pending == 0 ? 0 : Math.Min(Block - pending, piece.Length);
        int left = piece.Length - taken,
            rest = left & (Block - 1);
        state->Length += piece.Length;
        Unsafe.CopyBlockUnaligned(state->Pending + pending, piece.Bytes, (uint)taken);
        if (pending + taken == Block)
        {
            T.Compress(state->Words, state->Pending, 1);
        }

        Unsafe.CopyBlockUnaligned(state->Pending, piece.Bytes + piece.Length - rest, (uint)rest);
        return new()
        {
            Words = state->Words,
            Blocks = piece.Bytes + taken,
            Count = left / Block,
        };
    }

    /// <summary>Writes the one or two padded blocks that end a hash, if this piece ends it.</summary>
    private static Lane Tail(Piece piece, byte* tail)
    {
        if (!Finishes(piece))
        {
            return default;
        }

        HashState* state = piece.State;
        int pending = (int)state->Length & (Block - 1),
            count = pending < Block - sizeof(long) ? 1 : 2;
        long bits = state->Length << 3;
        Unsafe.InitBlockUnaligned(tail, 0, 2 * Block);
        Unsafe.CopyBlockUnaligned(tail, state->Pending, (uint)pending);
        tail[pending] = 0x80;
        Unsafe.WriteUnaligned(
            tail + (count * Block) - sizeof(long),
            T.IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) : bits
        );
        return new()
        {
            Words = state->Words,
            Blocks = tail,
            Count = count,
        };
    }

    private static void Seal(Piece piece)
    {
        for (int i = 0; T.IsBigEndian && Finishes(piece) && i < T.Words; i++)
        {
            piece.State->Words[i] = BinaryPrimitives.ReverseEndianness(piece.State->Words[i]);
        }
    }

    private static void RunAlone(Lane lane)
    {
        for (int done = 0; done < lane.Count; done += MostBlocks)
        {
            T.Compress(lane.Words, lane.Blocks + (done * Block), Math.Min(MostBlocks, lane.Count - done));
        }
    }

    /// <summary>
    /// Runs all lanes until the shortest ends, gives its place to the next input, and narrows when none is left.
    /// </summary>
    private static void RunInLanes(Lane* work, int count)
    {
        Lane* lanes = stackalloc Lane[4 * T.MostVectors];
        for (int next = 0, active = 0; ; )
        {
            for (; active < 4 * T.MostVectors && next < count; next++)
            {
                lanes[active] = work[next];
                active += work[next].Count > 0 ? 1 : 0;
            }

            if (active < FewestLanes)
            {
                while (active > 0)
                {
                    RunAlone(lanes[--active]);
                }

                return;
            }

            int blocks = MostBlocks;
            for (int i = 0; i < active; i++)
            {
                blocks = Math.Min(blocks, lanes[i].Count);
            }

            // A spare lane repeats the first, and so stores the same words in the same place.
            for (int i = active; (i & 3) != 0; i++)
            {
                lanes[i] = lanes[0];
            }

            T.Compress(lanes, (active + 3) / 4, blocks);
            for (int i = active - 1; i >= 0; i--)
            {
                lanes[i].Blocks += blocks * Block;
                if ((lanes[i].Count -= blocks) == 0)
                {
                    lanes[i] = lanes[--active];
                }
            }
        }
    }
}

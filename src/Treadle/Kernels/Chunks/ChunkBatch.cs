using Treadle.Kernels;

namespace Treadle;

/// <summary>
/// The next bytes of one source, and the state that its earlier chunks left. Both stay at their addresses during the
/// kernel's call.
/// </summary>
public readonly unsafe ref struct Chunk<TState>
    where TState : unmanaged
{
    private readonly ChunkSlot* slot;
    private readonly TState* state;

    internal Chunk(ChunkSlot* slot, TState* state)
    {
        this.slot = slot;
        this.state = state;
    }

    /// <summary>The source's state. What the last chunk leaves here is the result.</summary>
    public ref TState State => ref *state;

    /// <summary>A multiple of 4,096 bytes, except in the last chunk, which may be empty.</summary>
    public ReadOnlySpan<byte> Bytes => new(slot->Bytes, slot->Length);

    /// <summary>Whether the source ends here. Every source has one last chunk.</summary>
    public bool IsLast => slot->IsLast != 0;
}

/// <summary>From 1 to 32 chunks, each of a different source, so that a kernel can give each a SIMD lane.</summary>
public readonly unsafe ref struct ChunkBatch<TState>
    where TState : unmanaged
{
    private readonly ChunkSlot* slots;
    private readonly TState* states;

    internal ChunkBatch(ChunkSlot* slots, TState* states, int count)
    {
        this.slots = slots;
        this.states = states;
        Count = count;
    }

    /// <summary>How many chunks there are.</summary>
    public int Count { get; }

    /// <summary>One chunk. Its place in the batch says nothing about its source.</summary>
    public Chunk<TState> this[int index] =>
        (uint)index < (uint)Count
            ? new(slots + index, states + index)
            : throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>For <c>foreach</c>.</summary>
    public Enumerator GetEnumerator() => new(this);

    /// <summary>Visits the chunks of a batch.</summary>
    public ref struct Enumerator
    {
        private readonly ChunkBatch<TState> batch;
        private int index = -1;

        internal Enumerator(ChunkBatch<TState> batch) => this.batch = batch;

        /// <summary>The chunk that has been reached.</summary>
        public readonly Chunk<TState> Current => batch[index];

        /// <summary>Goes to the next chunk, if there is one.</summary>
        public bool MoveNext() => ++index < batch.Count;
    }
}

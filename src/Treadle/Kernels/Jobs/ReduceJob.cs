namespace Treadle.Kernels;

/// <summary>
/// Its indices are blocks, whose bounds depend only on the range: that is what makes the result repeatable.
/// </summary>
internal sealed class ReduceJob<T>(int first, int end, Func<int, T> selector, Func<T, T, T> combine) : ParallelJob
    where T : unmanaged
{
    // Changing this would change the bits of users' floating-point sums.
    private const int MostBlocks = 1024;

    private readonly T[] partials = new T[Math.Clamp((long)end - first, 0, MostBlocks)];

    public override (Delegate?, Delegate?) Delegates => (selector, combine);

    public override Array Output => partials;

    public async Task<T> RunAsync(T seed, CancellationToken token)
    {
        await ParallelKernel.Runner.RunAsync(this, 0, partials.Length, token).ConfigureAwait(false);
        foreach (T partial in partials)
        {
            seed = combine(seed, partial);
        }

        return seed;
    }

    public override void Run(int from, int to)
    {
        for (int block = from; block < to; block++)
        {
            int start = Edge(block),
                stop = Edge(block + 1);
            T total = selector(start);
            for (int i = start + 1; i < stop; i++)
            {
                total = combine(total, selector(i));
            }

            partials[block] = total;
        }
    }

    private int Edge(int block) => (int)(first + (((long)end - first) * block / partials.Length));
}

using Treadle.Contracts;
using Treadle.Contracts.Hashing;
using static Treadle.Contracts.Hashing.Samples;

[assembly: Suite("file-hashing", typeof(ChunkReaderCases))]

namespace Treadle.Contracts.Hashing;

/// <summary>The API beneath hashing, with kernels of a user's own.</summary>
public sealed class ChunkReaderCases : IDisposable
{
    private static readonly int[] Weights = [.. Enumerable.Range(0, 256).Select(i => i * i)];

    private readonly ChunkReader reader = new(new() { MaxWorkers = 1 });

    public void Dispose() => reader.Dispose();

    public async Task Calls_with_different_captures_keep_their_own()
    {
        byte[] bytes = Bytes((2 * Chunk) + 5);
        long[] sums = await Task.WhenAll(
            Enumerable
                .Range(1, 4)
                .Select(async wanted => (await reader.ReadAsync([AsFile(bytes).Source], 7L, batch =>
                        {
                            foreach (Chunk<long> chunk in batch)
                            {
                                foreach (byte value in chunk.Bytes)
                                {
                                    chunk.State += value == wanted ? Weights[value] : 0;
                                }
                            }
                        }))[0].State)
        );
        Check.SequenceEqual(
            Enumerable.Range(1, 4).Select(wanted => 7L + (bytes.AsSpan().Count((byte)wanted) * wanted * wanted)),
            sums
        );
    }

    public async Task Only_the_last_chunk_is_ragged_and_every_source_has_one()
    {
        ByteSource[] sources =
        [
            ByteSource.FromBytes(default),
            AsFile([]).Source,
            ByteSource.FromStream(new Trickle(Bytes(Chunk))),
            AsFile(Bytes(Chunk + 9)).Source,
        ];
        ReadResult<(int Bytes, int Lasts, int Ragged)>[] results = await reader.ReadAsync(
            sources,
            (Bytes: 0, Lasts: 0, Ragged: 0),
            batch =>
            {
                foreach (Chunk<(int Bytes, int Lasts, int Ragged)> chunk in batch)
                {
                    chunk.State.Bytes += chunk.Bytes.Length;
                    chunk.State.Lasts += chunk.IsLast ? 1 : 0;
                    chunk.State.Ragged += chunk.IsLast ? 0 : chunk.Bytes.Length % 4096;
                }
            }
        );
        Check.SequenceEqual(
            [(0, 1, 0), (0, 1, 0), (Chunk, 1, 0), (Chunk + 9, 1, 0)],
            results.Select(result => result.State)
        );
    }

    public async Task A_fault_fails_only_its_own_source()
    {
        byte[][] all =
        [
            [2],
            [0],
            [4],
            new byte[2 * Chunk],
            [5],
        ];
        ReadResult<int>[] results = await reader.ReadAsync(
            [.. all.Select(bytes => ByteSource.FromBytes(bytes)), .. all.Select(bytes => AsFile(bytes).Source)],
            1,
            batch =>
            {
                foreach (Chunk<int> chunk in batch)
                {
                    chunk.State += 100 / chunk.Bytes[0];
                }
            }
        );
        Check.SequenceEqual(
            [51, -1, 26, -1, 21, 51, -1, 26, -1, 21],
            results.Select(result => result.Error is DivideByZeroException ? -1 : result.State)
        );
        Check.Throws<DivideByZeroException>(() => _ = results[1].State);
    }

    public async Task A_kernel_that_never_returns_is_ended_with_its_worker()
    {
        if (!OperatingSystem.IsBrowser())
        {
            Check.Skip("A thread cannot be ended.");
        }

        Task<ReadResult<int>[]> Spin(byte step, TimeSpan? timeout) =>
            reader.ReadAsync(
                [ByteSource.FromBytes(new[] { step })],
                0,
                batch =>
                {
                    while (batch[0].State < 10)
                    {
                        batch[0].State += batch[0].Bytes[0];
                    }
                },
                new() { Timeout = timeout }
            );

        await Spin(1, null);
        await Check.ThrowsAsync<TimeoutException>(() => Spin(0, TimeSpan.FromMilliseconds(200)));
        Check.Equal(12, (await Spin(3, null))[0].State);
    }
}

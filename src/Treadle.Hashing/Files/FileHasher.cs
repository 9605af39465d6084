using System.Runtime.CompilerServices;

namespace Treadle.Hashing;

/// <summary>
/// Hashes files, bytes and streams of any size, off the caller's thread. Calls that run at the same time share SIMD
/// lanes.
/// </summary>
public sealed class FileHasher : IDisposable
{
    private const int MostParts = 100_000;

    private readonly ChunkReader reader;

    /// <summary>A hasher with its own workers and limits. It starts nothing yet.</summary>
    public FileHasher(ChunkReaderOptions? options = null) => reader = new(options);

    /// <summary>
    /// A hasher with the default limits: every core, and 64 MiB of buffers. Disposing of it does nothing.
    /// </summary>
    public static FileHasher Shared { get; } = new();

    /// <inheritdoc cref="ChunkReader.Status"/>
    public ChunkReaderStatus Status => reader.Status;

    /// <inheritdoc cref="HashAsync(HashInput, HashKind, ReadOptions, CancellationToken)"/>
    public Task<Digest> HashAsync(HashInput input, HashKind kind, CancellationToken cancellationToken = default) =>
        HashAsync(input, kind, null, cancellationToken);

    /// <summary>The digest of one input.</summary>
    /// <exception cref="HashException">It could not be read.</exception>
    public async Task<Digest> HashAsync(
        HashInput input,
        HashKind kind,
        ReadOptions? options,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        return (await HashManyAsync([input], kind, options, cancellationToken).ConfigureAwait(false))[0];
    }

    /// <inheritdoc cref="HashManyAsync(IEnumerable{HashInput}, HashKind, ReadOptions, CancellationToken)"/>
    [OverloadResolutionPriority(1)]
    public Task<Digest[]> HashManyAsync(
        IEnumerable<HashInput> inputs,
        HashKind kind,
        CancellationToken cancellationToken = default
    ) => HashManyAsync(inputs, kind, null, cancellationToken);

    /// <summary>The digest of each input, in their order.</summary>
    /// <exception cref="HashException">
    /// Some could not be read. It comes once the others have finished, and holds their digests.
    /// </exception>
    [OverloadResolutionPriority(1)]
    public async Task<Digest[]> HashManyAsync(
        IEnumerable<HashInput> inputs,
        HashKind kind,
        ReadOptions? options,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ByteSource[] sources =
        [
            .. inputs.Select(
                (input, index) =>
                    input?.Source ?? throw new ArgumentException($"Input {index} is null.", nameof(inputs))
            ),
        ];
        ReadResult<HashState>[] results = await ReadAsync(sources, kind, default, options, cancellationToken)
            .ConfigureAwait(false);
        Digest?[] digests = Array.ConvertAll(results, result =>
            result.Error is null ? result.State.ToDigest(kind) : null
        );
        return (Digest[])
            (
                Array.TrueForAll(digests, digest => digest is not null)
                    ? digests
                    : throw Failure(digests, sources, results)
            )!;
    }

    /// <inheritdoc cref="HashManyAsync(IEnumerable{HashInput}, HashKind, ReadOptions, CancellationToken)"/>
    public Task<Digest[]> HashManyAsync(
        IEnumerable<byte[]> inputs,
        HashKind kind,
        CancellationToken cancellationToken = default
    ) => HashManyAsync(inputs, kind, null, cancellationToken);

    /// <inheritdoc cref="HashManyAsync(IEnumerable{HashInput}, HashKind, ReadOptions, CancellationToken)"/>
    public Task<Digest[]> HashManyAsync(
        IEnumerable<byte[]> inputs,
        HashKind kind,
        ReadOptions? options,
        CancellationToken cancellationToken = default
    ) =>
        HashManyAsync(
            (inputs ?? throw new ArgumentNullException(nameof(inputs))).Select(bytes =>
                bytes is null ? null! : (HashInput)bytes
            ),
            kind,
            options,
            cancellationToken
        );

    /// <summary>
    /// The digest of each <paramref name="partSize"/> bytes of one input, for up to 100,000 parts. The parts fill lanes
    /// and cores as separate inputs do.
    /// </summary>
    /// <exception cref="HashException">Some parts could not be read.</exception>
    /// <exception cref="NotSupportedException">The input is a stream that cannot seek.</exception>
    public async Task<PartDigests> HashPartsAsync(
        HashInput input,
        HashKind kind,
        long partSize,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partSize);
        long length = input.Length ?? 0,
            count = (Math.Max(length - 1, 0) / partSize) + 1;
        if (count > MostParts)
        {
            throw new ArgumentOutOfRangeException(
                nameof(partSize),
                partSize,
                $"{input.Name} would have {count} parts, and the limit is {MostParts}. Use larger parts."
            );
        }

        IEnumerable<HashInput> parts = Enumerable
            .Range(0, (int)count)
            .Select(i => input.Slice(i * partSize, Math.Min(partSize, length - (i * partSize))));
        return new(await HashManyAsync(parts, kind, options, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>
    /// Adds an input to a hash that can be saved. Leave the hasher alone meanwhile. If the call fails or is cancelled,
    /// it is unchanged.
    /// </summary>
    /// <exception cref="HashException">The input could not be read.</exception>
    public async Task AppendAsync(
        Hasher hasher,
        HashInput input,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(hasher);
        ArgumentNullException.ThrowIfNull(input);
        long before = hasher.Length;
        ReadResult<HashState>[] results = await ReadAsync(
                [input.Source],
                hasher.Kind,
                hasher.State,
                options,
                cancellationToken
            )
            .ConfigureAwait(false);
        hasher.State =
            results[0].Error is not null ? throw Failure([null], [input.Source], results)
            : hasher.Length != before
                ? throw new InvalidOperationException(
                    $"The hasher was changed while {input.Name} was being added. Await each call before the next."
                )
            : results[0].State;
    }

    /// <inheritdoc cref="ChunkReader.Dispose"/>
    public void Dispose()
    {
        if (this != Shared)
        {
            reader.Dispose();
        }
    }

    private static HashException Failure(Digest?[] digests, ByteSource[] sources, ReadResult<HashState>[] results) =>
        new(
            digests,
            [
                .. results
                    .Index()
                    .Where(each => each.Item.Error is not null)
                    .Select(each => new HashFailure(each.Index, sources[each.Index].Name, each.Item.Error!)),
            ]
        );

    private Task<ReadResult<HashState>[]> ReadAsync(
        ByteSource[] sources,
        HashKind kind,
        HashState seed,
        ReadOptions? options,
        CancellationToken token
    ) =>
        kind switch
        {
            HashKind.Md5 => reader.ReadAsync(sources, seed, Md5Kernels.Consume, options, token),
            HashKind.Sha1 => reader.ReadAsync(sources, seed, Sha1Kernels.Consume, options, token),
            HashKind.Sha256 => reader.ReadAsync(sources, seed, Sha256Kernels.Consume, options, token),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "Use Md5, Sha1 or Sha256."),
        };
}

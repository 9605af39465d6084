namespace Treadle.Kernels;

/// <summary>One call of a <see cref="ChunkReader"/>, without its type.</summary>
internal sealed class ChunkCall(
    ChunkJob job,
    ByteSource[] sources,
    int stateSize,
    ReadOptions? options,
    CancellationTokenSource stop
)
{
    private readonly long? totalBytes =
        options?.Progress is null || Array.Exists(sources, source => source.Length is null)
            ? null
            : sources.Sum(source => source.Length!.Value);

    public ChunkJob Job => job;

    public ByteSource[] Sources => sources;

    public int StateSize => stateSize;

    /// <summary>One after the other. Each starts as the seed.</summary>
    public byte[] States { get; } = new byte[checked(sources.Length * stateSize)];

    public Exception?[] Errors { get; } = new Exception?[sources.Length];

    public int Priority { get; } = options?.Priority ?? 0;

    public bool WantsProgress => options?.Progress is not null;

    /// <summary>Stands for the caller's token, the timeout and the reader's disposal.</summary>
    public CancellationToken Token { get; } = stop.Token;

    /// <summary>What the progress handler threw, which ends the call.</summary>
    public Exception? HandlerError { get; private set; }

    public void Report(long bytes, int ended)
    {
        try
        {
            if (!Token.IsCancellationRequested)
            {
                options?.Progress?.Report(new(bytes, totalBytes, ended, sources.Length));
            }
        }
        catch (Exception exception)
        {
            HandlerError = exception;
            _ = stop.CancelAsync();
        }
    }
}

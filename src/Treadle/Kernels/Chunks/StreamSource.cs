using System.Runtime.CompilerServices;

namespace Treadle.Kernels;

/// <summary>Reads a stream at any offset, for any number of sources at once.</summary>
internal sealed class StreamSource(Stream stream)
{
    private static readonly ConditionalWeakTable<Stream, Shared> Streams = [];

    private readonly Shared shared = Streams.GetOrCreateValue(stream);
    private readonly long? start = stream.CanSeek ? stream.Position : null;
    private readonly long? length = stream.CanSeek ? stream.Length : null;

    /// <summary>Fills the buffer, unless the stream ends first.</summary>
    public async Task<int> ReadAsync(long offset, Memory<byte> buffer, CancellationToken token)
    {
        await shared.Turn.WaitAsync(token).ConfigureAwait(false);
        try
        {
            if (start is not null && stream.Position != start + offset)
            {
                stream.Position = start.Value + offset;
            }
            else if (start is null && offset == 0)
            {
                // A second reading would see only what the first left, and give a wrong result in silence.
                shared.IsTaken = !shared.IsTaken
                    ? true
                    : throw new IOException("Its stream cannot seek, and has been read before. Open it again.");
            }

            int read = await stream
                .ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, token)
                .ConfigureAwait(false);
            return read == buffer.Length || length is null || length == stream.Length
                ? read
                : throw new IOException("Its length changed while it was read.");
        }
        finally
        {
            shared.Turn.Release();
        }
    }

    private sealed class Shared
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public bool IsTaken { get; set; }
    }
}

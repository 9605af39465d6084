using Treadle;

namespace Showcase.Kernels;

/// <summary>
/// A decoded picture, with room for the filters' results. The workers' arrays are shared, so no loop copies them.
/// </summary>
public sealed class Photo : IDisposable
{
    public Photo(int width, byte[] pixels)
    {
        (Width, Pixels, Blurred) = (width, pixels, new byte[pixels.Length]);
        Shared = (new(pixels.Length), new(pixels.Length), new(pixels.Length));
        Shared.Pixels.CopyFrom(pixels);
    }

    public int Width { get; }

    public int Height => Pixels.Length / 4 / Width;

    public byte[] Pixels { get; }

    public byte[] Blurred { get; }

    public (SharedArray<byte> Pixels, SharedArray<byte> Blurred, SharedArray<byte> Edges) Shared { get; }

    public void Dispose()
    {
        Shared.Pixels.Dispose();
        Shared.Blurred.Dispose();
        Shared.Edges.Dispose();
    }
}

/// <summary>A blur, and if wanted the edges of what is left.</summary>
public sealed record FilteredPhoto(Photo Photo, int Radius, bool FindEdges) : IDrawing
{
    private delegate void BlurRow(
        ReadOnlySpan<byte> source,
        Span<byte> target,
        int width,
        int y,
        ushort[] weights,
        bool simd
    );

    private delegate void EdgeRow(ReadOnlySpan<byte> source, Span<byte> target, int width, int y, int gain, bool simd);

    public int Width => Photo.Width;

    public int Height => Photo.Height;

    // A wider blur leaves gentler slopes.
    private int Gain => 2 + Radius;

    public IEnumerable<Action> Steps(Way way, byte[] pixels)
    {
        BlurRow blur = way == Way.Stock ? Filters.Blur : Filters.KernelBlur;
        EdgeRow edges = way == Way.Stock ? Filters.Edges : Filters.KernelEdges;
        ushort[] weights = Filters.Weights(Radius);
        byte[] blurred = FindEdges ? Photo.Blurred : pixels;
        IEnumerable<Action> Rows(Action<int> row) => Enumerable.Range(0, Height).Select(y => (Action)(() => row(y)));
        return Rows(y => blur(Photo.Pixels, blurred, Width, y, weights, way == Way.Simd))
            .Concat(FindEdges ? Rows(y => edges(blurred, pixels, Width, y, Gain, way == Way.Simd)) : []);
    }

    public async Task DrawOnAllCoresAsync(byte[] pixels, CancellationToken token)
    {
        (SharedArray<byte> source, SharedArray<byte> blurred, SharedArray<byte> edges) = Photo.Shared;
        (int width, int gain, ushort[] weights) = (Width, Gain, Filters.Weights(Radius));
        await ParallelKernel.ForAsync(
            0,
            Height,
            y => Filters.Blur(source.AsSpan(), blurred.AsSpan(), width, y, weights, simd: true),
            token
        );
        if (FindEdges)
        {
            await ParallelKernel.ForAsync(
                0,
                Height,
                y => Filters.Edges(blurred.AsSpan(), edges.AsSpan(), width, y, gain, simd: true),
                token
            );
        }

        token.ThrowIfCancellationRequested();
        (FindEdges ? edges : blurred).CopyTo(pixels);
    }
}

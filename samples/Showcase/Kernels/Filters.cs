using System.Runtime.Intrinsics;
using Treadle;

namespace Showcase.Kernels;

/// <summary>Filters on one row of a picture that has four bytes a pixel and is at least eight pixels wide.</summary>
internal static class Filters
{
    /// <summary>A tent of weights that add up to 256.</summary>
    public static ushort[] Weights(int radius)
    {
        ushort[] weights = new ushort[(2 * radius) + 1];
        for (int i = 0, area = 0, given = 0; i < weights.Length; given += weights[i++])
        {
            area += radius + 1 - Math.Abs(i - radius);
            weights[i] = (ushort)((256 * area / ((radius + 1) * (radius + 1))) - given);
        }

        return weights;
    }

    [Kernel]
    public static void KernelBlur(
        ReadOnlySpan<byte> source,
        Span<byte> target,
        int width,
        int y,
        ushort[] weights,
        bool simd
    ) => Blur(source, target, width, y, weights, simd);

    [Kernel]
    public static void KernelEdges(
        ReadOnlySpan<byte> source,
        Span<byte> target,
        int width,
        int y,
        int gain,
        bool simd
    ) => Edges(source, target, width, y, gain, simd);

    /// <summary>Blurs down the columns into a row with margins, and then along that row.</summary>
    public static void Blur(ReadOnlySpan<byte> source, Span<byte> target, int width, int y, ushort[] weights, bool simd)
    {
        int stride = 4 * width,
            radius = weights.Length / 2;
        Span<int> down = stackalloc int[weights.Length],
            along = stackalloc int[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            (down[i], along[i]) = (Math.Clamp((y + i - radius) * stride, 0, source.Length - stride), 4 * i);
        }

        Span<byte> padded = stackalloc byte[stride + (8 * radius)],
            row = padded.Slice(4 * radius, stride);
        Weigh(source, down, weights, row, simd);
        for (int i = 0; i < 4 * radius; i++)
        {
            (padded[i], padded[^(i + 1)]) = (row[i % 4], row[^((i % 4) + 1)]);
        }

        Weigh(padded, along, weights, target.Slice(y * stride, stride), simd);
    }

    /// <summary>Sobel's operator, on each channel.</summary>
    public static void Edges(ReadOnlySpan<byte> source, Span<byte> target, int width, int y, int gain, bool simd)
    {
        int stride = 4 * width,
            at = y * stride;
        ReadOnlySpan<byte> above = source[Math.Max(at - stride, 0)..],
            row = source[at..],
            below = source[Math.Min(at + stride, source.Length - stride)..];
        Span<byte> edges = target.Slice(at, stride);
        if (simd)
        {
            for (int next = 4; next < stride - 4; next += 16)
            {
                // The last vector overlaps the one before it.
                int i = Math.Min(next, stride - 20);
                Vector128<short> low = Slope(above, row, below, i, upper: false),
                    high = Slope(above, row, below, i, upper: true),
                    most = Vector128.Create((short)1023);
                (low, high) = (
                    Vector128.Min(Vector128.Min(low, most) * (short)gain, most) >> 2,
                    Vector128.Min(Vector128.Min(high, most) * (short)gain, most) >> 2
                );
                (Vector128.Narrow(low, high).AsByte() | Vector128.Create(0xFF000000).AsByte()).CopyTo(edges[i..]);
            }
        }
        else
        {
            for (int i = 4; i < stride - 4; i++)
            {
                int falling = below[i + 4] - above[i - 4],
                    rising = above[i + 4] - below[i - 4];
                int slope =
                    Math.Abs(falling + rising + (2 * (row[i + 4] - row[i - 4])))
                    + Math.Abs(falling - rising + (2 * (below[i] - above[i])));
                edges[i] = (byte)(i % 4 == 3 ? 255 : Math.Min(slope * gain, 1023) >> 2);
            }
        }

        edges[4..8].CopyTo(edges);
        edges[^8..^4].CopyTo(edges[^4..]);
    }

    private static Vector128<short> Slope(
        ReadOnlySpan<byte> above,
        ReadOnlySpan<byte> row,
        ReadOnlySpan<byte> below,
        int i,
        bool upper
    )
    {
        Vector128<short> Read(ReadOnlySpan<byte> line, int offset) =>
            (
                upper
                    ? Vector128.WidenUpper(Vector128.Create(line[(i + offset)..]))
                    : Vector128.WidenLower(Vector128.Create(line[(i + offset)..]))
            ).AsInt16();

        Vector128<short> falling = Read(below, 4) - Read(above, -4),
            rising = Read(above, 4) - Read(below, -4);
        return Vector128.Abs(falling + rising + ((Read(row, 4) - Read(row, -4)) << 1))
            + Vector128.Abs(falling - rising + ((Read(below, 0) - Read(above, 0)) << 1));
    }

    /// <summary>Each byte of the target becomes the weighted mean of the bytes at its index after each start.</summary>
    private static void Weigh(
        ReadOnlySpan<byte> source,
        ReadOnlySpan<int> starts,
        ushort[] weights,
        Span<byte> target,
        bool simd
    )
    {
        int i = 0;
        for (; simd && i + 16 <= target.Length; i += 16)
        {
            Vector128<ushort> low = Vector128.Create((ushort)128),
                high = low;
            for (int k = 0; k < weights.Length; k++)
            {
                var bytes = Vector128.Create(source.Slice(starts[k] + i, 16));
                low += Vector128.WidenLower(bytes) * weights[k];
                high += Vector128.WidenUpper(bytes) * weights[k];
            }

            Vector128.Narrow(low >> 8, high >> 8).CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            int sum = 128;
            for (int k = 0; k < weights.Length; k++)
            {
                sum += source[starts[k] + i] * weights[k];
            }

            target[i] = (byte)(sum >> 8);
        }
    }
}

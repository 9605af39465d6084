using System.Runtime.Intrinsics;
using Treadle;

namespace BenchApp.Programs;

internal static class Mandelbrot
{
    [Kernel]
    public static void Render(int[] counts, int size, int limit)
    {
        for (int y = 0; y < size; y++)
        {
            Row(counts.AsSpan(y * size, size), y, limit);
        }
    }

    public static Task RenderAsync(int[] counts, int size, int limit) =>
        ParallelKernel.ForAsync(0, size, y => Row(counts.AsSpan(y * size, size), y, limit));

    /// <summary>Two points at a time. The size must be even.</summary>
    [Kernel]
    public static void RenderWithVectors(int[] counts, int size, int limit)
    {
        for (int y = 0; y < size; y++)
        {
            Vector128<double> ci = Vector128.Create(Coordinate(y, size));
            for (int x = 0; x < size; x += 2)
            {
                Vector128<double> cr = Vector128.Create(Coordinate(x, size), Coordinate(x + 1, size)),
                    zr = default,
                    zi = default;
                Vector128<long> count = default;
                for (int i = 0; i < limit; i++)
                {
                    Vector128<long> inside = Vector128
                        .LessThanOrEqual(zr * zr + zi * zi, Vector128.Create(4.0))
                        .AsInt64();
                    if (inside == Vector128<long>.Zero)
                    {
                        break;
                    }

                    count -= inside;
                    (zr, zi) = (zr * zr - zi * zi + cr, 2 * zr * zi + ci);
                }

                counts[y * size + x] = (int)count[0];
                counts[y * size + x + 1] = (int)count[1];
            }
        }
    }

    private static void Row(Span<int> row, int y, int limit)
    {
        double ci = Coordinate(y, row.Length);
        for (int x = 0; x < row.Length; x++)
        {
            double cr = Coordinate(x, row.Length),
                zr = 0,
                zi = 0;
            int count = 0;
            while (count < limit && zr * zr + zi * zi <= 4)
            {
                (zr, zi) = (zr * zr - zi * zi + cr, 2 * zr * zi + ci);
                count++;
            }

            row[x] = count;
        }
    }

    private static double Coordinate(int index, int size) => -2 + 4.0 * index / size;
}

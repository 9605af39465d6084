using Treadle;

namespace NpmLibrary;

public static class Loops
{
    /// <summary>Sets each element to its square root.</summary>
    public static Task Roots(float[] values, CancellationToken token = default) => ParallelKernel.ForAsync(0, values.Length, i => values[i] = MathF.Sqrt(values[i]), token);

    public static Task<long> TotalAsync(int[] numbers) => ParallelKernel.ReduceAsync(0, numbers.Length, 0L, i => numbers[i] + Kernels.Offset, (a, b) => a + b);

    public static Task<Point[]> ToPoints(float[] values, float y) => ParallelKernel.MapAsync(values, x => new Point(x, y));

    public static Task Sort(double[] keys) => ParallelKernel.SortAsync(keys);

    public static Task Spin(int[] flags, CancellationToken token) => ParallelKernel.ForAsync(0, int.MaxValue, i => flags[0] += (int)Math.Sin(i), token);

    public static async Task<int> CountEven(int[] numbers)
    {
        int count = 0;
        await ParallelKernel.ForAsync(0, numbers.Length, i => Interlocked.Add(ref count, 1 - (numbers[i] & 1)));
        return count;
    }

    /// <summary>Several loops, with everyday C# between them.</summary>
    public static async Task<float[]> Smooth(float[] values, int passes, IProgress<int> progress)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (passes < 0)
        {
            throw new ArgumentException($"There cannot be {passes} passes.", nameof(passes));
        }

        float[] weights = [0.25f, 0.5f, 0.25f];
        using var shared = new SharedArray<float>(values.Length);
        float[] next = new float[values.Length];
        shared.CopyFrom(values);
        for (int pass = 0; pass < Math.Min(passes, 10); pass++)
        {
            float gain = 1 + (pass / 3f);
            await ParallelKernel.ForAsync(1, shared.Length - 1, i => next[i] = gain * ((weights[0] * shared[i - 1]) + (weights[1] * shared[i]) + (weights[2] * shared[i + 1])));
            shared.CopyFrom(next.AsSpan(1, next.Length - 2), 1);
            progress.Report(pass);
        }

        Kernels.Scale(shared.ToArray(), next, 3);
        return next;
    }

    /// <summary>Arithmetic at the edges of each type, outside the lambda.</summary>
    public static async Task<long[]> Edges(int a, long b, double c)
    {
        long[] results = new long[12];
        await ParallelKernel.ForAsync(0, 1, i => results[i] = a);
        (uint u, ulong ul, Point point) = ((uint)a, (ulong)b, new(a, (float)c));
        point.X += b;
        results[1] = (a * a) + (a >> 3) + (a >>> 3) + (a << 30) + (sbyte)a + (ushort)a + -a + ~a;
        results[2] = (u / 7) + (u % 7) + (u > 5 ? 1 : 0) + (a / 7) + (a % 7);
        results[3] = (b * b) + (b >> a) + (b << a) + (b / 7) + (int)b;
        results[4] = (long)((ul / 7) + (ul >> 5) + u + (ul < 9 ? 1u : 0));
        results[5] = (long)c;
        results[6] = (long)(int)c + (uint)c;
        results[7] = BitConverter.SingleToInt32Bits((point.X * 1.1f) + 3);
        results[8] = BitConverter.DoubleToInt64Bits((double)ul + u);
        results[9] = c < 1 ? 1 : c >= 1 ? 2 : 3;
        try
        {
            try
            {
                results[10] = checked((a * 2) + (short)b);
            }
            finally
            {
                results[11]++;
            }
        }
        catch (Exception)
        {
            results[11] += 10;
        }

        return results;
    }

    public static async Task<string> Untranslatable(int[] numbers)
    {
        await ParallelKernel.SortAsync(numbers);
        return string.Join(',', numbers.Distinct());
    }
}

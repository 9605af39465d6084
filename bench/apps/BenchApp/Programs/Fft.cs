using System.Numerics;
using Treadle;

namespace BenchApp.Programs;

internal static class Fft
{
    /// <summary>Transforms each frame of a signal in place. A frame is twice as long as the table of roots.</summary>
    [Kernel]
    public static void TransformFrames(Span<Complex> signal, ReadOnlySpan<Complex> roots)
    {
        for (int start = 0; start < signal.Length; start += 2 * roots.Length)
        {
            Transform(signal.Slice(start, 2 * roots.Length), roots);
        }
    }

    private static void Transform(Span<Complex> data, ReadOnlySpan<Complex> roots)
    {
        for (int i = 1, j = 0; i < data.Length; i++)
        {
            int bit = data.Length >> 1;
            for (; (j & bit) != 0; bit >>= 1)
            {
                j ^= bit;
            }

            j ^= bit;
            if (i < j)
            {
                (data[i], data[j]) = (data[j], data[i]);
            }
        }

        for (int half = 1; half < data.Length; half *= 2)
        {
            int stride = roots.Length / half;
            for (int start = 0; start < data.Length; start += 2 * half)
            {
                for (int k = 0; k < half; k++)
                {
                    Complex even = data[start + k],
                        odd = data[start + k + half] * roots[k * stride];
                    data[start + k] = even + odd;
                    data[start + k + half] = even - odd;
                }
            }
        }
    }
}

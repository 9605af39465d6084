using Treadle;

namespace BenchApp.Programs;

/// <summary>
/// Each loop is repeated on data that fits the cache, so that the time is the code's and not the memory's.
/// </summary>
internal static class ElementWise
{
    [Kernel]
    public static void Saxpy(float a, ReadOnlySpan<float> x, Span<float> y, int repeats)
    {
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            for (int i = 0; i < x.Length; i++)
            {
                y[i] = a * x[i] + y[i];
            }
        }
    }

    [Kernel]
    public static void Mix(int[] voice, int[] mix, int repeats)
    {
        for (int gain = 0; gain < repeats; gain++)
        {
            for (int i = 0; i < mix.Length; i++)
            {
                mix[i] = Math.Max((mix[i] >> 1) + (voice[i] & 0xFFFF) * gain, 0);
            }
        }
    }
}

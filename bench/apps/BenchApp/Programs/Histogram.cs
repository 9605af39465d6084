using Treadle;

namespace BenchApp.Programs;

internal readonly record struct Pixel(byte Red, byte Green, byte Blue, byte Alpha);

internal static class Histogram
{
    [Kernel]
    public static void OfBrightness(ReadOnlySpan<Pixel> pixels, int[] bins)
    {
        foreach (Pixel pixel in pixels)
        {
            bins[(77 * pixel.Red + 150 * pixel.Green + 29 * pixel.Blue) >> 8]++;
        }
    }
}

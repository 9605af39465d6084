namespace Showcase.Kernels;

/// <summary>The fractal's colours, as a canvas stores them: red in the lowest byte.</summary>
internal static class Palette
{
    public const uint Inside = 0xFF0F0609;

    private const int Shades = 128;

    private static readonly int[] Stops =
    [
        0x0B0A24,
        0x35125E,
        0x8E1F6F,
        0xE0364F,
        0xFF9D3C,
        0xFFF1CF,
        0x63C7DE,
        0x1D4F9C,
    ];
    private static readonly uint[] Wheel = [.. Enumerable.Range(0, Stops.Length * Shades).Select(Blend)];

    /// <summary>
    /// How far a point overshot tells the fraction of an iteration, which hides the bands between counts.
    /// </summary>
    public static uint Outside(int count, float size)
    {
        float smooth = MathF.Max(count + 4 - Log2(Log2(size)), 3);
        return Wheel[(int)((MathF.Sqrt(MathF.Sqrt(smooth)) - 1.31f) * 390) % Wheel.Length];
    }

    // MathF.Log2 may differ in its last bit between .NET and the browser, and the ways are compared pixel by pixel.
    private static float Log2(float value)
    {
        int bits = BitConverter.SingleToInt32Bits(value);
        float fraction = (bits & 0x7FFFFF) / (float)0x800000;
        return (bits >> 23) - 127 + fraction + (0.346f * fraction * (1 - fraction));
    }

    private static uint Blend(int index)
    {
        int from = Stops[index / Shades],
            to = Stops[((index / Shades) + 1) % Stops.Length],
            part = index % Shades;
        uint Channel(int shift) =>
            (uint)(((((from >> shift) & 255) * (Shades - part)) + (((to >> shift) & 255) * part)) / Shades);
        return Channel(16) | (Channel(8) << 8) | (Channel(0) << 16) | 0xFF000000;
    }
}

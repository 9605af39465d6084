using Treadle;

namespace BenchApp.Programs;

internal static class Noise
{
    /// <summary>Four octaves of gradient noise.</summary>
    [Kernel]
    public static void Terrain(ReadOnlySpan<byte> shuffle, Span<float> heights, int size)
    {
        for (int y = 0; y < size; y++)
        {
            for (int x = 0; x < size; x++)
            {
                float height = 0,
                    frequency = 0.013f,
                    amplitude = 1;
                for (int octave = 0; octave < 4; octave++)
                {
                    height += amplitude * Sample(shuffle, x * frequency, y * frequency);
                    frequency *= 2;
                    amplitude *= 0.5f;
                }

                heights[y * size + x] = height;
            }
        }
    }

    private static float Sample(ReadOnlySpan<byte> shuffle, float x, float y)
    {
        int column = (int)MathF.Floor(x),
            row = (int)MathF.Floor(y);
        x -= column;
        y -= row;
        int left = shuffle[column & 255] + row,
            right = shuffle[(column + 1) & 255] + row;
        float top = Lerp(Gradient(shuffle[left & 255], x, y), Gradient(shuffle[right & 255], x - 1, y), Fade(x));
        float bottom = Lerp(
            Gradient(shuffle[(left + 1) & 255], x, y - 1),
            Gradient(shuffle[(right + 1) & 255], x - 1, y - 1),
            Fade(x)
        );
        return Lerp(top, bottom, Fade(y));
    }

    private static float Fade(float t) => t * t * t * (t * (t * 6 - 15) + 10);

    private static float Lerp(float from, float to, float t) => from + t * (to - from);

    private static float Gradient(int hash, float x, float y) =>
        (hash & 3) switch
        {
            0 => x + y,
            1 => y - x,
            2 => x - y,
            _ => -x - y,
        };
}

public static class NoiseKernels
{
    static readonly int[] Permutation;
    static readonly (sbyte X, sbyte Y)[] Gradients =
    [
        (1, 1),
        (-1, 1),
        (1, -1),
        (-1, -1),
        (1, 0),
        (-1, 0),
        (0, 1),
        (0, -1),
    ];

    static NoiseKernels()
    {
        int[] order = [.. Enumerable.Range(0, 256)];
        new Random(1).Shuffle(order);
        Permutation = [.. order, .. order];
    }

    public static void Terrain(float[,] heights, Vector2 origin, int n)
    {
        for (int y = 0; y < heights.GetLength(0); y++)
        for (int x = 0; x < heights.GetLength(1); x++)
            heights[y, x] = Math.Clamp(Fractal(origin + new Vector2(x, y) / 7, octaves: n), -1, 1);
    }

    static float Fractal(Vector2 p, int octaves = 4, float gain = 0.5f)
    {
        float sum = 0;
        for (var (i, amplitude) = (0, 1f); i < octaves; i++, amplitude *= gain, p *= 2)
            sum += amplitude * Perlin(p.X, p.Y);
        return sum;
    }

    static float Perlin(float x, float y)
    {
        int cx = (int)MathF.Floor(x) & 255,
            cy = (int)MathF.Floor(y) & 255;
        (x, y) = (x - MathF.Floor(x), y - MathF.Floor(y));
        return Mix(Mix(Corner(0, 0), Corner(1, 0), x), Mix(Corner(0, 1), Corner(1, 1), x), y);

        float Corner(int dx, int dy)
        {
            var (gx, gy) = Gradients[Permutation[Permutation[cx + dx] + cy + dy] & 7];
            return gx * (x - dx) + gy * (y - dy);
        }

        static float Mix(float a, float b, float t) => a + (b - a) * t * t * t * (t * (t * 6 - 15) + 10);
    }
}

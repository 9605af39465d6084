public static class ImageKernels
{
    static readonly int[,] Sobel =
    {
        { -1, 0, 1 },
        { -2, 0, 2 },
        { -1, 0, 1 },
    };

    public static void Edges(ReadOnlySpan<Rgba> source, Span<Rgba> target, int n)
    {
        int height = source.Length / n;
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < n; x++)
            {
                int gx = 0,
                    gy = 0;
                for (int dy = -1; dy <= 1; dy++)
                {
                    for (int dx = -1; dx <= 1; dx++)
                    {
                        int grey = source[Math.Clamp(y + dy, 0, height - 1) * n + Math.Clamp(x + dx, 0, n - 1)].Grey;
                        (gx, gy) = (gx + grey * Sobel[dy + 1, dx + 1], gy + grey * Sobel[dx + 1, dy + 1]);
                    }
                }
                byte edge = Convert.ToByte(Math.Min(255, double.Hypot(gx, gy)));
                target[y * n + x] = new(edge, edge, edge, byte.MaxValue);
            }
        }
    }

    public static void Median(byte[] line, Span<byte> target)
    {
        for (int i = 2; i < line.Length - 2; i++)
        {
            byte[] window = line[(i - 2)..(i + 3)];
            Array.Sort(window);
            target[i] = window[2];
        }
    }

    public static void Brighten(Span<Rgba> pixels, byte amount)
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(pixels);
        var step = Vector128.Create(amount * 0x00010101u).AsByte();
        int i = 0;
        for (; i + Vector128<byte>.Count <= bytes.Length; i += Vector128<byte>.Count)
            Vector128.AddSaturate(Vector128.LoadUnsafe(ref bytes[i]), step).StoreUnsafe(ref bytes[i]);
        for (; i < bytes.Length; i++)
            if (i % 4 != 3)
                bytes[i] = byte.CreateSaturating(bytes[i] + amount);
    }

    public static int FloodFill(int[][] image, int i, int j) =>
        (uint)j >= image.Length || (uint)i >= image[j].Length || image[j][i] is < 0 or > 7 || (image[j][i] = -1) == 0
            ? 0
            : 1
                + FloodFill(image, i + 1, j)
                + FloodFill(image, i - 1, j)
                + FloodFill(image, i, j + 1)
                + FloodFill(image, i, j - 1);
}

public readonly record struct Rgba(byte R, byte G, byte B, byte A)
{
    public int Grey => (int)(0.299 * R + 0.587 * G + 0.114 * B);
}

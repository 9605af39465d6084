using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Treadle;

namespace Showcase.Kernels;

/// <summary>A view of the Mandelbrot set: its centre, and how much of the plane it spans from left to right.</summary>
public sealed record Fractal(double X, double Y, double Extent) : IDrawing
{
    // Beyond the smallest extent a double cannot tell one pixel from the next.
    private const double Smallest = 1e-12,
        Whole = 3.9,
        Escaped = 65536;

    public int Width => 1040;

    public int Height => 680;

    public double Zoom => Whole / Extent;

    /// <summary>How many iterations a point gets. Deeper views need more.</summary>
    public int Limit { get; } = 700 + (50 * Math.Max(0, Math.ILogB(Whole / Extent)));

    /// <summary>Zooms about a point that is given in parts of the width and height.</summary>
    public Fractal ZoomAt(double across, double down, double factor)
    {
        double extent = Math.Clamp(Extent / factor, Smallest, Whole);
        return new(
            X + ((across - 0.5) * (Extent - extent)),
            Y - ((down - 0.5) * (Extent - extent) * Height / Width),
            extent
        );
    }

    public IEnumerable<Action> Steps(Way way, byte[] pixels)
    {
        Action<byte[], int> draw = way switch
        {
            Way.Stock => Row,
            Way.Kernel => KernelRow,
            _ => SimdRow,
        };
        return Enumerable.Range(0, Height).Select(y => (Action)(() => draw(pixels, y)));
    }

    public Task DrawOnAllCoresAsync(byte[] pixels, CancellationToken token) =>
        ParallelKernel.ForAsync(0, Height, y => SimdRow(pixels, y), token);

    private void Row(byte[] pixels, int y)
    {
        Span<uint> row = RowOf(pixels, y);
        double ci = Imaginary(y);
        for (int x = 0, limit = Limit; x < row.Length; x++)
        {
            double cr = Real(x),
                zr = 0,
                zi = 0,
                size = 0;
            int count = 0;
            for (; count < limit && size <= Escaped; count++)
            {
                (zr, zi) = ((zr * zr) - (zi * zi) + cr, (2 * zr * zi) + ci);
                size = (zr * zr) + (zi * zi);
            }

            row[x] = Colour(count, size);
        }
    }

    [Kernel]
    private void KernelRow(byte[] pixels, int y) => Row(pixels, y);

    /// <summary>Two vectors at a time, so that the processor works on one while it waits for the other.</summary>
    [Kernel]
    private void SimdRow(byte[] pixels, int y)
    {
        Span<uint> row = RowOf(pixels, y);
        for (int x = 0, limit = Limit; x < row.Length; x += 4)
        {
            Pair left = new(Real(x), Real(x + 1), Imaginary(y)),
                right = new(Real(x + 2), Real(x + 3), Imaginary(y));
            for (int i = 0; i < limit && (left.Inside | right.Inside) != Vector128<long>.Zero; i++)
            {
                left.Iterate();
                right.Iterate();
            }

            (row[x], row[x + 1]) = left.Colours;
            (row[x + 2], row[x + 3]) = right.Colours;
        }
    }

    private static uint Colour(long count, double size) =>
        size <= Escaped ? Palette.Inside : Palette.Outside((int)count, (float)size);

    private Span<uint> RowOf(byte[] pixels, int y) =>
        MemoryMarshal.Cast<byte, uint>(pixels.AsSpan()).Slice(y * Width, Width);

    private double Real(int x) => X + ((x - (Width / 2)) * (Extent / Width));

    private double Imaginary(int y) => Y - ((y + 0.5 - (Height / 2)) * (Extent / Width));

    /// <summary>Two points side by side. One that has escaped keeps its count and size.</summary>
    private struct Pair(double first, double second, double imaginary)
    {
        private readonly Vector128<double> cr = Vector128.Create(first, second),
            ci = Vector128.Create(imaginary);
        private Vector128<double> zr,
            zi,
            size;
        private Vector128<long> count;

        public Vector128<long> Inside { get; private set; } = Vector128<long>.AllBitsSet;

        public readonly (uint, uint) Colours => (Colour(count[0], size[0]), Colour(count[1], size[1]));

        public void Iterate()
        {
            (zr, zi) = ((zr * zr) - (zi * zi) + cr, (2 * zr * zi) + ci);
            size = Vector128.ConditionalSelect(Inside.AsDouble(), (zr * zr) + (zi * zi), size);
            count -= Inside;
            Inside = Vector128.LessThanOrEqual(size, Vector128.Create(Escaped)).AsInt64();
        }
    }
}

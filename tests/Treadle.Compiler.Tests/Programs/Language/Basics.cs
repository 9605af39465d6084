public static class BasicKernels
{
    public static void Nothing() { }

    public static int Add(int a, int b) => a + b;

    public static long SumTo(int n)
    {
        long sum = 0;
        for (int i = 0; i < n; i++)
            sum += i * i;
        return sum;
    }

    public static float SumSpan(ReadOnlySpan<float> values)
    {
        float sum = 0;
        foreach (float value in values)
            sum += value;
        return sum;
    }

    public static void Scale(double[] values, double by)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] *= by;
    }

    public static void Saxpy(Span<float> y, ReadOnlySpan<float> x, float a)
    {
        for (int i = 0; i < y.Length; i++)
            y[i] += a * x[i];
    }

    public static int Fibonacci(int n) => n < 2 ? n : Fibonacci(n - 1) + Fibonacci(n - 2);

    public static void Mandelbrot(Span<byte> row, double y)
    {
        for (int x = 0; x < row.Length; x++)
        {
            double cr = x * 4.0 / row.Length - 2,
                zr = 0,
                zi = 0;
            int i = 0;
            for (; i < 200 && zr * zr + zi * zi <= 4; i++)
                (zr, zi) = (zr * zr - zi * zi + cr, 2 * zr * zi + y);
            row[x] = (byte)i;
        }
    }

    public static int Sieve(int n)
    {
        var composite = new bool[n * 50];
        int count = 0;
        for (int i = 2; i < composite.Length; i++)
        {
            if (composite[i])
                continue;
            count++;
            for (int j = i * i; j < composite.Length; j += i)
                composite[j] = true;
        }
        return count;
    }

    public static void Step(Span<Body> bodies, float dt)
    {
        foreach (ref Body body in bodies)
        {
            Vec pull = default;
            foreach (Body other in bodies)
            {
                Vec d = other.Position - body.Position;
                pull += d * (other.Mass / MathF.Sqrt(d.LengthSquared + 0.01f));
            }
            body.Velocity += pull * dt;
        }
    }

    public static (int, double) Generics(int[] a, double[] b) => (Sum<int>(a), Sum<double>(b));

    public static Vector128<float> Simd(Vector128<float> a, Span<float> b) =>
        a * Vector128.Create<float>(b) + Vector128.Create(2f);

    public static double Maths(double x, double y) => Math.Sin(x) + Math.Pow(x, y) + Math.Max(x, y) + x % y;

    static T Sum<T>(ReadOnlySpan<T> values)
        where T : INumber<T>
    {
        T sum = T.Zero;
        foreach (T value in values)
            sum += value;
        return sum;
    }
}

public class ClassKernels
{
    static readonly int[] Squares = Enumerable.Range(0, 10).Select(i => i * i).ToArray();
    static long calls;
    int width;
    float[] cells;

    public float At(int i, int j) => cells[j * width + i];

    public void Grow(int n)
    {
        for (int i = 0; i < n; i++)
            cells[i] += width++;
    }

    public static long Statics(int i) => Squares[i] + ++calls;
}

public struct Body
{
    public Vec Position,
        Velocity;
    public float Mass;
}

public readonly record struct Vec(float X, float Y, float Z)
{
    public float LengthSquared => X * X + Y * Y + Z * Z;

    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec operator -(Vec a, Vec b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec operator *(Vec a, float s) => new(a.X * s, a.Y * s, a.Z * s);
}

public static class GenericKernels
{
    public static (float, long, byte, Half) Means(float[] a, long[] b, byte[] c, Half[] d) =>
        (Mean<float>(a), Mean<long>(b), Mean<byte>(c), Mean<Half>(d));

    public static (byte, int, ulong, float) Saturating(double x, long y) =>
        (byte.CreateSaturating(x), int.CreateSaturating(y), ulong.CreateTruncating(y), float.CreateChecked(y));

    public static short Checked(long y) => short.CreateChecked(y);

    public static (int, int) StaticAbstract(int[] a) => (Fold<Product>(a), Fold<Largest>(a));

    public static float Constrained(float side) => Doubled(new Square { Side = side }) + Doubled(new Explicit());

    public static int MutatesThroughAConstraint(int n)
    {
        var square = new Square();
        Grow(ref square, n);
        return (int)square.Side;
    }

    public static (int, int, int) TypeTests(int a, float b) => (Describe(a), Describe(b), Describe(new Square()));

    public static (bool, bool) NullTests(int a, int? b) => (IsNull(a), IsNull(b));

    public static unsafe int Sizes() => Size<byte>() + Size<(int, int)>() * 10 + Size<Vector3>() * 100 + sizeof(Guid);

    public static (long, double) Compares(long[] a, double[] b) => (Most<long>(a), Most<double>(b));

    public static int GenericStatics(int n) => Cache<int>.Size * n + Cache<double>.Size;

    public static int Extensions(int n) => n.Squared + n.Plus(3);

    public static int AllowsRefStruct(Span<int> a) => Same(a).Length;

    public static int GenericStruct(int n)
    {
        var stack = new SmallStack<(int, long)>(stackalloc (int, long)[8]);
        for (int i = 0; i < n; i++)
            stack.Push((i, i * i));
        return stack.Pop().Item1 + (int)stack.Pop().Item2;
    }

    static T Mean<T>(ReadOnlySpan<T> values)
        where T : INumber<T>
    {
        T sum = T.AdditiveIdentity;
        foreach (T value in values)
            sum += value;
        return sum / T.CreateChecked(values.Length);
    }

    static int Fold<TOp>(int[] values)
        where TOp : IMonoid<int>
    {
        int result = TOp.Identity;
        foreach (int value in values)
            result = TOp.Twice(TOp.Combine(result, value));
        return result;
    }

    static T Most<T>(ReadOnlySpan<T> values)
        where T : IComparable<T>
    {
        T most = values[0];
        foreach (T value in values)
            most = value.CompareTo(most) > 0 && !EqualityComparer<T>.Default.Equals(value, default) ? value : most;
        return most;
    }

    static float Doubled<T>(T shape)
        where T : IShape => 2 * shape.Area;

    static void Grow<T>(ref T shape, int n)
        where T : IShape
    {
        while (n-- > 0)
            shape.Grow();
    }

    static bool IsNull<T>(T value) => value == null;

    static T Same<T>(T value)
        where T : allows ref struct => value;

    static unsafe int Size<T>()
        where T : unmanaged => sizeof(T);

    static int Describe<T>(T value) =>
        typeof(T) == typeof(int)
            ? (int)(object)value
            : value switch
            {
                float real => (int)real,
                IShape => 5,
                _ => -1,
            };

    static class Cache<T>
    {
        public static readonly int Size = Unsafe.SizeOf<T>();
    }

    interface IMonoid<T>
    {
        static abstract T Identity { get; }
        static abstract T Combine(T a, T b);
        static virtual T Twice(T a) => a;
    }

    interface IShape
    {
        float Area { get; }
        void Grow();
    }

    struct Product : IMonoid<int>
    {
        public static int Identity => 1;

        public static int Combine(int a, int b) => a * b + 1;

        public static int Twice(int a) => 2 * a;
    }

    class Largest : IMonoid<int>
    {
        static int IMonoid<int>.Identity => int.MinValue;

        static int IMonoid<int>.Combine(int a, int b) => Math.Max(a, b);
    }

    struct Square : IShape
    {
        public float Side;
        public float Area => Side * Side;

        public void Grow() => Side++;
    }

    struct Explicit : IShape
    {
        float IShape.Area => 3;

        void IShape.Grow() { }
    }

    ref struct SmallStack<T>(Span<T> room)
        where T : unmanaged
    {
        readonly Span<T> items = room;
        int count;

        public void Push(T item) => items[count++] = item;

        public T Pop() => items[--count];
    }
}

static class IntExtensions
{
    extension(int value)
    {
        public int Squared => value * value;

        public int Plus(int more) => value + more;
    }
}

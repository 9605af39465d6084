public static class FlowKernels
{
    public static int Loops(int n, int m)
    {
        int total = 0,
            i = 0;
        do
        {
            for (int j = m; j >= 0; j -= 2)
            {
                if (j == 5)
                    continue;
                if (i * j > 60)
                    break;
                total += i ^ j;
            }
            while (total > 100)
                total /= 3;
        } while (++i < n);
        return total;
    }

    public static int Switch(int n, long wide)
    {
        switch (n)
        {
            case 0:
            case 2:
                n += 10;
                goto case 3;
            case 1:
                return -1;
            case 3:
                n *= 2;
                break;
            case 4:
                goto default;
            case 1000:
                return 7;
            default:
                n--;
                break;
        }
        return n
            + wide switch
            {
                0 => 1,
                1 => 5,
                2 => 9,
                3 => 2,
                1L << 32 => 4,
                < 0 => -1,
                _ => 0,
            };
    }

    public static int JumpsIntoALoop(int n, int m)
    {
        int total = 0;
        if (m % 3 == 0)
            goto second;
        if (m % 3 == 1)
            goto third;
        first:
        total += 1;
        second:
        total *= 2;
        if (total % 5 == 2 && n-- > 0)
            goto first;
        third:
        total += n;
        if (n-- > 0)
        {
            if (n % 2 == 0)
                goto first;
            goto second;
        }
        return total;
    }

    public static int Patterns(Point p, int[] list, char c, double d) =>
        (
            p switch
            {
                { X: 0, Y: 0 } => 0,
                (> 5, var y) when y < 5 => 1,
                { X: < 0 or > 100 } => 2,
                _ => 3,
            }
        )
        + (
            list switch
            {
                null => 10,
                [] => 20,
                [var only] => only,
                [1, .., var last] => last,
                [_, .. var rest] => rest.Length,
            }
        )
        + (c is >= 'a' and <= 'z' or '.' ? 100 : 0)
        + (
            d is double.NaN ? 1000
            : d is not (> 0 and < 1) ? 2000
            : 0
        );

    public static int SpanPatterns(ReadOnlySpan<char> text, int n) =>
        text[..(n % 3)] switch
        {
            "" => 1,
            "A" => 2,
            "AC" or "GT" => 3,
            ['a', ..] => 4,
            _ => 5,
        };

    public static int StringSwitch(int n) =>
        Name(n) switch
        {
            "zero" => 0,
            "one" => 1,
            "two" => 2,
            "three" => 3,
            "four" => 4,
            "five" => 5,
            "six" => 6,
            "many" => 7,
            _ => -1,
        };

    public static int LocalFunctions(int n, int[] values)
    {
        int calls = 0;
        return Walk(n % 8) + Twice(calls);

        int Walk(int depth)
        {
            calls++;
            return depth <= 0 ? values[calls % values.Length] : Walk(depth - 1) + Walk(depth - 2);
        }
        static int Twice(int x) => 2 * x;
    }

    public static bool MutualRecursion(int n) => IsEven(n * n);

    public static int Ackermann(int n) => A(2, n & 7);

    public static (int, bool) Nullables(int? a, int? b, Point? p) =>
        ((a + b ?? -1) + (p?.X ?? 0) + a.GetValueOrDefault(3) + (b is int known ? known : 0), a < b || a == b);

    public static int NullableValue(long? a) => (int)a.Value;

    public static bool NullableEquals(int? a, int? b) =>
        Nullable.Equals(a, b) ^ (a, 1).Equals((b, 1)) ^ Nullable.Compare(a, b) > 0;

    public static (int, int) Tuples((int A, long B) t, (byte, (double, short)) nested)
    {
        var (first, (_, third)) = nested;
        (t.A, t.B) = ((int)t.B, t.A);
        return t == (1, 2) ? default : (t.A + first, third + t.CompareTo((3, 4)));
    }

    public static int OrderOfEffects(int[] a, int i)
    {
        a[i++] = i++ + a[i] + (i = 1) + (a[0] += a[i]--);
        return i > 0
            ? a[i] > 2
                ? i
                : -i
            : i + (a[0] > 0 ? 1 : 2);
    }

    public static int Enumerator(int n)
    {
        int total = 0;
        foreach (int even in new Evens(n))
            total += even;
        return total;
    }

    public static int Asserts(int n)
    {
        System.Diagnostics.Debug.Assert(n < 100);
        System.Diagnostics.Debug.Assert(n < 100, "n is small");
        System.Diagnostics.Debug.Assert(n < 100, $"{n} is small");
        return n;
    }

    static string Name(int n) =>
        n switch
        {
            0 => "zero",
            1 => "one",
            2 => "two",
            3 => "three",
            4 => "four",
            5 => "five",
            6 => "six",
            < 0 => null,
            _ => "many",
        };

    static bool IsEven(int n) => n == 0 || IsOdd(n - 1);

    static bool IsOdd(int n) => n != 0 && IsEven(n - 1);

    static int A(int m, int n) =>
        m == 0 ? n + 1
        : n == 0 ? A(m - 1, 1)
        : A(m - 1, A(m, n - 1));

    struct Evens(int limit)
    {
        public int Current { get; private set; } = -2;

        public Evens GetEnumerator() => this;

        public bool MoveNext() => (Current += 2) < limit;
    }
}

public record struct Point(int X, int Y);

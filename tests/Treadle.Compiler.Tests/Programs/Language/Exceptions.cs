public static class ExceptionKernels
{
    public static void WritesUntilTheFault(int[] a, int n)
    {
        for (int i = 0; i < n * 4; i++)
            a[i] = i;
    }

    public static int Message(int n) => n > 4 ? throw new InvalidOperationException("Too many \u00e9l\u00e9ments.") : n;

    public static int NamedArgument(int n) =>
        n > 4 ? throw new ArgumentOutOfRangeException(nameof(n), "At most 4.")
        : n < 2 ? throw new ArgumentException()
        : n;

    public static int OwnType(int n) => n > 4 ? throw new SolverException("Diverged.", 42) : n;

    public static int ChosenException(int n) =>
        n > 4 ? throw (n > 6 ? new FormatException("a") : (Exception)new NotImplementedException()) : n;

    public static int NoArmMatches(int n) =>
        n switch
        {
            1 => 2,
            2 => 3,
            3 => 5,
        };

    public static int NoEnumArmMatches(DayOfWeek day) =>
        day switch
        {
            DayOfWeek.Monday => 2,
            DayOfWeek.Tuesday => 3,
        };

    public static int Unreachable(int n) => n < 5 ? n : throw new System.Diagnostics.UnreachableException();

    public static int Helper(int n)
    {
        Require(n < 7, "Below seven.");
        Require(n > 1, "Above one.");
        return n;
    }

    public static int Guards(int[] a, int n)
    {
        ArgumentNullException.ThrowIfNull(a);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(n, 15);
        ArgumentOutOfRangeException.ThrowIfEqual(n, 3);
        ArgumentOutOfRangeException.ThrowIfLessThan(a.Length, n);
        return a[n - 1];
    }

    public static int Finally(Span<int> log, int i, int n)
    {
        try
        {
            log[0] = 1;
            if (n == 2)
                return 5;
            log[1] = 10 / (n - 3) + log[i * 4];
            if (n == 4)
                throw new InvalidOperationException("Four.");
        }
        finally
        {
            log[2] = n;
        }
        return log[1];
    }

    public static int NestedFinally(Span<int> log, int n, int m)
    {
        int steps = 0;
        for (int i = 0; i < n; i++)
        {
            try
            {
                try
                {
                    if (i == 1)
                        continue;
                    if (i == m)
                        goto done;
                    if (i + m == 9)
                        break;
                    steps += Divide(100, i - 6);
                }
                finally
                {
                    try
                    {
                        log[i] = steps++;
                    }
                    finally
                    {
                        steps += Divide(7, m - 5);
                    }
                }
            }
            finally
            {
                log[0] += steps;
            }
        }
        steps = -steps;
        done:
        return steps;
    }

    public static int Using(ref int open, int n)
    {
        using var outer = new Scope(ref open);
        using (new Scope(ref open))
            return Divide(open, n - 2);
    }

    public static int UsingThroughAnInterface(int[] log, int n)
    {
        using (var counter = new Counter(log))
            return Divide(n, n - 2);
    }

    public static int UnwindsThroughRecursion(Span<int> log, int n)
    {
        try
        {
            return n <= 0 ? 1 / log[1] : UnwindsThroughRecursion(log, n - 1) + 1;
        }
        finally
        {
            log[0] += n;
        }
    }

    public static int ThrowsNull() => throw null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    static int Divide(int a, int b) => a / b;

    static void Require(bool condition, string message)
    {
        if (!condition)
            throw new ArgumentException(message);
    }

    ref struct Scope
    {
        ref int open;

        public Scope(ref int open)
        {
            this.open = ref open;
            open++;
        }

        public void Dispose() => open *= 3;
    }

    readonly struct Counter(int[] log) : IDisposable
    {
        public void Dispose() => log[0]++;
    }
}

public class SolverException(string message, int step) : Exception($"{message} At step {step}.");

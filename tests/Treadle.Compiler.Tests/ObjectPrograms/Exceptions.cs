using System.Text;

public class Problem(string message, int code, Exception inner = null) : Exception(message, inner)
{
    public int Code => code;
}

public sealed class Resource(StringBuilder log, string name) : IDisposable
{
    public void Dispose() => log.Append($"~{name}");
}

public static class ExceptionKernels
{
    static string Try(Action action)
    {
        try
        {
            action();
            return "fine";
        }
        catch (Exception exception)
        {
            return $"{exception.GetType().Name}: {exception.Message}";
        }
    }

    static int Fail(int n) =>
        n switch
        {
            0 => 1 / n,
            1 => ((int[])null).Length,
            2 => (new int[1])[n],
            3 => checked(int.MaxValue + n),
            7 => throw new Problem($"problem {n}", n),
            _ => n,
        };

    static bool Log(StringBuilder log, string text, bool result)
    {
        log.Append(text);
        return result;
    }

    public static int Uncaught(int n) => Fail(n);

    public static string Messages(int n) => Try(() => Fail(n));

    public static int Clauses(int n)
    {
        try
        {
            return Fail(n);
        }
        catch (DivideByZeroException)
        {
            return -1;
        }
        catch (ArithmeticException)
        {
            return -2;
        }
        catch (Problem problem)
        {
            return -problem.Code;
        }
        catch (NullReferenceException)
        {
            throw new Problem("not for the next clause", 0);
        }
        catch
        {
            return -9;
        }
    }

    public static string Rethrows(int n)
    {
        Exception first = null;
        try
        {
            try
            {
                Fail(n);
            }
            catch (Exception exception)
            {
                first = exception;
                exception = null;
                if (n % 2 == 0)
                    throw;
                throw new Problem("outer", 1, first);
            }
        }
        catch (Exception exception)
        {
            return $"{exception == first} {exception.InnerException?.GetType().Name}";
        }
        return "none";
    }

    public static string FiltersComeBeforeFinally(int n)
    {
        var log = new StringBuilder();
        int state = 0;
        void Inner()
        {
            using var resource = new Resource(log, "inner");
            try
            {
                Fail(n);
            }
            catch (OverflowException) when (Log(log, "[overflow]", false))
            {
                log.Append("never");
            }
            finally
            {
                state = 1;
            }
        }

        try
        {
            using var resource = new Resource(log, "outer");
            try
            {
                Inner();
            }
            catch (Exception exception) when (Log(log, $"[state {state}]", exception is Problem))
            {
                log.Append("problem");
            }
            catch (NullReferenceException)
            {
                log.Append("null");
            }
        }
        catch (Exception) when (Log(log, $"[last {state++}]", true))
        {
            log.Append($"caught {state}");
        }
        return log.ToString();
    }

    public static string FiltersThatThrow(int n)
    {
        var log = new StringBuilder();
        try
        {
            try
            {
                try
                {
                    throw new Problem("first", n);
                }
                finally
                {
                    log.Append(Try(() => Fail(n + 1)));
                }
            }
            catch (Problem problem) when (Fail(problem.Code) > 0)
            {
                log.Append("inner");
            }
        }
        catch (Exception exception)
        {
            log.Append(exception.Message);
        }
        return log.ToString();
    }

    public static string FinallyReplaces(int n) =>
        Try(() =>
        {
            try
            {
                throw new Problem("first", 1);
            }
            finally
            {
                Fail(n);
            }
        });

    public static int InLoops(int n)
    {
        int sum = 0;
        for (int i = 0; i < n; i++)
        {
            try
            {
                if (i == 5)
                    continue;
                sum += Fail(i);
                if (i == 12)
                    break;
            }
            catch (Exception exception) when (exception is not Problem)
            {
                sum += 100;
            }
            catch
            {
                goto end;
            }
            finally
            {
                sum *= 2;
            }
        }
        end:
        return sum;
    }

    public static string OfTheFramework(int n) =>
        string.Join(
            "\n",
            Try(() => _ = new List<int>()[n]),
            Try(() => _ = new Dictionary<string, int>()["key" + n]),
            Try(() => _ = new Dictionary<int, int> { { n, 1 }, { 2, 2 } }),
            Try(() => new int[0].First()),
            Try(() => new Stack<int>().Pop()),
            Try(() => int.Parse("x" + n)),
            Try(() => byte.Parse("300")),
            Try(() => "abc".Substring(n)),
            Try(() => "abc".AsSpan(n)),
            Try(() => ArgumentOutOfRangeException.ThrowIfGreaterThan(n, 2)),
            Try(() => ArgumentNullException.ThrowIfNull((object)null, "name")),
            Try(() => _ = ((int?)null).Value),
            Try(() =>
            {
                var list = new List<int> { 1 };
                foreach (int item in list)
                    list.Add(item);
            }),
            Try(() => Array.Sort(new[] { 2, 1 }, (a, b) => Fail(7 * n))),
            Try(() =>
                _ = n switch
                {
                    1 => 0,
                }
            ),
            Try(() => throw null),
            Try(() => throw new ArgumentException("bad", nameof(n))),
            Try(() => throw new AggregateException(new Problem("a", 1), new Exception())),
            Try(() => _ = new Lazy<int>(() => Fail(n)).Value)
        );
}

public static unsafe class CornerKernels
{
    // The filter can never run, so the variables that it shares stop being needed in memory only very late.
    public static int Locals_of_a_filter_that_folds_away_stay_alive(int n)
    {
        var kept = new List<int> { n };
        object tested = new List<long>();
        if (tested is IDisposable || tested.GetType() == typeof(string))
        {
            try
            {
                n /= kept[1];
            }
            catch (Exception) when (kept.Count > n)
            {
                n = 0;
            }
        }

        return new string('x', n + 1).Length + new int[n].Length + kept[0];
    }

    public static string Empty_stackalloc_and_null_pointers(int n)
    {
        byte* none = stackalloc byte[n - n];
        int* nowhere = null;
        try
        {
            return $"{new Span<byte>(none, 0).Length} {*nowhere}";
        }
        catch (NullReferenceException)
        {
            return "null";
        }
    }

    // Both properties are named Current, and only the base's implements IEnumerator.
    public static string An_interface_method_is_found_by_its_result_too(int n) =>
        $"{((System.Collections.IEnumerator)new Typed()).Current}";

    class Untyped : System.Collections.IEnumerator
    {
        public object Current => "base";

        public bool MoveNext() => false;

        public void Reset() { }
    }

    sealed class Typed : Untyped, IEnumerator<long>
    {
        public new long Current => 5;

        public void Dispose() { }
    }

    public static int Deep_arrays_of_arrays_as_generic_arguments(int n) =>
        new List<int[][][][][][][][][][][][][][]> { new int[n][][][][][][][][][][][][][] }[0].Length;
}

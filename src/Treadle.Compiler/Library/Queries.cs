using System.Numerics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Library;

/// <summary>Stand-ins for the methods of LINQ that take or make an array, and take no lambda.</summary>
internal static class Queries
{
    public static T Sum<T>(T[] array)
        where T : INumber<T> =>
        typeof(T) == typeof(float)
            ? T.CreateTruncating(Total<T, double>(Arrays.All(array)))
            : Total<T, T>(Arrays.All(array));

    public static double Average<T>(T[] array)
        where T : INumber<T>
    {
        Span<T> all = NotEmpty(array);
        return (typeof(T) == typeof(float) || typeof(T) == typeof(double) ? Total<T, double>(all) : Total<T, long>(all))
            / all.Length;
    }

    // To LINQ, NaN is less than any number.
    public static T Min<T>(T[] array)
        where T : INumber<T>
    {
        T least = NotEmpty(array)[0];
        foreach (T item in array)
        {
            least = item < least || T.IsNaN(item) ? item : least;
        }

        return least;
    }

    public static T Max<T>(T[] array)
        where T : INumber<T>
    {
        T most = NotEmpty(array)[0];
        foreach (T item in array)
        {
            most = item > most || T.IsNaN(most) ? item : most;
        }

        return most;
    }

    public static T First<T>(T[] array) => NotEmpty(array)[0];

    public static T Last<T>(T[] array) => NotEmpty(array)[^1];

    public static T? FirstOrDefault<T>(T[] array) => Any(array) ? array[0] : default;

    public static T? LastOrDefault<T>(T[] array) => Any(array) ? array[^1] : default;

    public static bool Any<T>(T[] array) => Count(array) > 0;

    public static int Count<T>(T[] array) => Arrays.All(array).Length;

    public static T[] ToArray<T>(T[] array) => Arrays.Slice(array, ..);

    public static int[] Range(int start, int count)
    {
        Machine.FailIf(count < 0 || (long)start + count - 1 > int.MaxValue, FaultCode.ArgumentOutOfRange);
        int[] numbers = new int[count];
        for (int i = 0; i < count; i++)
        {
            numbers[i] = start + i;
        }

        return numbers;
    }

    public static T[] Repeat<T>(T element, int count)
    {
        Machine.FailIf(count < 0, FaultCode.ArgumentOutOfRange);
        var copies = new T[count];
        Arrays.All(copies).Fill(element);
        return copies;
    }

    private static Span<T> NotEmpty<T>(T[] array)
    {
        Machine.FailIf(Arrays.All(array).IsEmpty, FaultCode.InvalidOperation);
        return array;
    }

    private static TSum Total<T, TSum>(Span<T> items)
        where T : INumber<T>
        where TSum : INumber<TSum>
    {
        TSum sum = TSum.Zero;
        foreach (T item in items)
        {
            sum = checked(sum + TSum.CreateTruncating(item));
        }

        return sum;
    }
}

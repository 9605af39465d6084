using System.Numerics;
using Treadle;

namespace NpmLibrary;

/// <summary>A point in the plane.</summary>
public record struct Point(float X, float Y);

public record struct Sample(byte Level, double Weight, bool IsSet);

public enum Rounding
{
    Down,
    Up = 5,
}

public record struct Bucket(long Total, int[] Items);

public sealed class Link
{
    public int Visits { get; set; }

    public Link? Next { get; set; }
}

public static class Kernels
{
    private static readonly uint[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(n => Enumerable.Range(0, 8).Aggregate((uint)n, (c, _) => (c & 1) * 0xEDB88320 ^ (c >> 1))),
    ];
    private static readonly int[,] Grid =
    {
        { 1, 2, 3 },
        { 4, 5, 6 },
    };
    private static readonly Sample[][] Samples =
    [
        [new(1, 0.5, true)],
        [new(2, 1.5, false), new(3, 2.5, true)],
    ];
    private static int counter = 10;

    internal static int Offset { get; set; }

    /// <summary>Adds up <paramref name="values"/>, which may hold */ anything.</summary>
    /// <param name="values">The numbers.</param>
    /// <returns>Their total.</returns>
    [Kernel]
    public static double Sum(ReadOnlySpan<double> values)
    {
        double total = 0;
        foreach (double value in values)
        {
            total += value;
        }

        return total;
    }

    [Kernel]
    public static long Sum(ReadOnlySpan<int> values, long start = 100)
    {
        foreach (int value in values)
        {
            start += value;
        }

        return start;
    }

    [Kernel]
    public static void Scale(ReadOnlySpan<float> source, Span<float> target, float factor = 2)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = source[i] * factor;
        }
    }

    [Kernel]
    public static uint Crc32(ReadOnlySpan<byte> bytes)
    {
        uint crc = ~0u;
        foreach (byte next in bytes)
        {
            crc = CrcTable[(byte)(crc ^ next)] ^ (crc >> 8);
        }

        return ~crc;
    }

    [Kernel]
    public static double FromTables(int row, int column) => Grid[row, column] + Samples[row][^1].Weight;

    [Kernel]
    public static int Next() => ++counter;

    [Kernel]
    public static void SetOffset(int offset) => Offset = offset;

    [Kernel]
    public static Point Move(Span<Point> points, in Point by)
    {
        foreach (ref Point point in points)
        {
            point = new(point.X + by.X, point.Y + by.Y);
        }

        return points[^1];
    }

    [Kernel]
    public static bool TryDivide(int dividend, int divisor, out int quotient, ref ulong calls)
    {
        calls++;
        quotient = divisor == 0 ? 0 : dividend / divisor;
        return divisor != 0;
    }

    [Kernel]
    public static int[] Squares(int count)
    {
        if (count > 50_000_000)
        {
            throw new ArgumentOutOfRangeException(nameof(count), "That is too many.");
        }

        int[] squares = new int[count];
        for (int i = 0; i < count; i++)
        {
            squares[i] = i * i;
        }

        return squares;
    }

    [Kernel]
    public static void Transpose(int[][] rows) => (rows[0][1], rows[1][0]) = (rows[1][0], rows[0][1]);

    [Kernel]
    public static void AddUp(Bucket[] buckets)
    {
        foreach (ref Bucket bucket in buckets.AsSpan())
        {
            bucket.Total += bucket.Items.Sum();
        }
    }

    [Kernel]
    public static void Walk(Link? link, int steps)
    {
        for (; link is not null && steps > 0; link = link.Next, steps--)
        {
            link.Visits++;
        }
    }

    [Kernel]
    public static float Length(Vector2 vector) => vector.Length();

    [Kernel]
    public static float Length(Vector3 vector) => vector.Length();

    [Kernel]
    public static int Default(int value) => value + 1;

    [Kernel]
    public static int Default(uint value) => (int)(value >> 1);

    [Kernel]
    public static int Letters(ReadOnlySpan<char> text, string? more) => text.Length + text[0] + (more?.Length ?? -1);

    [Kernel]
    public static float Delete(Vector3 vector, Rounding rounding, int? extra) =>
        vector.Length() + (int)rounding + (extra ?? -1);

    [Kernel]
    public static T Twice<T>(T value)
        where T : IAdditionOperators<T, T, T> => value + value;

    [Kernel]
    internal static int Hidden() => 1;
}

using System.Numerics;
using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Treadle;

namespace NpmLibrary;

/// <summary>A sale.</summary>
/// <param name="Item">What was sold.</param>
public sealed record Sale(string Item, decimal Price, DateTimeOffset When, int Count = 1)
{
    public string? Note { get; init; } = "none";

    public List<Sale> Parts { get; init; } = [];
}

public sealed record Report(
    Dictionary<string, int> Counts,
    decimal Total,
    Sale? Latest,
    (long Items, double[] Prices) Summary
);

public sealed class Basket
{
    public List<string> Items { get; } = ["bag"];

    public Dictionary<string, int> Counts { get; } = [];

    public int[] Corner { get; } = new int[2];

    public int Version { get; private set; }

    public List<int> Lengths => [.. Items.Select(item => item.Length)];
}

public sealed record Wrapping(string Ribbon = "red")
{
    public List<string> Colours { get; } = [.. Ribbon.Split(' ')];
}

public sealed class LedgerException(string message, Exception inner) : Exception(message, inner);

[NpmExport]
[SupportedOSPlatform("browser")]
public static partial class Workers
{
    /// <summary>Sums up sales.</summary>
    public static Report Summarize(IReadOnlyList<Sale> sales) =>
        new(
            sales.GroupBy(sale => sale.Item).ToDictionary(same => same.Key, same => same.Sum(sale => sale.Count)),
            sales.Sum(sale => sale.Price * sale.Count),
            sales.MaxBy(sale => sale.When),
            (sales.Count, [.. sales.Select(sale => (double)sale.Price)])
        );

    public static async Task<string> Greet(string name, string greeting = "Hello")
    {
        await Task.Delay(1);
        return Shout($"{greeting}, {name}");
    }

    public static Basket Echo(Basket basket) => basket;

    public static KeyValuePair<string, BigInteger> Square(BigInteger value) => new("square", value * value);

    public static string Wrap(string gift) => gift;

    public static string Wrap(string gift, Wrapping wrapping) => $"{gift} in {string.Join(' ', wrapping.Colours)}";

    public static void Fail() =>
        throw new LedgerException("The books do not balance.", new FormatException("A bad number."));

    public static void Crash() => Environment.FailFast("On purpose.");

    public static async Task Exit()
    {
        await Task.Delay(1);
        Environment.Exit(0);
    }

    public static void CountForever(bool looks, IProgress<int> progress, CancellationToken token)
    {
        progress.Report(1);
        while (!looks || !token.IsCancellationRequested) { }
    }

    // The same methods on .NET give the answers that the translated ones must match.
    public static uint Crc32OnDotnet(ReadOnlySpan<byte> bytes) => Kernels.Crc32(bytes);

    public static Task<float[]> SmoothOnDotnet(float[] values, int passes, IProgress<int> progress) =>
        Loops.Smooth(values, passes, progress);

    public static Task<long[]> EdgesOnDotnet(int a, long b, double c) => Loops.Edges(a, b, c);

    public static Task<string> DescribeOnDotnet(double real, int whole) => Loops.Describe(real, whole);

    public static Task<long[]> EverydayOnDotnet(int[] numbers, Window window) => Loops.Everyday(numbers, window);

    public static Task ThrowOnDotnet(int way) => Loops.Throw(way);

    [JSImport("shout", "js/shout.js")]
    private static partial string Shout(string text);
}

public abstract class Counter(int start)
{
    public int Total { get; protected set; } = start;
}

/// <summary>Keeps a running total.</summary>
[NpmExport]
public sealed class Tally(int start) : Counter(start)
{
    public int Add(int amount) => Total += amount;

    public async Task AddLater(int milliseconds, CancellationToken token)
    {
        await Task.Delay(milliseconds, token);
        Total++;
    }
}

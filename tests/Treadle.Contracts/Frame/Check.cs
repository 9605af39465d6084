using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Treadle.Contracts;

/// <summary>Assertions that survive trimming. A failure quotes the expression, since a published app has no line numbers.</summary>
public static class Check
{
    public static void True(
        [DoesNotReturnIf(false)] bool condition,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    )
    {
        if (!condition)
        {
            throw new CheckFailedException($"Not true: {what}");
        }
    }

    public static void Equal<T>(T expected, T actual, [CallerArgumentExpression(nameof(actual))] string what = "")
    {
        if (!EqualityComparer<T>.Default.Equals(expected, actual))
        {
            throw new CheckFailedException($"{what} is <{actual}>, not <{expected}>.");
        }
    }

    public static void SequenceEqual<T>(
        IEnumerable<T> expected,
        IEnumerable<T> actual,
        [CallerArgumentExpression(nameof(actual))] string what = ""
    )
    {
        T[] wanted = [.. expected],
            found = [.. actual];
        int same = wanted.AsSpan().CommonPrefixLength(found);
        if (same != wanted.Length || same != found.Length)
        {
            string Rest(T[] items) => $"[{string.Join(", ", items.Skip(same).Take(8))}] of {items.Length} items";
            throw new CheckFailedException($"From index {same}, {what} is {Rest(found)}, not {Rest(wanted)}.");
        }
    }

    public static void Contains(string part, string? text, [CallerArgumentExpression(nameof(text))] string what = "") =>
        True(text?.Contains(part, StringComparison.Ordinal) == true, $"{what} contains <{part}>. It is <{text}>.");

    /// <summary>Returns the exception, which may be of a derived type.</summary>
    public static T Throws<T>(Action action, [CallerArgumentExpression(nameof(action))] string what = "")
        where T : Exception =>
        ThrowsAsync<T>(
                () =>
                {
                    action();
                    return Task.CompletedTask;
                },
                what
            )
            .GetAwaiter()
            .GetResult();

    /// <inheritdoc cref="Throws"/>
    public static async Task<T> ThrowsAsync<T>(
        Func<Task> action,
        [CallerArgumentExpression(nameof(action))] string what = ""
    )
        where T : Exception
    {
        try
        {
            await action();
        }
        catch (Exception error)
        {
            return error as T
                ?? throw new CheckFailedException($"{what} threw {error.GetType().Name}, not {typeof(T).Name}.", error);
        }

        throw new CheckFailedException($"{what} did not throw {typeof(T).Name}.");
    }

    /// <summary>Waits until the condition holds, for up to 30 s.</summary>
    public static async Task EventuallyAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string what = ""
    )
    {
        for (long deadline = Environment.TickCount64 + 30_000; !condition(); await Task.Delay(5))
        {
            True(Environment.TickCount64 < deadline, what);
        }
    }

    [DoesNotReturn]
    public static void Skip(string reason) => throw new CaseSkippedException(reason);
}

public sealed class CheckFailedException(string message, Exception? inner = null) : Exception(message, inner);

public sealed class CaseSkippedException(string reason) : Exception(reason);

using System.Diagnostics.CodeAnalysis;
using Treadle.Workers.Calls;
using Treadle.Workers.Scripts;

namespace Treadle;

public sealed partial class WorkerPool
{
    /// <summary>Runs a lambda or a method in a worker, on copies of what it captures.</summary>
    /// <param name="function">What to run.</param>
    /// <param name="cancellationToken">
    /// Removes a queued call. A running one has its captured tokens cancelled, and loses its worker after the grace
    /// period.
    /// </param>
    public Task<TResult> RunAsync<TResult>(Func<TResult> function, CancellationToken cancellationToken = default) =>
        caller.Local.Call<None, TResult>(function, Shape.Sync, null, cancellationToken);

    /// <inheritdoc cref="RunAsync{TResult}(Func{TResult}, CancellationToken)"/>
    public Task<TResult> RunAsync<TResult>(
        Func<Task<TResult>> function,
        CancellationToken cancellationToken = default
    ) => caller.Local.Call<None, TResult>(function, Shape.Async, null, cancellationToken);

    /// <inheritdoc cref="RunAsync{TResult}(Func{TResult}, CancellationToken)"/>
    public Task RunAsync(Action function, CancellationToken cancellationToken = default) =>
        caller.Local.Call<None, None>(function, Shape.Void, null, cancellationToken);

    /// <inheritdoc cref="RunAsync{TResult}(Func{TResult}, CancellationToken)"/>
    public Task RunAsync(Func<Task> function, CancellationToken cancellationToken = default) =>
        caller.Local.Call<None, None>(function, Shape.Async | Shape.Void, null, cancellationToken);

    /// <summary>
    /// Applies a function to every item, on all workers, and returns the results in order. Do not change the items
    /// meanwhile.
    /// </summary>
    public Task<TResult[]> MapAsync<TSource, TResult>(
        IEnumerable<TSource> source,
        Func<TSource, TResult> function,
        CancellationToken cancellationToken = default
    ) => Map<TSource, TResult>(source, function, Shape.TakesArgument, cancellationToken);

    /// <inheritdoc cref="MapAsync{TSource, TResult}(IEnumerable{TSource}, Func{TSource, TResult}, CancellationToken)"/>
    public Task<TResult[]> MapAsync<TSource, TResult>(
        IEnumerable<TSource> source,
        Func<TSource, Task<TResult>> function,
        CancellationToken cancellationToken = default
    ) => Map<TSource, TResult>(source, function, Shape.TakesArgument | Shape.Async, cancellationToken);

    /// <summary>
    /// Enumerates a sequence in a worker, at most 16 items ahead of the consumer. Captures are copied when the
    /// enumeration begins.
    /// </summary>
    public IAsyncEnumerable<T> StreamAsync<T>(
        Func<IAsyncEnumerable<T>> function,
        CancellationToken cancellationToken = default
    ) => Streaming<T>.RunAsync(caller.Local, Checked(function, Shape.Sync), cancellationToken);

    /// <inheritdoc cref="StreamAsync{T}(Func{IAsyncEnumerable{T}}, CancellationToken)"/>
    public IAsyncEnumerable<T> StreamAsync<T>(
        Func<IEnumerable<T>> function,
        CancellationToken cancellationToken = default
    ) => Streaming<T>.RunAsync(caller.Local, Checked(function, Shape.Sync), cancellationToken);

    /// <summary>
    /// Creates an object that stays in one worker. Tokens and progress sinks that the factory captures stay live as
    /// long as it does.
    /// </summary>
    public Task<Remote<T>> CreateAsync<T>(Func<T> function, CancellationToken cancellationToken = default) =>
        Remote<T>.CreateAsync(caller.Local, Checked(function, Shape.Sync), cancellationToken);

    /// <inheritdoc cref="CreateAsync{T}(Func{T}, CancellationToken)"/>
    public Task<Remote<T>> CreateAsync<T>(Func<Task<T>> function, CancellationToken cancellationToken = default) =>
        Remote<T>.CreateAsync(caller.Local, Checked(function, Shape.Async), cancellationToken);

    /// <summary>
    /// Calls a function of a JavaScript module in a worker, and awaits its result. Only in a browser.
    /// </summary>
    /// <param name="moduleUrl">Relative to the page's base.</param>
    /// <param name="functionName">The name of an export.</param>
    /// <param name="arguments">
    /// Primitives, strings, arrays, lists, dictionaries with string keys, and objects made of those.
    /// </param>
    /// <param name="cancellationToken">
    /// Removes a queued call. A running one loses its worker after the grace period.
    /// </param>
    public Task<TResult> RunJavaScriptAsync<[DynamicallyAccessedMembers(ScriptResult.Kept)] TResult>(
        string moduleUrl,
        string functionName,
        object?[]? arguments = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(moduleUrl);
        ArgumentException.ThrowIfNullOrEmpty(functionName);
        return ScriptJob<TResult>.Start(caller.Local, moduleUrl, functionName, arguments, cancellationToken);
    }

    /// <summary>
    /// Calls a function given as source text, such as <c>(a, b) => a + b</c>. The Content-Security-Policy must allow
    /// <c>'unsafe-eval'</c>.
    /// </summary>
    public Task<TResult> EvaluateJavaScriptAsync<[DynamicallyAccessedMembers(ScriptResult.Kept)] TResult>(
        string source,
        object?[]? arguments = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(source);
        return ScriptJob<TResult>.Start(caller.Local, null, source, arguments, cancellationToken);
    }

    private static Function Checked(Delegate function, Shape shape) =>
        new(function ?? throw new ArgumentNullException(nameof(function)), shape);

    private Task<TResult[]> Map<TSource, TResult>(
        IEnumerable<TSource> source,
        Delegate function,
        Shape shape,
        CancellationToken token
    )
    {
        ArgumentNullException.ThrowIfNull(source);
        return new Mapping<TSource, TResult>(caller.Local, [.. new List<TSource>(source)], token).RunAsync(
            Checked(function, shape)
        );
    }
}

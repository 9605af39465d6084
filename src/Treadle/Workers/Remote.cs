using Treadle.Workers.Calls;

namespace Treadle;

/// <summary>
/// An object that lives in one worker. Its calls run one at a time, in the order in which they were made.
/// </summary>
public sealed class Remote<T> : IAsyncDisposable
{
    private readonly Caller caller;
    private readonly Resident resident;

    private Remote(Caller caller, Resident resident) => (this.caller, this.resident) = (caller, resident);

    /// <summary>
    /// Completes, with the reason, if the worker is lost: it crashed, a call on it would not stop, or the pool was
    /// disposed of. The object is then gone for good, and every call throws that reason.
    /// </summary>
    public Task<Exception> Lost => resident.Lost;

    /// <summary>The same object, for calls with a timeout that counts from when each starts to run.</summary>
    public Remote<T> With(TimeSpan timeout) =>
        new(caller.With(null, WorkerPoolOptions.CheckTimeout(timeout, nameof(timeout))), resident);

    /// <summary>Runs a lambda on the object, in its worker.</summary>
    /// <param name="function">What to run. What it captures and returns is copied.</param>
    /// <param name="cancellationToken">
    /// Removes a queued call. A running one that does not stop within the grace period costs the worker, and the object
    /// with it.
    /// </param>
    public Task<TResult> RunAsync<TResult>(Func<T, TResult> function, CancellationToken cancellationToken = default) =>
        Call<TResult>(function, Shape.Sync, cancellationToken);

    /// <inheritdoc cref="RunAsync{TResult}(Func{T, TResult}, CancellationToken)"/>
    public Task<TResult> RunAsync<TResult>(
        Func<T, Task<TResult>> function,
        CancellationToken cancellationToken = default
    ) => Call<TResult>(function, Shape.Async, cancellationToken);

    /// <inheritdoc cref="RunAsync{TResult}(Func{T, TResult}, CancellationToken)"/>
    public Task RunAsync(Action<T> function, CancellationToken cancellationToken = default) =>
        Call<None>(function, Shape.Void, cancellationToken);

    /// <inheritdoc cref="RunAsync{TResult}(Func{T, TResult}, CancellationToken)"/>
    public Task RunAsync(Func<T, Task> function, CancellationToken cancellationToken = default) =>
        Call<None>(function, Shape.Async | Shape.Void, cancellationToken);

    /// <summary>Waits for earlier calls, then lets the object go, disposing of it if it is disposable.</summary>
    public ValueTask DisposeAsync() => new(resident.DisposeAsync());

    internal static async Task<Remote<T>> CreateAsync(Caller caller, Function factory, CancellationToken token)
    {
        var resident = new Resident(caller);
        await resident.CreateAsync(new CreateOperation<T>(factory, resident.Id), token).ConfigureAwait(false);

        // The timeout was for the factory.
        return new(caller.With(null, int.MaxValue), resident);
    }

    private Task<TResult> Call<TResult>(Delegate function, Shape shape, CancellationToken token) =>
        resident.IsDisposed
            ? Task.FromException<TResult>(new ObjectDisposedException($"Remote<{typeof(T).Name}>"))
            : caller.Call<T, TResult>(function, shape | Shape.TakesArgument, resident, token);
}

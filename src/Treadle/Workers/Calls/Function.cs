using System.Runtime.CompilerServices;

namespace Treadle.Workers.Calls;

/// <summary>
/// Which overload took a delegate, since its type alone cannot say whether a returned task is to be awaited.
/// </summary>
[Flags]
internal enum Shape
{
    Sync = 0,
    Async = 1,
    Void = 2,
    TakesArgument = 4,
}

/// <summary>The argument or result of a function that has none.</summary>
internal readonly struct None;

/// <summary>A user's delegate on its way to a worker; see <see cref="FunctionCodec"/>.</summary>
internal readonly struct Function(Delegate body, Shape shape)
{
    public readonly Delegate Body = body;
    public readonly Shape Shape = shape;

    public TResult Invoke<TArgument, TResult>(TArgument argument)
    {
        switch (Shape)
        {
            case Shape.Sync:
                return Unsafe.As<Func<TResult>>(Body)();
            case Shape.TakesArgument:
                return Unsafe.As<Func<TArgument, TResult>>(Body)(argument);
            case Shape.Void:
                Unsafe.As<Action>(Body)();
                return default!;
            default:
                Unsafe.As<Action<TArgument>>(Body)(argument);
                return default!;
        }
    }

    public ValueTask<TResult> InvokeAsync<TArgument, TResult>(TArgument argument) =>
        (Shape & Shape.Async) == 0
            ? new(Invoke<TArgument, TResult>(argument))
            : AwaitAsync<TArgument, TResult>(argument);

    private async ValueTask<TResult> AwaitAsync<TArgument, TResult>(TArgument argument)
    {
        Task task = (
            (Shape & Shape.TakesArgument) == 0
                ? Unsafe.As<Func<Task>>(Body)()
                : Unsafe.As<Func<TArgument, Task>>(Body)(argument)
        ) ?? throw new InvalidOperationException("The function returned null instead of a task.");
        await task.ConfigureAwait(false);
        return (Shape & Shape.Void) == 0 ? ((Task<TResult>)task).Result : default!;
    }
}

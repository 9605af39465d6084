using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>A request. It is copied to a worker like any other object, and runs there.</summary>
internal abstract class Operation
{
    /// <summary>The number of the pool's <see cref="ServiceSetup"/>, or 0.</summary>
    public int ServicesId;

    public abstract ValueTask<Packet> RunAsync(WorkerHost host);
}

internal static class Reply
{
    public const int Returned = 0,
        Threw = 1;

    public static Packet Return<T>(T result) => Write(Returned, result);

    public static Packet Throw(Exception error)
    {
        try
        {
            return Write(Threw, error);
        }
        catch (Exception)
        {
            return Write<Exception>(
                Threw,
                new WorkerException($"The call threw a {error.GetType()}, which could not be copied.")
            );
        }
    }

    private static Packet Write<T>(int outcome, T value)
    {
        var writer = new PacketWriter("result", PacketKind.Reply);
        writer.WriteInt(outcome);
        writer.Write(value);
        return writer.ToPacket();
    }
}

/// <param name="function">What to call.</param>
/// <param name="resident">The number of the remote object to pass, or 0.</param>
internal sealed class CallOperation<TArgument, TResult>(Function function, int resident) : Operation
{
    public override ValueTask<Packet> RunAsync(WorkerHost host)
    {
        TArgument argument = resident == 0 ? default! : (TArgument)host.Fetch(resident)!;
        return (function.Shape & Shape.Async) == 0
            ? new(Reply.Return(function.Invoke<TArgument, TResult>(argument)))
            : AwaitAsync(argument);
    }

    private async ValueTask<Packet> AwaitAsync(TArgument argument) =>
        Reply.Return(await function.InvokeAsync<TArgument, TResult>(argument).ConfigureAwait(false));
}

internal sealed class CreateOperation<T>(Function factory, int resident) : Operation
{
    public override async ValueTask<Packet> RunAsync(WorkerHost host)
    {
        host.Store(resident, await factory.InvokeAsync<None, T>(default).ConfigureAwait(false));
        host.Residents.Add(resident);
        return Reply.Return<None>(default);
    }
}

internal sealed class DisposeOperation(int resident) : Operation
{
    public override async ValueTask<Packet> RunAsync(WorkerHost host)
    {
        object? value = host.Remove(resident);
        host.Residents.Remove(resident);
        if (value is IAsyncDisposable disposable)
        {
            await disposable.DisposeAsync().ConfigureAwait(false);
        }
        else
        {
            (value as IDisposable)?.Dispose();
        }

        return Reply.Return<None>(default);
    }
}

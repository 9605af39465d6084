using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Treadle.Dom;

/// <summary>Events as tasks and sequences. Their readers always run after the dispatch, never inside it.</summary>
internal static class AwaitedEvents
{
    public static async Task<TArgs> NextAsync<TArgs>(
        DomTarget target,
        DomEvent<TArgs> domEvent,
        DomListenerOptions? options,
        CancellationToken token
    )
        where TArgs : DomEventArgs
    {
        token.ThrowIfCancellationRequested();
        var next = new TaskCompletionSource<TArgs>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var listener = Listen<TArgs>(
            target,
            domEvent,
            (options ?? DomListenerOptions.Default) with
            {
                Once = true,
            },
            next.SetResult,
            next.SetException
        );
        return await next.Task.WaitAsync(token);
    }

    public static async IAsyncEnumerable<TArgs> ReadAllAsync<TArgs>(
        DomTarget target,
        DomEvent<TArgs> domEvent,
        int capacity,
        DomListenerOptions? options,
        [EnumeratorCancellation] CancellationToken token
    )
        where TArgs : DomEventArgs
    {
        int dropped = 0;
        var buffer = Channel.CreateBounded<TArgs>(
            new BoundedChannelOptions(capacity) { FullMode = BoundedChannelFullMode.DropOldest },
            _ => dropped++
        );
        using var listener = Listen<TArgs>(
            target,
            domEvent,
            options,
            args => buffer.Writer.TryWrite(args),
            error => buffer.Writer.TryComplete(error)
        );
        while (
            (listener.IsActive || buffer.Reader.Count > 0 || buffer.Reader.Completion.IsFaulted)
            && await buffer.Reader.WaitToReadAsync(token)
        )
        {
            buffer.Reader.TryRead(out TArgs? args);
            (args!.Dropped, dropped) = (dropped, 0);
            yield return args;
        }
    }

    private static DomListener Listen<TArgs>(
        DomTarget target,
        DomEvent domEvent,
        DomListenerOptions? options,
        Action<TArgs> take,
        Action<Exception> fail
    )
        where TArgs : DomEventArgs =>
        new(
            target,
            domEvent,
            options,
            args =>
            {
                args.Keep();
                take((TArgs)args);
                return Task.CompletedTask;
            },
            fail
        );
}

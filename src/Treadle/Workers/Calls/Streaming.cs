using System.Runtime.CompilerServices;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>
/// The caller's end of a stream. The enumerator lives in a worker, and short jobs pull items from it while the buffer
/// has room. Between pulls the worker is free, so the consumer can make calls of its own even on a pool of one.
/// </summary>
internal sealed class Streaming<T>(Caller caller) : Resident(caller)
{
    private const int Capacity = 16;

    /// <summary>Items that have arrived. Also the lock for the fields below.</summary>
    private readonly List<T> buffer = [];

    private TaskCompletionSource? arrival;
    private Exception? unreadable;

    public static async IAsyncEnumerable<T> RunAsync(
        Caller caller,
        Function source,
        [EnumeratorCancellation] CancellationToken token
    )
    {
        var stream = new Streaming<T>(caller);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        var enumeration = new TokenAttachment(stop.Token);
        int grace = Backend.Milliseconds(caller.Backend.Options.GracePeriod);
        await stream
            .CreateAsync(new OpenOperation(source, stream.Id, enumeration.Id, grace), token, enumeration)
            .ConfigureAwait(false);
        Task<bool> pull = Task.FromResult(true);
        try
        {
            while (true)
            {
                token.ThrowIfCancellationRequested();

                // Look at the pull first: its items arrive before it ends.
                bool pulled = pull.IsCompleted;
                Task? arrival = stream.Take(out T item, out int waiting);
                if (pulled && pull.IsCompletedSuccessfully && pull.Result && waiting <= Capacity / 2)
                {
                    Job<bool> job = caller.NewJob<bool>(stop.Token);
                    (job.Pinned, job.Unlimited) = (stream.Worker, true);
                    (pull, pulled) = (
                        caller.Start(job, new PullOperation(stream.Id, Capacity - waiting), first: stream),
                        false
                    );
                }

                if (arrival is null)
                {
                    yield return item;
                }
                else if (!pulled)
                {
                    await Task.WhenAny(arrival, pull).ConfigureAwait(false);
                }
                else
                {
                    await pull.ConfigureAwait(false);
                    break;
                }
            }
        }
        finally
        {
            if (!pull.IsCompleted)
            {
                stop.Cancel();
            }

            // The disposal may be queued behind someone else's long call, and then goes on without us.
            Task disposal = stream.DisposeAsync();
            int patience = (int)Math.Min(grace + 2000L, int.MaxValue);
            await disposal
                .WaitAsync(TimeSpan.FromMilliseconds(patience), CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (disposal.IsCompleted)
            {
                await disposal.ConfigureAwait(false);
            }

            _ = pull.Exception;
        }
    }

    public override void Stop() => StopTokens();

    public override void Receive(WorkerLink worker, PacketReader reader)
    {
        TaskCompletionSource? waiter;
        lock (buffer)
        {
            try
            {
                if (unreadable is null)
                {
                    buffer.Add(reader.Read<T>());
                }
            }
            catch (Exception error)
            {
                unreadable = error;
            }

            (waiter, arrival) = (arrival, null);
        }

        waiter?.SetResult();
    }

    /// <summary>Takes the next item and returns null, or returns a task that ends when one arrives.</summary>
    private Task? Take(out T item, out int waiting)
    {
        lock (buffer)
        {
            if (buffer.Count == 0)
            {
                (item, waiting) = (unreadable is null ? default(T)! : throw unreadable, 0);
                return (
                    arrival ??= new(
                        OperatingSystem.IsBrowser() ? default : TaskCreationOptions.RunContinuationsAsynchronously
                    )
                ).Task;
            }

            (item, waiting) = (buffer[0], buffer.Count - 1);
            buffer.RemoveAt(0);
            return null;
        }
    }

    private sealed class OpenOperation(Function source, int resident, int tokenId, int grace) : Operation
    {
        public override ValueTask<Packet> RunAsync(WorkerHost host)
        {
            CancellationToken token = host.Token(tokenId);
            IAsyncEnumerable<T> items = source.Body is Func<IAsyncEnumerable<T>> open
                ? open()
                : Adapt(((Func<IEnumerable<T>>)source.Body)());
            host.Store(resident, new Producer(items.GetAsyncEnumerator(token), grace, token));
            host.Residents.Add(resident);
            return new(Reply.Return<None>(default));
        }

        private static async IAsyncEnumerable<T> Adapt(IEnumerable<T> items)
        {
            foreach (T item in items)
            {
                yield return item;
            }
        }
    }

    private sealed class PullOperation(int resident, int count) : Operation
    {
        /// <summary>Replies whether there may be more.</summary>
        public override async ValueTask<Packet> RunAsync(WorkerHost host)
        {
            var producer = (Producer)host.Fetch(resident)!;

            // A slow producer gives the worker back after each item.
            long deadline = Environment.TickCount64 + 10;

            // Only replacing the worker stops an iterator that ignores its token. That is not worth the loss of what
            // else lives here.
            bool mayLeave = host.Residents.Count > 1;
            for (int i = 0; i < count && (i == 0 || Environment.TickCount64 < deadline); i++)
            {
                producer.Token.ThrowIfCancellationRequested();
                if (!await producer.MoveNextAsync(mayLeave).ConfigureAwait(false))
                {
                    return Reply.Return(false);
                }

                host.Post(resident, Packet.Of(producer.Current, "the stream's item", PacketKind.Reply));
            }

            return Reply.Return(true);
        }
    }

    private sealed class Producer(IAsyncEnumerator<T> items, int grace, CancellationToken token) : IAsyncDisposable
    {
        /// <summary>The last step that a pull may have left running.</summary>
        private Task step = Task.CompletedTask;

        public T Current => items.Current;

        public CancellationToken Token => token;

        /// <param name="mayLeave">Whether the token ends the wait, even if the iterator goes on.</param>
        public ValueTask<bool> MoveNextAsync(bool mayLeave)
        {
            ValueTask<bool> next = items.MoveNextAsync();
            if (next.IsCompleted || !mayLeave)
            {
                return next;
            }

            Task<bool> awaiting = next.AsTask();
            step = awaiting;
            return new(awaiting.WaitAsync(token));
        }

        /// <summary>
        /// An iterator cannot be disposed of in mid-step. If that outlasts the grace period, the worker does not wait
        /// for it.
        /// </summary>
        public async ValueTask DisposeAsync()
        {
            await step.WaitAsync(TimeSpan.FromMilliseconds(grace), CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            bool hasEnded = step.IsCompleted;
            Task disposal = DisposeAfterStepAsync();
            if (hasEnded)
            {
                await disposal.ConfigureAwait(false);
            }
        }

        private async Task DisposeAfterStepAsync()
        {
            await step.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await items.DisposeAsync().ConfigureAwait(false);
        }
    }
}

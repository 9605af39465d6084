namespace Treadle.Compiler.Library;

/// <summary><c>Parallel</c> on one thread: in order, until the first exception.</summary>
internal static class ParallelLoops
{
    private const string Owner = "System.Threading.Tasks.Parallel";

    [Replaces(Owner, "For")]
    public static ParallelLoopResult For(int from, int to, Action<int> body)
    {
        ArgumentNullException.ThrowIfNull(body);
        try
        {
            for (int i = from; i < to; i++)
            {
                body(i);
            }
        }
        catch (Exception exception)
        {
            throw new AggregateException(exception);
        }

        return Completed();
    }

    [Replaces(Owner, "For")]
    public static ParallelLoopResult For(int from, int to, ParallelOptions parallelOptions, Action<int> body)
    {
        Check(parallelOptions);
        return For(from, to, body);
    }

    [Replaces(Owner, "ForEach")]
    public static ParallelLoopResult ForEach<T>(IEnumerable<T> source, Action<T> body)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(body);
        if (source is IList<T> list)
        {
            return For(0, list.Count, i => body(list[i]));
        }

        try
        {
            foreach (T item in source)
            {
                body(item);
            }
        }
        catch (Exception)
        {
            // .NET takes items in batches, so how far the source has got is its own affair.
            Runtime.GiveUp("throw in a Parallel.ForEach over what is not a list");
        }

        return Completed();
    }

    [Replaces(Owner, "ForEach")]
    public static ParallelLoopResult ForEach<T>(IEnumerable<T> source, ParallelOptions parallelOptions, Action<T> body)
    {
        Check(parallelOptions);
        return ForEach(source, body);
    }

    [Replaces(Owner, "Invoke")]
    public static void Invoke(Action[] actions)
    {
        try
        {
            Array.ForEach(actions, action => action());
        }
        catch (Exception)
        {
            Runtime.GiveUp("throw in a Parallel.Invoke");
        }
    }

    // Without a scheduler, the options cannot leave the kernel.
    [Replaces(Owner + "Options", ".ctor")]
    public static void Construct(ParallelOptions options) => options.MaxDegreeOfParallelism = -1;

    private static void Check(ParallelOptions parallelOptions)
    {
        ArgumentNullException.ThrowIfNull(parallelOptions);
        if (parallelOptions.CancellationToken.CanBeCanceled)
        {
            Runtime.GiveUp("cancel a Parallel loop");
        }
    }

    private static ParallelLoopResult Completed()
    {
        ParallelLoopResult result = default;
        IsCompleted(ref result) = true;
        return result;
    }

    [Reaches(Owner + "LoopResult", "_completed")]
    private static ref bool IsCompleted(ref ParallelLoopResult result) => throw new NotSupportedException();
}

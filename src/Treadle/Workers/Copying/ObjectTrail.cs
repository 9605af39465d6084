namespace Treadle.Workers.Copying;

/// <summary>
/// The objects that a writer has met and the path to the current one: for shared references, cycles and errors.
/// </summary>
internal sealed class ObjectTrail(string root)
{
    // Most messages hold a few objects, and searching those is cheaper than hashing them.
    private const int Few = 8;

    private readonly object[] first = new object[Few];
    private Dictionary<object, int>? rest;
    private int count;
    private Step[] steps = new Step[4];
    private int depth;

    public (int Objects, int Depth) Mark => (count, depth);

    public int Depth => depth;

    /// <summary>Where the writer is within the current object.</summary>
    public ref Step Here => ref steps[depth];

    /// <summary>Returns the number of an object that was met before. Otherwise numbers it, and returns -1.</summary>
    public int Meet(object value)
    {
        for (int i = 0; i < count && i < Few; i++)
        {
            if (first[i] == value)
            {
                return i;
            }
        }

        if (count < Few)
        {
            first[count] = value;
        }
        else if (!(rest ??= new(ReferenceEqualityComparer.Instance)).TryAdd(value, count))
        {
            return rest[value];
        }

        count++;
        return -1;
    }

    public void Enter(object? owner)
    {
        if (depth == Packet.DepthLimit)
        {
            throw Refuse(
                $"it is nested deeper than the limit of {Packet.DepthLimit} levels. Flatten the collections that are nested in one another."
            );
        }

        if (++depth == steps.Length)
        {
            Array.Resize(ref steps, 2 * depth);
        }

        steps[depth] = new() { Owner = owner, Index = -1 };
    }

    public void Leave() => depth--;

    /// <summary>
    /// Refuses a reference to an object that is still being written. Values for JavaScript must be trees.
    /// </summary>
    public void CheckForCycle(object target)
    {
        for (int i = depth; i > 0; i--)
        {
            if (steps[i].Owner == target)
            {
                throw Refuse(
                    $"it forms a cycle, by referring back to the {TypeFacts.Display(target.GetType())} that holds it. Break the cycle, or mark the field [NonSerialized]."
                );
            }
        }
    }

    public void Rewind(int objects, int oldDepth)
    {
        (count, depth) = (objects, oldDepth);
        foreach ((object met, int number) in rest ?? [])
        {
            if (number >= objects)
            {
                rest!.Remove(met);
            }
        }
    }

    /// <param name="reason">What is wrong and what to do, starting in lower case.</param>
    public WorkerCopyException Refuse(string reason)
    {
        string path = "";
        for (int i = 0; i <= depth; i++)
        {
            if (path.Length > 160)
            {
                path += "...";
                break;
            }

            path += steps[i].Index >= 0 && i > 0 ? $"[{steps[i].Index}]" : "";
            path += steps[i].Field?.Name is { } name ? $".{name}" : "";
        }

        // A captured variable has a name of its own.
        bool captured = Array.FindIndex(steps, 0, depth + 1, step => step.Field?.IsCaptured == true) >= 0;
        return new(
            $"'{(captured ? path.TrimStart('.') : root + path)}' cannot be copied to or from a worker: {reason}"
        );
    }

    internal struct Step
    {
        public object? Owner;
        public Field? Field;
        public int Index;
    }
}

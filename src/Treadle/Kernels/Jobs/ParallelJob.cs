using System.Runtime.CompilerServices;

namespace Treadle.Kernels;

/// <summary>
/// Work for light workers. The build step compiles a job's <c>Run</c> together with the user's lambdas, so the browser
/// and the desktop run the same code. The fields are copied to workers like captures.
/// </summary>
internal abstract class KernelJob
{
    /// <summary>
    /// The user's delegates, in the order of the public method's parameters. They identify the compiled kernel.
    /// </summary>
    public virtual (Delegate? First, Delegate? Second) Delegates => default;

    /// <summary>A new array whose every element the job sets, so that it need not be copied in.</summary>
    public virtual Array? Output => null;
}

/// <summary>A loop that can be run in any pieces, on any threads.</summary>
internal abstract class ParallelJob : KernelJob
{
    public abstract void Run(int from, int to);
}

/// <summary>Tells the build step which job a method runs. The job takes the method's generic arguments.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RunsJobAttribute(Type job) : Attribute
{
    public Type Job { get; } = job;
}

/// <summary>Either kind of array.</summary>
internal readonly struct Elements<T>
    where T : unmanaged
{
    public Elements(T[] array, [CallerArgumentExpression(nameof(array))] string? name = null) =>
        Array = array ?? throw new ArgumentNullException(name);

    public Elements(SharedArray<T> array, [CallerArgumentExpression(nameof(array))] string? name = null) =>
        Shared = array ?? throw new ArgumentNullException(name);

    public T[]? Array { get; }

    public SharedArray<T>? Shared { get; }

    public int Length => Array?.Length ?? Shared!.Length;

    public Span<T> Span => Array is null ? Shared!.AsSpan() : Array;
}

using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Library;

/// <summary>What has a plain meaning on one thread.</summary>
internal static unsafe class Threads
{
    // Interlocked and Volatile, on references.
    public static T Read<T>(ref T place) => place;

    public static void Write<T>(ref T place, T value) => place = value;

    public static T Exchange<T>(ref T place, T value)
    {
        T old = place;
        place = value;
        return old;
    }

    public static T CompareExchange<T>(ref T place, T value, T expected)
        where T : class? => (object?)place == expected ? Exchange(ref place, value) : place;

    [Replaces("System.Threading.Monitor", "Enter")]
    [Replaces("System.Threading.Monitor", "Exit")]
    [Replaces("System.Threading.Monitor", "Pulse")]
    [Replaces("System.Threading.Monitor", "PulseAll")]
    [Replaces("System.Threading.Lock", "Enter")]
    [Replaces("System.Threading.Lock", "Exit")]
    [Replaces("System.Threading.Lock", ".ctor")]
    public static void Lock(object obj) => ArgumentNullException.ThrowIfNull(obj);

    [Replaces("System.Threading.Monitor", "Enter")]
    [Replaces("System.Threading.Monitor", "TryEnter")]
    public static void Lock(object obj, ref bool isTaken) => isTaken = TryLock(obj);

    [Replaces("System.Threading.Monitor", "TryEnter")]
    [Replaces("System.Threading.Lock", "TryEnter")]
    public static bool TryLock(object obj)
    {
        Lock(obj);
        return true;
    }

    [Replaces("System.Threading.Lock", "EnterScope")]
    public static System.Threading.Lock.Scope EnterScope(object gate) => default;

    [Replaces("System.Threading.Lock/Scope", "Dispose")]
    public static void LeaveScope(void* scope) { }

    [Replaces("System.Environment", "get_CurrentManagedThreadId")]
    [Replaces("System.Environment", "get_ProcessorCount")]
    public static int One() => 1;

    // An async method runs as long as all that it awaits has completed, which is how libraries share code with their
    // synchronous calls.
    [Replaces("System.Runtime.CompilerServices.AsyncMethodBuilderCore", "Start")]
    public static void Start<T>(ref T machine)
        where T : IAsyncStateMachine => machine.MoveNext();

    [Replaces("System.Runtime.CompilerServices.AsyncTaskMethodBuilder`1", "GetStateMachineBox")]
    public static object? Suspend(void* machine, void* task)
    {
        Runtime.GiveUp("await what has not completed");
        return null;
    }

    [Replaces("System.Diagnostics.Tracing.EventSource", "IsEnabled")]
    public static bool IsTraced(object source) => false;

    /// <summary>As in a published app.</summary>
    [Replaces("System.Linq.Enumerable", "get_IsSizeOptimized")]
    public static bool PrefersSmallQueries() => true;

    [Replaces("System.Buffers.ArrayPool`1", "get_Shared")]
    public static ArrayPool<T> SharedPool<T>() => Pool<T>.Instance ??= new();

    /// <summary>Keeps one array of each length, for one call.</summary>
    private sealed class Pool<T> : ArrayPool<T>
    {
        private const int Shortest = 16;
        private const int Longest = 1 << 30;

        private Spares spares;

        public static Pool<T>? Instance { get; set; }

        public override T[] Rent(int minimumLength)
        {
            if (minimumLength is <= 0 or > Longest)
            {
                ArgumentOutOfRangeException.ThrowIfNegative(minimumLength);
                return new T[minimumLength];
            }

            int power = BitOperations.Log2((uint)Math.Max(minimumLength, Shortest) - 1) + 1;
            return Exchange(ref spares[power], null) ?? new T[1 << power];
        }

        public override void Return(T[] array, bool clearArray = false)
        {
            ArgumentNullException.ThrowIfNull(array);
            if (clearArray)
            {
                Array.Clear(array);
            }

            if (array.Length >= Shortest && BitOperations.IsPow2(array.Length))
            {
                spares[BitOperations.Log2((uint)array.Length)] = array;
            }
            else if (array.Length is > 0 and <= Longest)
            {
                Runtime.GiveUp("return an array to a pool that it is not from");
            }
        }

        [InlineArray(31)]
        private struct Spares
        {
            private T[]? first;
        }
    }
}

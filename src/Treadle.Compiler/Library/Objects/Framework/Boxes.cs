using System.Reflection;
using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Library;

/// <summary>What the runtime does for any object, and for boxes.</summary>
internal static unsafe class Boxes
{
    public static object? OfNullable<T>(T? value)
        where T : struct => value.HasValue ? value.GetValueOrDefault() : null;

    public static T? ToNullable<T>(object? box)
        where T : struct
    {
        // Here an enum and its underlying type do not pass for each other.
        Machine.FailIf(box is not (null or T), Ir.FaultCode.InvalidCast);
        return box is null ? null : (T)box;
    }

    public static T Create<T>()
    {
        try
        {
            return Runtime.Construct<T>();
        }
        catch (Exception exception)
        {
            throw new TargetInvocationException(exception);
        }
    }

    public static bool AlsoEqual<T>(bool soFar, ref T left, ref T right) =>
        soFar && (left is null ? right is null : left.Equals(right));

    public static int Seed() => Runtime.Module->StructSeed;

    /// <summary>As the browser's runtime has it, which hashes a string here by a rule of its own.</summary>
    public static int HashOfField<T>(ref T field)
    {
        if (typeof(T) != typeof(string))
        {
            return field?.GetHashCode() ?? 0;
        }

        int hash = 0;
        foreach (char letter in Unsafe.As<T, string?>(ref field).AsSpan())
        {
            hash = (31 * hash) + letter;
        }

        return hash;
    }

    [Replaces("System.Runtime.CompilerServices.RuntimeHelpers", "GetRawData")]
    public static byte* DataOf(object instance) => Runtime.AddressOf(instance) + TypeInfo.HeaderBytes;

    [Replaces("System.Object", "MemberwiseClone")]
    public static object Clone(object instance)
    {
        TypeInfo* type = Tables.TypeOf(instance);
        if (type->Form == Form.Array)
        {
            return HeapArrays.Clone(Unsafe.As<Array>(instance));
        }

        object copy = Runtime.At<object>(Heap.Allocate(type->Size, Runtime.TypeIdOf(instance)));
        Bytes.Move(DataOf(copy), DataOf(instance), (nuint)(type->Size - TypeInfo.HeaderBytes));
        return copy;
    }

    [Replaces("System.GC", "SuppressFinalize")]
    [Replaces("System.GC", "ReRegisterForFinalize")]
    public static void IgnoreFinalizer(object obj) => ArgumentNullException.ThrowIfNull(obj);

    [Replaces("System.GC", "AddMemoryPressure")]
    [Replaces("System.GC", "RemoveMemoryPressure")]
    public static void IgnorePressure(long bytesAllocated) =>
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bytesAllocated);

    [Replaces("System.Runtime.CompilerServices.RuntimeHelpers", "EnsureSufficientExecutionStack")]
    public static void EnsureStack() { }

    [Replaces("System.GC", "Collect")]
    public static void Collect() => Collector.Collect();

    [Replaces("System.Runtime.CompilerServices.RuntimeHelpers", "TryEnsureSufficientExecutionStack")]
    public static bool HasStack() => true;
}

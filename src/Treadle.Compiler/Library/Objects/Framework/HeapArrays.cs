using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Library;

/// <summary>Arrays and strings on the heap. They are laid out as .NET's are, so that those can be borrowed.</summary>
internal static unsafe class HeapArrays
{
    private const int BoundsBytes = 2 * sizeof(int);
    private const int LongestString = 0x3FFFFFDF;

    public static int LengthOf(byte* array) => *(int*)(array + ObjectLayout.ArrayLength);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* New(int length, int elementSize, int type) => New(length, elementSize, type, 0);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* NewRectangular(int* lengths, int rank, int type)
    {
        long total = 1;
        for (int i = 0; i < rank; i++)
        {
            Machine.FailIf(lengths[i] < 0, FaultCode.Overflow);
            total *= lengths[i];
            Machine.FailIf(total > Heap.MostBytes, FaultCode.OutOfMemory);
        }

        byte* array = New((int)total, Tables.Type(type)->Size, type, rank);
        for (int i = 0; i < rank; i++)
        {
            BoundsOf(array)[2 * i] = lengths[i];
        }

        return array;
    }

    /// <summary>A cleared array of the same shape, which may be the host's.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* NewLike(byte* original, int type)
    {
        int rank = BoundsOf(original) == null ? 0 : Tables.Type(type)->Rank;
        byte* array = New(LengthOf(original), Tables.Type(type)->Size, type, rank);
        Bytes.Move((byte*)BoundsOf(array), (byte*)BoundsOf(original), (nuint)(rank * BoundsBytes));
        return array;
    }

    [Replaces("System.String", "FastAllocateString")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string NewString(int length)
    {
        Machine.FailIf((uint)length > LongestString, FaultCode.OutOfMemory);
        byte* text = Heap.Allocate(ObjectLayout.StringData + (sizeof(char) * (length + 1)), TypeInfo.StringId);
        *(int*)(text + ObjectLayout.StringLength) = length;
        return Runtime.At<string>(text);
    }

    // What a store does, for each type that the array may have.
    public static void Accept(object array, object? value) { }

    public static void Reject(object array, object? value) => Machine.FailIf(true, FaultCode.ArrayTypeMismatch);

    public static void CheckElement<T>(object array, object? value) =>
        Machine.FailIf(value is not (null or T), FaultCode.ArrayTypeMismatch);

    public static object? GetElement<T>(Array array, int index) => Element<T>(array, index);

    public static void SetElement<T>(Array array, int index, object? value)
    {
        if (value is not (null or T) && typeof(T).IsValueType)
        {
            Runtime.GiveUp("convert a value to an array's type of element");
        }

        Element<T>(array, index) = value is null ? default! : (T)value;
    }

    [Replaces("System.Array", "InternalGetValue")]
    public static object? GetValue(Array array, nint index) => Runtime.GetElement(array, (int)index);

    [Replaces("System.Array", "InternalSetValue")]
    public static void SetValue(Array array, object? value, nint index) => Runtime.SetElement(array, (int)index, value);

    [Replaces("System.Array", "GetGenericValueImpl")]
    public static void GetValue<T>(Array array, int index, out T value) => value = Element<T>(array, index);

    [Replaces("System.Array", "InternalArray__set_Item")]
    public static void SetItem<T>(Array array, int index, T value)
    {
        Machine.FailIf((uint)index >= (uint)array.Length, FaultCode.ArgumentOutOfRange);
        Unsafe.As<T[]>(array)[index] = value;
    }

    [Replaces("System.Array", "get_Length")]
    public static int Length(Array array) => Unsafe.As<byte[]>(array).Length;

    [Replaces("System.Array", "get_Rank")]
    public static int Rank(Array array) => Tables.TypeOf(array)->Rank;

    [Replaces("System.Array", "GetLength")]
    public static int Length(Array array, int dimension) =>
        Bounds(array, dimension) is var bounds && bounds != null ? bounds[0] : array.Length;

    [Replaces("System.Array", "GetLowerBound")]
    public static int LowerBound(Array array, int dimension) =>
        Bounds(array, dimension) is var bounds && bounds != null ? bounds[1] : 0;

    [Replaces("System.Array", "GetElementSize")]
    public static int ElementSize(Array array) => Tables.TypeOf(array)->Size;

    [Replaces("System.Array", "GetCorElementTypeOfElementType")]
    public static byte ElementCode(Array array) => Tables.TypeOf(array)->Code;

    [Replaces("System.Runtime.CompilerServices.RuntimeHelpers", "ObjectHasReferences")]
    public static bool HasReferences(object instance) => Tables.TypeOf(instance)->ReferenceCount > 0;

    [Replaces("System.Runtime.CompilerServices.RuntimeHelpers", "ObjectHasComponentSize")]
    public static bool HasElements(object instance) => Tables.TypeOf(instance)->Form is Form.Array or Form.String;

    [Replaces("System.Runtime.CompilerServices.RuntimeHelpers", "GetSubArray")]
    public static T[] Slice<T>(T[] array, Range range)
    {
        ArgumentNullException.ThrowIfNull(array);
        (int start, int length) = range.GetOffsetAndLength(array.Length);
        if (length == 0 && Runtime.TypeIdOf(array) == Runtime.IdOf<T[]>())
        {
            return [];
        }

        T[] part = Runtime.At<T[]>(New(length, Unsafe.SizeOf<T>(), Runtime.TypeIdOf(array)));
        Bytes.Move(ref Element<T>(part, 0), ref Element<T>(array, start), (nuint)length);
        return part;
    }

    [Replaces("System.Array", "Clone")]
    public static object Clone(Array array)
    {
        byte* copy = NewLike(Runtime.AddressOf(array), Runtime.TypeIdOf(array));
        Bytes.Move(copy + ObjectLayout.ArrayData, DataOf(array), (nuint)(array.Length * ElementSize(array)));
        return Runtime.At<object>(copy);
    }

    [Replaces("System.Array", "CopyImpl")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Copy(
        Array source,
        int sourceIndex,
        Array destination,
        int destinationIndex,
        int length,
        bool reliable
    )
    {
        if (
            source is null
            || destination is null
            || (sourceIndex | destinationIndex | length) < 0
            || length > source.Length - sourceIndex
            || length > destination.Length - destinationIndex
        )
        {
            FailCopy(source, sourceIndex, destination, destinationIndex, length);
        }

        bool isAlike = Runtime.TypeIdOf(source!) == Runtime.TypeIdOf(destination!);
        if (!isAlike || BoundsOf(Runtime.AddressOf(source)) != null)
        {
            CheckUnusualCopy(source!, sourceIndex, destination!, length, reliable);
        }

        int size = ElementSize(source!);
        Bytes.Move(
            DataOf(destination!) + (destinationIndex * size),
            DataOf(source!) + (sourceIndex * size),
            (nuint)(length * size)
        );
    }

    [Reaches("System.SR", "get_Arg_LongerThanSrcArray")]
    private static string SourceTooShort() => throw new NotSupportedException();

    [Reaches("System.SR", "get_Arg_LongerThanDestArray")]
    private static string DestinationTooShort() => throw new NotSupportedException();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void FailCopy(
        Array? sourceArray,
        int sourceIndex,
        Array? destinationArray,
        int destinationIndex,
        int length
    )
    {
        ArgumentNullException.ThrowIfNull(sourceArray);
        ArgumentNullException.ThrowIfNull(destinationArray);
        Machine.FailIf((sourceIndex | destinationIndex | length) < 0, FaultCode.ArgumentOutOfRange);
        if (LowerBound(sourceArray, 0) != 0 || LowerBound(destinationArray, 0) != 0)
        {
            Runtime.GiveUp("copy an array that has lower bounds");
        }

        throw length > sourceArray.Length - sourceIndex
            ? new ArgumentException(SourceTooShort(), nameof(sourceArray))
            : new ArgumentException(DestinationTooShort(), nameof(destinationArray));
    }

    // Returns only if the bytes can be copied as they are.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void CheckUnusualCopy(Array source, int start, Array destination, int length, bool reliable)
    {
        TypeInfo* from = Tables.TypeOf(source);
        TypeInfo* to = Tables.TypeOf(destination);
        bool areObjects =
            from->Code == TypeNames.ClassCode && to->Code == TypeNames.ClassCode && from->Rank == 1 && to->Rank == 1;
        if (LowerBound(source, 0) != 0 || LowerBound(destination, 0) != 0 || (from != to && (!areObjects || reliable)))
        {
            Runtime.GiveUp("copy between arrays of different types");
        }

        for (int i = 0; i < length && from != to; i++)
        {
            if (
                Element<object?>(source, start + i) is { } item
                && !Runtime.Fits(Unsafe.As<object[]>(destination), item)
            )
            {
                Runtime.GiveUp("copy an element to an array that cannot hold it");
            }
        }
    }

    public static bool Fits<T>(object[] array, object value) => value is T;

    private static ref T Element<T>(Array array, int index) =>
        ref Unsafe.Add(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)), index);

    private static byte* DataOf(Array array) => Runtime.AddressOf(array) + ObjectLayout.ArrayData;

    private static ref int* BoundsOf(byte* array) => ref *(int**)(array + ObjectLayout.ArrayBounds);

    private static int* Bounds(Array array, int dimension)
    {
        int* bounds = BoundsOf(Runtime.AddressOf(array));
        Machine.FailIf(dimension != 0 && (uint)dimension >= (uint)Rank(array), FaultCode.IndexOutOfRange);
        return bounds == null ? null : bounds + (2 * dimension);
    }

    /// <param name="rank">0 for a plain array. The bounds of another follow its elements.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* New(int length, int elementSize, int type, int rank)
    {
        Machine.FailIf(length < 0, FaultCode.Overflow);
        long bytes = ((long)length * elementSize) + ObjectLayout.ArrayData;
        Machine.FailIf(bytes > Heap.MostBytes, FaultCode.OutOfMemory);
        int end = ((int)bytes + 3) & ~3;
        byte* array = Heap.Allocate(end + (rank * BoundsBytes), type);
        *(int*)(array + ObjectLayout.ArrayLength) = length;
        BoundsOf(array) = rank == 0 ? null : (int*)(array + end);
        return array;
    }
}

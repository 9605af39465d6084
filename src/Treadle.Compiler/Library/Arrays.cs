using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Library;

/// <summary>Stand-ins for the array methods that call into the runtime. <c>ArrayX</c> replaces <c>Array.X</c>.</summary>
internal static class Arrays
{
    public static void ArrayClear<T>(T[] array) => All(array).Clear();

    public static void ArrayClear<T>(T[] array, int index, int length)
    {
        Span<T> all = All(array);
        Machine.FailIf((index | length) < 0 || length > all.Length - index, FaultCode.IndexOutOfRange);
        all.Slice(index, length).Clear();
    }

    public static void ArrayCopy<T>(T[] source, T[] destination, int length) => ArrayCopy(source, 0, destination, 0, length);

    public static void ArrayCopy<T>(T[] source, int sourceIndex, T[] destination, int destinationIndex, int length) =>
        Part(All(source), sourceIndex, length).CopyTo(Part(All(destination), destinationIndex, length));

    public static void ArrayCopyTo<T>(T[] source, T[] destination, int index) => ArrayCopy(source, 0, destination, index, source.Length);

    public static T[] ArrayClone<T>(T[] array) => Slice(array, ..);

    public static int ArrayIndexOf<T>(T[] array, T value)
        where T : IEquatable<T> => All(array).IndexOf(value);

    public static int ArrayLastIndexOf<T>(T[] array, T value)
        where T : IEquatable<T> => All(array).LastIndexOf(value);

    public static int ArrayBinarySearch<T>(T[] array, T value)
        where T : IComparable<T> => All(array).BinarySearch(value);

    public static void ArraySort<T>(T[] array) => All(array).Sort();

    public static void ArraySort<T>(T[] array, int index, int length) => Part(All(array), index, length).Sort();

    public static void SortPairs<TKey, TItem>(TKey[] keys, TItem[] items) => All(keys).Sort(Part(All(items), 0, keys.Length));

    public static void BlockCopy<TFrom, TTo>(TFrom[] source, int sourceOffset, TTo[] destination, int destinationOffset, int count)
        where TFrom : struct
        where TTo : struct =>
        Part(MemoryMarshal.AsBytes(All(source)), sourceOffset, count).CopyTo(Part(MemoryMarshal.AsBytes(All(destination)), destinationOffset, count));

    public static T[] Slice<T>(T[] array, Range range)
    {
        Span<T> part = All(array)[range];
        var copy = new T[part.Length];
        part.CopyTo(All(copy));
        return copy;
    }

    public static void Fill<T>(ref T start, nuint count, T value)
    {
        nuint i = 0, size = (nuint)Unsafe.SizeOf<T>();
        if (size == 1)
        {
            Unsafe.InitBlock(ref Unsafe.As<T, byte>(ref start), Unsafe.As<T, byte>(ref value), (uint)count);
            return;
        }

        if (size is 2 or 4 or 8)
        {
            Vector128<byte> pattern = size == 2 ? Vector128.Create(Unsafe.As<T, short>(ref value)).AsByte()
                : size == 4 ? Vector128.Create(Unsafe.As<T, int>(ref value)).AsByte()
                : Vector128.Create(Unsafe.As<T, long>(ref value)).AsByte();
            for (; i + (16 / size) <= count; i += 16 / size)
            {
                pattern.StoreUnsafe(ref Unsafe.As<T, byte>(ref Unsafe.Add(ref start, i)));
            }
        }

        for (; i < count; i++)
        {
            Unsafe.Add(ref start, i) = value;
        }
    }

    public static int MoveNaNsToFront<TKey, TItem>(Span<TKey> keys, Span<TItem> items)
    {
        int moved = 0;
        for (int i = 0; (typeof(TKey) == typeof(float) || typeof(TKey) == typeof(double) || typeof(TKey) == typeof(Half)) && i < keys.Length; i++)
        {
            if (keys[i] is float.NaN or double.NaN || (keys[i] is Half half && Half.IsNaN(half)))
            {
                (keys[i], keys[moved]) = (keys[moved], keys[i]);
                if (!items.IsEmpty)
                {
                    (items[i], items[moved]) = (items[moved], items[i]);
                }

                moved++;
            }
        }

        return moved;
    }

    public static int SortDepth(int length) => 2 * (BitOperations.Log2((uint)length) + 1);

    // Also right for a rectangular array, whose length is that of all its elements.
    private static Span<T> All<T>(T[] array)
    {
        Machine.FailIf(array is null, FaultCode.ArgumentNull);
        return MemoryMarshal.CreateSpan(ref MemoryMarshal.GetArrayDataReference(array!), array!.Length);
    }

    private static Span<T> Part<T>(Span<T> all, int start, int length)
    {
        Machine.FailIf((start | length) < 0, FaultCode.ArgumentOutOfRange);
        Machine.FailIf(length > all.Length - start, FaultCode.Argument);
        return all.Slice(start, length);
    }
}

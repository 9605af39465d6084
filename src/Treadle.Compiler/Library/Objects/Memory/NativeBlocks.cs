using System.Runtime.CompilerServices;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Library;

/// <summary>
/// What <c>NativeMemory</c> and <c>Marshal</c> allocate: a part of an array of bytes that one of <see cref="Handles"/>
/// holds.
/// </summary>
internal static unsafe class NativeBlocks
{
    private const uint LeastAlignment = 16;

    [Replaces("Interop/Sys", "Malloc")]
    public static void* Allocate(nuint size) => Allocate(LeastAlignment, size);

    [Replaces("Interop/Sys", "Calloc")]
    public static void* AllocateCleared(nuint count, nuint size) =>
        (ulong)count * size > Heap.MostBytes ? null : Allocate(count * size);

    [Replaces("Interop/Sys", "AlignedAlloc")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void* Allocate(nuint alignment, nuint size)
    {
        ulong bytes = (ulong)sizeof(Prefix) + alignment + size;
        if (bytes > Heap.MostBytes)
        {
            return null;
        }

        byte[] array = new byte[bytes];
        nint handle = Handles.New(array);
        nuint earliest = (nuint)Runtime.AddressOf(array) + ObjectLayout.ArrayData + (nuint)sizeof(Prefix);
        var block = (Prefix*)((earliest + alignment - 1) & ~(alignment - 1));
        block[-1] = new() { Handle = handle, Size = size };
        return block;
    }

    [Replaces("Interop/Sys", "Realloc")]
    public static void* Resize(void* block, nuint size) => Resize(block, LeastAlignment, size);

    [Replaces("Interop/Sys", "AlignedRealloc")]
    public static void* Resize(void* block, nuint alignment, nuint size)
    {
        void* resized = Allocate(alignment, size);
        if (block != null && resized != null)
        {
            Bytes.Move((byte*)resized, (byte*)block, Math.Min(size, PrefixOf(block)->Size));
            Free(block);
        }

        return resized;
    }

    [Replaces("Interop/Sys", "Free")]
    [Replaces("Interop/Sys", "AlignedFree")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Free(void* block) => Handles.Free(PrefixOf(block)->Handle);

    private static Prefix* PrefixOf(void* block)
    {
        if (!Handles.IsOnHeap(block))
        {
            Runtime.GiveUp("free native memory that was allocated outside the call");
        }

        return (Prefix*)block - 1;
    }

    private struct Prefix
    {
        public nint Handle;
        public nuint Size;
    }
}

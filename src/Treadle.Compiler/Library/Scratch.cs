using System.Runtime.CompilerServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Library;

/// <summary>
/// Arrays that a kernel creates. They are stacked in chunks from the host, and released by winding the stack back.
/// </summary>
internal static unsafe class Scratch
{
    private const int ChunkHeader = 16;
    private const long MostBytes = 0x7FFF_0000;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* NewArray(int length, int elementSize)
    {
        Machine.FailIf(length < 0, FaultCode.Overflow);
        long needed = ((long)length * elementSize) + ObjectLayout.ArrayData;
        Machine.FailIf(needed > MostBytes, FaultCode.OutOfMemory);
        uint bytes = ((uint)needed + 15) & ~15u;
        byte* array = Machine.ScratchNext;
        if ((uint)Machine.ScratchEnd - (uint)array < bytes)
        {
            byte* chunk = Machine.NextChunk(Machine.ScratchEnd, bytes + ChunkHeader);
            Machine.FailIf(chunk == null, FaultCode.OutOfMemory);
            Machine.ScratchEnd = *(byte**)chunk;
            array = chunk + ChunkHeader;
        }

        // The type pointer stays null, which is how the host tells these arrays from its own.
        Machine.ScratchNext = array + bytes;
        Unsafe.InitBlock(array, 0, bytes);
        *(int*)(array + ObjectLayout.ArrayLength) = length;
        return array;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* NewRectangular(int* lengths, int rank, int elementSize)
    {
        int* bounds = (int*)(NewArray(rank, 8) + ObjectLayout.ArrayData);
        long total = 1;
        for (int i = 0; i < rank; i++)
        {
            Machine.FailIf(lengths[i] < 0, FaultCode.Overflow);
            total *= bounds[2 * i] = lengths[i];
            Machine.FailIf(total > MostBytes, FaultCode.OutOfMemory);
        }

        byte* array = NewArray((int)total, elementSize);
        *(int**)(array + ObjectLayout.ArrayBounds) = bounds;
        return array;
    }
}

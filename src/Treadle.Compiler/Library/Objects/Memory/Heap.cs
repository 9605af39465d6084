using System.Numerics;
using System.Runtime.CompilerServices;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Library;

/// <summary>
/// Allocation. An object takes the next cell of a cleared run of free cells of its size. Objects never move, so spans,
/// references and <c>fixed</c> need no care. Every call starts with an empty heap.
/// </summary>
internal static unsafe class Heap
{
    public const int MostBytes = 0x7FFF_0000;

    // Sizes go up by 8 bytes to here, and then by quarters of a power of two.
    private const int LargestExact = 128;
    private const int ExactClasses = (LargestExact / 8) + 1;
    private const int LargestCell = 7168;
    private const int ClassCount = 40;

    private static SizeClasses classes;

    private static SizeClass* Classes => (SizeClass*)Unsafe.AsPointer(ref classes);

    /// <param name="size">A constant, and a multiple of 8.</param>
    [InlineWhenLinked]
    public static byte* New(int size, int type)
    {
        if (size > LargestExact || Runtime.Has(Feature.Stress))
        {
            return Allocate(size, type);
        }

        return TakeCell(Classes + (size >> 3), size, type);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* Allocate(int size, int type)
    {
        if (Runtime.Has(Feature.Stress))
        {
            Collector.Collect();
        }

        if (size <= LargestExact)
        {
            int eighths = (size + 7) >> 3;
            return TakeCell(Classes + eighths, eighths << 3, type);
        }

        if (size > LargestCell)
        {
            return AllocateLarge(size, type);
        }

        int step = BitOperations.Log2((uint)size - 1) - 2;
        int quarters = ((size - 1) >> step) + 1;
        int index = ExactClasses + (4 * (step - 5)) + (quarters - 5);
        return TakeCell(Classes + index, quarters << step, type);
    }

    /// <summary>Before a collection: the runs and the lists of pages will be out of date.</summary>
    public static void ForgetFreeCells() => classes = default;

    /// <summary>After a collection: this page has free cells.</summary>
    public static void Offer(Page* page)
    {
        SizeClass* owner = Classes + page->Class;
        page->Next = owner->Waiting;
        owner->Waiting = page;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* TakeCell(SizeClass* owner, int size, int type)
    {
        byte* cell = owner->Next;
        if (cell == owner->End)
        {
            cell = Refill(owner, size);
        }

        owner->Next = cell + size;
        *(int*)cell = type;
        return cell;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* Refill(SizeClass* owner, int size)
    {
        Collector.CollectIfDue();
        for (bool hasCollected = false; !FindRun(owner, size); )
        {
            if (owner->Waiting == null && !AddPage(owner, size))
            {
                Machine.FailIf(hasCollected, FaultCode.OutOfMemory);
                Collector.MakeRoom();
                hasCollected = true;
                continue;
            }

            owner->Page = owner->Waiting;
            owner->Waiting = owner->Page->Next;
            owner->Searched = 0;
        }

        Unsafe.InitBlock(owner->Next, 0, (uint)(owner->End - owner->Next));
        Collector.Count((int)(owner->End - owner->Next));
        return owner->Next;
    }

    private static bool FindRun(SizeClass* owner, int size)
    {
        Page* page = owner->Page;
        if (page == null)
        {
            return false;
        }

        int first = owner->Searched;
        while (first < page->CellCount && Collector.IsMarked(page, first))
        {
            first++;
        }

        int end = page->LiveCount == 0 ? page->CellCount : first;
        while (end < page->CellCount && !Collector.IsMarked(page, end))
        {
            end++;
        }

        byte* cells = (byte*)page + Page.HeaderBytes;
        owner->Next = cells + (first * size);
        owner->End = cells + (end * size);
        owner->Searched = end;
        return end > first;
    }

    private static bool AddPage(SizeClass* owner, int size)
    {
        var page = (Page*)Pages.Take(1, PageUse.Cells, PageUse.Cells);
        if (page == null)
        {
            return false;
        }

        *page = default;
        page->Class = (int)(owner - Classes);
        page->CellSize = size;
        page->CellCount = (Pages.Bytes - Page.HeaderBytes) / size;
        page->Reciprocal = (uint.MaxValue / (uint)size) + 1;
        owner->Waiting = page;
        return true;
    }

    private static byte* AllocateLarge(int size, int type)
    {
        Collector.Count(size);
        Collector.CollectIfDue();
        int count = Pages.CountFor((uint)size + Page.HeaderBytes);
        var page = (Page*)Pages.Take(count, PageUse.Large, PageUse.LargeRest);
        if (page == null)
        {
            Collector.MakeRoom();
            page = (Page*)Pages.Take(count, PageUse.Large, PageUse.LargeRest);
            Machine.FailIf(page == null, FaultCode.OutOfMemory);
        }

        // With a reciprocal of zero, every offset falls in the one cell.
        Unsafe.InitBlock(page, 0, (uint)size + Page.HeaderBytes);
        page->CellSize = size;
        page->CellCount = 1;
        byte* cell = (byte*)page + Page.HeaderBytes;
        *(int*)cell = type;
        return cell;
    }

    public struct SizeClass
    {
        /// <summary>The run that is being used up.</summary>
        public byte* Next;
        public byte* End;

        /// <summary>Its page, and how many of the cells there have been looked at.</summary>
        public Page* Page;
        public int Searched;

        /// <summary>The other pages that have free cells.</summary>
        public Page* Waiting;
    }

    [InlineArray(ClassCount)]
    private struct SizeClasses
    {
        private SizeClass first;
    }
}

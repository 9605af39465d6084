using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Library;

/// <summary>
/// <c>GCHandle</c> and <c>WeakReference</c>. A handle is the address of an entry in a list that keeps its object alive.
/// Nothing moves, so every handle pins. None means anything after the call, so a call that ends with one in use is
/// given up.
/// </summary>
internal static unsafe class Handles
{
    private static Entry? newest;
    private static int inUse;

    public static void CheckAllFreed()
    {
        // Without a host, static constructors run in the call, and what they allocate is never freed.
        if (inUse > 0 && !Runtime.Has(Feature.StandsAlone))
        {
            Runtime.GiveUp("keep native memory or a GCHandle past its call; dispose of what holds it");
        }
    }

    [Replaces("System.Runtime.InteropServices.GCHandle", "InternalAlloc")]
    public static nint New(object? target, int kind = 0)
    {
        inUse++;
        return Add(target);
    }

    [Replaces("System.Runtime.InteropServices.GCHandle", "InternalFree")]
    public static void Free(nint handle)
    {
        Entry entry = EntryOf(handle);
        entry.Older?.Newer = entry.Newer;
        (entry.Newer is null ? ref newest : ref entry.Newer.Older) = entry.Older;
        (entry.IsFree, entry.Target) = (true, null);
        inUse--;
    }

    [Replaces("System.Runtime.InteropServices.GCHandle", "InternalGet")]
    public static object? Get(nint handle) => EntryOf(handle).Target;

    [Replaces("System.Runtime.InteropServices.GCHandle", "InternalSet")]
    public static void Set(nint handle, object? target) => EntryOf(handle).Target = target;

    [Replaces("System.Runtime.InteropServices.Marshal", "IsPinnable")]
    public static bool IsPinnable(object? target) => target is null || !HeapArrays.HasReferences(target);

    // A weak reference cannot leave the kernel, and holds its target until the call ends.
    [Replaces("System.WeakReference", "Create")]
    public static void Create(object weak, object? target, bool tracks) =>
        HandleOf(weak) = Add(target) | (tracks ? 1 : 0);

    [Replaces("System.WeakReference`1", "Create")]
    public static void Create<T>(object weak, T target, bool tracks) =>
        HandleOf<T>(weak) = Add(target) | (tracks ? 1 : 0);

    /// <summary>Whether the kernel's heap has a cell at this address.</summary>
    public static bool IsOnHeap(void* address) =>
        Pages.Table[Pages.IndexOf(address)] is PageUse.Cells or PageUse.Large or PageUse.LargeRest;

    [Reaches("System.WeakReference", "_taggedHandle")]
    private static ref nint HandleOf(object weak) => throw new NotSupportedException();

    [Reaches("System.WeakReference`1", "_taggedHandle")]
    private static ref nint HandleOf<T>(object weak) => throw new NotSupportedException();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static nint Add(object? target)
    {
        var entry = new Entry { Target = target, Older = newest };
        newest?.Newer = entry;
        newest = entry;
        return (nint)Runtime.AddressOf(entry);
    }

    private static Entry EntryOf(nint handle)
    {
        if (
            !IsOnHeap((void*)handle)
            || *(int*)handle != Runtime.IdOf<Entry>()
            || Runtime.At<Entry>((void*)handle).IsFree
        )
        {
            Runtime.GiveUp("use a GCHandle or a WeakReference that was made outside the call");
        }

        return Runtime.At<Entry>((void*)handle);
    }

    private sealed class Entry
    {
        public object? Target;
        public Entry? Older;
        public Entry? Newer;
        public bool IsFree;
    }
}

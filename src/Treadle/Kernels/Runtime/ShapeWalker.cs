using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Treadle.CompilerServices;

namespace Treadle.Kernels;

/// <summary>
/// Visits the objects that a kernel can reach, and in each only the fields that it uses: see <see cref="KernelImage"/>.
/// Each object is pinned until this is disposed of, and is given a place by the subclass.
/// </summary>
[SupportedOSPlatform("browser")]
internal abstract unsafe class ShapeWalker(KernelModule kernel) : IDisposable
{
    private readonly Dictionary<object, Reached> reached = new(7, ReferenceEqualityComparer.Instance);
    private readonly Queue<(Reached Object, Shape Shape, MemberFlags Writes)> pending = new(4);

    protected Shape Statics { get; } = new(kernel.Header, kernel.Header[KernelImage.StaticsShape]);

    protected Shape Arguments { get; } = new(kernel.Header, kernel.Header[KernelImage.ArgumentsShape]);

    protected int* Bindings { get; } = kernel.Bindings;

    public virtual void Dispose()
    {
        foreach (Reached one in reached.Values)
        {
            one.Pin.Dispose();
        }
    }

    /// <summary>Where a newly reached object goes.</summary>
    protected abstract int Place(Reached target, Shape shape);

    /// <returns>False if the array's elements need no visit.</returns>
    protected abstract bool OnSharedArray(ISharedArray array, int place);

    /// <summary>
    /// The elements of an array, or the characters of a string. It is called again if they turn out to be written.
    /// </summary>
    protected virtual void OnElements(Reached array, Shape shape, MemberFlags writes) { }

    protected virtual void OnField(int address, int size, int place, MemberFlags writes) { }

    /// <summary>The reference at one place is to the object at another. For null the target is -1.</summary>
    protected virtual void OnReference(int place, int target) { }

    protected void VisitMember(ShapeMember member, int address, int place)
    {
        OnField(address, member.Size, place, WritesIf(member.Flags, MemberFlags.Written));
        VisitReferences(member.References, address, place, member.Flags);
    }

    protected int Reach(object value, Shape shape, MemberFlags writes)
    {
        ref Reached? found = ref CollectionsMarshal.GetValueRefOrAddDefault(reached, value, out _);
        if (found is null)
        {
            found = new(value);
            found.Place = Place(found, shape);
        }

        if (found.IsNewVisit((shape.Place << 8) | (int)writes))
        {
            pending.Enqueue((found, shape, writes));
        }

        return found.Place;
    }

    // A queue and not recursion: a linked list can be as long as it likes.
    protected void VisitAll()
    {
        while (pending.TryDequeue(out (Reached Object, Shape Shape, MemberFlags Writes) next))
        {
            (Reached target, Shape shape, MemberFlags writes) = next;
            if (shape.IsObject)
            {
                VisitFields(target, shape);
            }
            else
            {
                VisitElements(target, shape, writes);
            }
        }
    }

    // None if it is only read; otherwise the flag and the grain.
    private static MemberFlags WritesIf(MemberFlags flags, MemberFlags flag) =>
        (flags & flag) == 0 ? MemberFlags.None : flags & (flag | MemberFlags.Grain);

    private void VisitFields(Reached target, Shape shape)
    {
        ShapeMember member = shape.FirstMember;
        for (int left = shape.MemberCount; left > 0; left--, member = member.Next)
        {
            int offset = Bindings[member.Binding];
            if (target.Value is not ISharedArray array || OnSharedArray(array, target.Place + offset))
            {
                VisitMember(member, target.Address + offset, target.Place + offset);
            }
        }
    }

    private void VisitElements(Reached target, Shape shape, MemberFlags writes)
    {
        OnElements(target, shape, writes);
        if (target.Value is Array array && shape.ElementReferences.Count > 0)
        {
            for (int i = 0, offset = ObjectLayout.ArrayData; i < array.Length; i++, offset += shape.ElementSize)
            {
                VisitReferences(shape.ElementReferences, target.Address + offset, target.Place + offset, writes);
            }
        }
    }

    private void VisitReferences(ShapeReferences references, int address, int place, MemberFlags flags)
    {
        for (int i = 0; i < references.Count; i++)
        {
            int offset = references.OffsetOf(i);
            object? value = Unsafe.AsRef<object?>((void*)(address + offset));
            value = (flags & MemberFlags.Delegate) != 0 ? ((Delegate)value!).Target : value;
            OnReference(
                place + offset,
                value is null ? -1 : Reach(value, references.ShapeOf(i), WritesIf(flags, MemberFlags.ContentWritten))
            );
        }
    }

    protected sealed class Reached
    {
        private int firstVisit = -1;
        private List<int>? laterVisits;

        public Reached(object value)
        {
            (Value, Pin) = (value, new(value));
            Address = Unsafe.As<object, int>(ref value);
        }

        public object Value { get; }

        public PinnedGCHandle<object> Pin { get; }

        public int Address { get; }

        public int Place { get; set; }

        /// <summary>Where the subclass keeps what it knows of this array's elements; -1 at first.</summary>
        public int Region { get; set; } = -1;

        // One object can be seen as several types, and both as read and as written.
        public bool IsNewVisit(int visit)
        {
            if (firstVisit < 0)
            {
                firstVisit = visit;
                return true;
            }

            bool isNew = firstVisit != visit && !(laterVisits ??= []).Contains(visit);
            if (isNew)
            {
                laterVisits!.Add(visit);
            }

            return isNew;
        }
    }
}

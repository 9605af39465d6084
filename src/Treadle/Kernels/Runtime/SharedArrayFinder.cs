using System.Runtime.Versioning;
using Treadle.CompilerServices;

namespace Treadle.Kernels;

/// <summary>
/// A kernel that runs in place sees only .NET's memory, so the shared arrays that it can reach are brought there first.
/// </summary>
[SupportedOSPlatform("browser")]
internal sealed unsafe class SharedArrayFinder(KernelModule kernel) : ShapeWalker(kernel)
{
    public static void MoveAllToHeap(KernelModule kernel, int* frame)
    {
        using var finder = new SharedArrayFinder(kernel);
        finder.VisitRoots(finder.Arguments, frame);
        finder.VisitRoots(finder.Statics, finder.Bindings);
        finder.VisitAll();
    }

    protected override int Place(Reached target, Shape shape) => 0;

    protected override bool OnSharedArray(ISharedArray array, int place)
    {
        array.MoveToHeap();
        return false;
    }

    private void VisitRoots(Shape shape, int* addresses)
    {
        ShapeMember member = shape.FirstMember;
        for (int left = shape.MemberCount; left > 0; left--, member = member.Next)
        {
            int address = addresses[member.Binding];
            VisitMember(member, (member.Flags & MemberFlags.ByRef) != 0 ? *(int*)address : address, 0);
        }
    }
}

using System.Runtime.Versioning;
using Treadle.CompilerServices;

namespace Treadle.Kernels;

/// <summary>A kernel that runs in place sees only .NET's memory, so the shared arrays that it can reach are brought there first.</summary>
[SupportedOSPlatform("browser")]
internal sealed unsafe class SharedArrayFinder(KernelModule kernel) : ShapeWalker(kernel)
{
    public static void MoveAllToHeap(KernelModule kernel, int* frame)
    {
        using var finder = new SharedArrayFinder(kernel);
        finder.VisitRoots(finder.Shapes[KernelImage.ArgumentsShape], frame);
        finder.VisitRoots(finder.Shapes[KernelImage.StaticsShape], finder.Bindings);
        finder.VisitAll();
    }

    protected override int Place(Reached target, int shape) => 0;

    protected override bool OnSharedArray(ISharedArray array, int place)
    {
        array.MoveToHeap();
        return false;
    }

    private void VisitRoots(int shape, int* addresses)
    {
        for (int i = 0, member = shape + 2; i < Shapes[shape + 1]; i++)
        {
            int address = addresses[Shapes[member]];
            member = VisitMember(
                member,
                ((MemberFlags)Shapes[member + 2] & MemberFlags.ByRef) != 0 ? *(int*)address : address,
                0
            );
        }
    }
}

#if TREADLE_BUILD
namespace Treadle.Build.Kernels;

#else
namespace Treadle.Kernels;

#endif

/// <summary>
/// The numbers that precede a kernel's module in its assembly. The build step and the runtime both compile this file.
/// Libraries carry this format, so a change needs a new <see cref="CurrentVersion"/> and a reader for the old one.
/// </summary>
/// <remarks>
/// Shapes tell which parts of an object a kernel uses. A shape is its kind, and then
/// for an object: a count of members, each (binding, size, <see cref="MemberFlags"/>, references);
/// for an array, whose kind is its rank: (element size, references); for a string: nothing.
/// References are a count, and that many pairs (offset, the place of a shape).
/// </remarks>
internal static class KernelImage
{
    public const int CurrentVersion = 1;

    /// <summary>
    /// Of a module with objects. Its header ends after <see cref="DataSize"/>; ObjectFormat.cs describes the rest.
    /// </summary>
    public const int ObjectsVersion = 2;

    // Places in the header. The members of the arguments' shape have an argument's index in place of a binding.
    public const int Version = 0,
        ModuleOffset = 1,
        ModuleSize = 2,
        DataSize = 3,
        BindingCount = 4,
        UsesAtomics = 5,
        UsesSharedArrays = 6;
    public const int StaticsShape = 7,
        ArgumentsShape = 8;

    /// <summary>
    /// From here on, the size of each bound instance field, and 0 for a static one. The shapes follow.
    /// </summary>
    public const int FieldSizes = 9;

    public const int ObjectKind = 0,
        StringKind = -1;
}

[Flags]
internal enum MemberFlags
{
    None = 0,
    Written = 1,
    ContentWritten = 2,

    /// <summary>An argument that is passed by reference.</summary>
    ByRef = 4,

    /// <summary>A job's delegate, which the kernel sees as its target.</summary>
    Delegate = 8,

    /// <summary>Two bits: what is written is written in whole units of 1, 2, 4 or 8 bytes.</summary>
    Grain = 16 | 32,
}

namespace Treadle.Compiler;

/// <summary>What keeps a build short whatever the input. docs/kernel-subset.md states these.</summary>
internal static class Limits
{
    /// <summary>How deeply generic arguments may nest.</summary>
    public const int GenericDepth = 12;

    /// <summary>How many levels of an array of arrays count as one of those.</summary>
    public const int ArraysPerLevel = 4;

    /// <summary>How many methods one kernel may newly reach, counting each instantiation.</summary>
    public const int Methods = 5_000;

    /// <summary>The same for all of an assembly's kernels that use objects.</summary>
    public const int MethodsWithObjects = 100_000;

    /// <summary>The size of one method's IL, in bytes.</summary>
    public const int MethodBytes = 200_000;

    /// <summary>The size of one struct.</summary>
    public const int StructBytes = 1_000_000;

    /// <summary>How many variables browsers allow in one function.</summary>
    public const int Locals = 50_000;

    /// <summary>How many parameters they allow. A small struct takes one for each of its fields.</summary>
    public const int Parameters = 1_000;

    /// <summary>How many bytes of code they allow in one function.</summary>
    public const int FunctionBytes = 7_654_321;
}

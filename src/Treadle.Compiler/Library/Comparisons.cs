namespace Treadle.Compiler.Library;

/// <summary>What the default comparers do for structs.</summary>
internal static class Comparisons
{
    public static bool AreEqual<T>(T x, T y)
        where T : struct, IEquatable<T> => x.Equals(y);

    public static int Compare<T>(T x, T y)
        where T : struct, IComparable<T> => x.CompareTo(y);
}

namespace Treadle.Compiler.Library;

/// <summary>What the default comparers do for structs.</summary>
internal static class Comparisons
{
    public static bool ValueEquals<T>(T x, T y)
        where T : struct, IEquatable<T> => x.Equals(y);

    public static int ValueCompare<T>(T x, T y)
        where T : struct, IComparable<T> => x.CompareTo(y);

    public static int ValueGetHashCode<T>(T x)
        where T : struct => x.GetHashCode();

    public static bool NullableEquals<T>(T? x, T? y)
        where T : struct => Nullable.Equals(x, y);

    public static int NullableCompare<T>(T? x, T? y)
        where T : struct => Nullable.Compare(x, y);

    public static int NullableGetHashCode<T>(T? x)
        where T : struct => x.GetHashCode();
}

using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Library;

/// <summary>
/// The names and values of enums, from the module's tables. The framework's own code formats and parses with them.
/// </summary>
internal static unsafe class Enums
{
    private static Known? known;

    [Reaches("System.Enum", "ToString")]
    public static string NameOf<TNumber, TStorage>(object type, ref byte value) => throw new NotSupportedException();

    [Replaces("System.Enum", "GetEnumInfo")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static object InfoOf<TStorage>(object type, bool withNames)
    {
        for (Known? entry = known; entry is not null; entry = entry.Next)
        {
            if (entry.Type == type)
            {
                return entry.Info;
            }
        }

        TypeInfo* info = TypeNames.InfoOf(type);
        int count = *(int*)Tables.At(info->Extra);
        var members = (EnumMember*)Tables.At(info->Extra + sizeof(int));
        var values = new TStorage[count];
        string[] names = new string[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = Unsafe.As<ulong, TStorage>(ref members[i].Value);
            names[i] = Tables.Name(members[i].Name);
        }

        known = new(type, NewInfo((info->Traits & Traits.IsFlags) != 0, values, names), known);
        return known.Info;
    }

    /// <summary>The linker has sorted them.</summary>
    [Replaces("System.Enum", "AreSorted")]
    public static bool AreSorted<TStorage>(TStorage[] values) => true;

    [Replaces("System.Enum", "InternalGetCorElementType")]
    public static byte CodeOf(object typeOrValue) =>
        (typeOrValue is Type ? TypeNames.InfoOf(typeOrValue) : Tables.TypeOf(typeOrValue))->Code;

    [Replaces("System.Enum", "InternalGetUnderlyingType")]
    public static Type UnderlyingOf(object type) => Runtime.At<Type>(Tables.Type(TypeNames.InfoOf(type)->Element));

    [Replaces("System.Enum", "GetValues")]
    public static TEnum[] ValuesOf<TEnum>()
    {
        int start = TypeNames.InfoOf(typeof(TEnum))->Extra;
        var members = (EnumMember*)Tables.At(start + sizeof(int));
        var values = new TEnum[*(int*)Tables.At(start)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Unsafe.As<ulong, TEnum>(ref members[i].Value);
        }

        return values;
    }

    [Reaches("System.Enum/EnumInfo`1", ".ctor")]
    private static object NewInfo<TStorage>(bool isFlags, TStorage[] values, string[] names) =>
        throw new NotSupportedException();

    private sealed class Known(object type, object info, Known? next)
    {
        public object Type => type;

        public object Info => info;

        public Known? Next => next;
    }
}

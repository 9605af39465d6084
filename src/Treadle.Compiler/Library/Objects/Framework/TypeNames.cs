using System.Runtime.CompilerServices;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Library;

/// <summary>A <c>Type</c>, as an identity with a name.</summary>
internal static unsafe class TypeNames
{
    // CorElementTypes.
    public const byte LastNumberCode = 13;
    public const byte StructCode = 17;
    public const byte ClassCode = 18;

    [Replaces("System.Object", "GetType")]
    public static Type TypeOf(object instance) => Runtime.At<Type>(Tables.TypeOf(instance));

    [Replaces("System.Type", "op_Equality")]
    [Replaces("System.Type", "Equals")]
    [Replaces("System.Type", "IsEquivalentTo")]
    [Replaces("System.Reflection.MemberInfo", "op_Equality")]
    public static bool AreSame(object? left, object? right) => left == right;

    [Replaces("System.Type", "op_Inequality")]
    public static bool Differ(object? left, object? right) => left != right;

    [Replaces("System.RuntimeType", "get_Name")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string NameOf(object type)
    {
        TypeInfo* info = InfoOf(type);
        if (info->Rank > 0)
        {
            return NameOf(ElementOf(type)!) + Brackets(info);
        }

        string name = Tables.Name(info->Name);
        return name[((name.Contains('+') ? name.LastIndexOf('+') : name.LastIndexOf('.')) + 1)..];
    }

    [Replaces("System.RuntimeType", "get_Namespace")]
    public static string? NamespaceOf(object type)
    {
        if (InfoOf(type)->Rank > 0)
        {
            return NamespaceOf(ElementOf(type)!);
        }

        string name = Tables.Name(InfoOf(type)->Name);
        int end = name.AsSpan(0, name.Contains('+') ? name.IndexOf('+') : name.Length).LastIndexOf('.');
        return end < 0 ? null : name[..end];
    }

    [Replaces("System.RuntimeType", "get_FullName")]
    public static string FullNameOf(object type)
    {
        TypeInfo* info = InfoOf(type);
        if (info->Arguments != 0)
        {
            Runtime.GiveUp("give the full name of a generic type, which names assemblies");
        }

        return info->Rank > 0 ? FullNameOf(ElementOf(type)!) + Brackets(info) : Tables.Name(info->Name);
    }

    [Replaces("System.RuntimeType", "ToString")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string Describe(object type)
    {
        TypeInfo* info = InfoOf(type);
        if (info->Rank > 0)
        {
            return Describe(ElementOf(type)!) + Brackets(info);
        }

        string text = Tables.Name(info->Name);
        int* arguments = (int*)Tables.At(info->Arguments);
        for (int i = 1; info->Arguments != 0 && i <= arguments[0]; i++)
        {
            text =
                text
                + (i == 1 ? "[" : ",")
                + Describe(Runtime.At<Type>(Tables.Type(arguments[i])))
                + (i == arguments[0] ? "]" : "");
        }

        return text;
    }

    [Replaces("System.RuntimeType", "GetElementType")]
    public static Type? ElementOf(object type) =>
        InfoOf(type)->Rank > 0 ? Runtime.At<Type>(Tables.Type(InfoOf(type)->Element)) : null;

    [Replaces("System.RuntimeType", "IsArrayImpl")]
    public static bool IsArray(object type) => InfoOf(type)->Rank > 0;

    [Replaces("System.RuntimeType", "IsValueTypeImpl")]
    public static bool IsValueType(object type) => (InfoOf(type)->Traits & Traits.IsValueType) != 0;

    [Replaces("System.RuntimeType", "get_IsEnum")]
    [Replaces("System.RuntimeType", "get_IsActualEnum")]
    public static bool IsEnum(object type) => (InfoOf(type)->Traits & Traits.IsEnum) != 0;

    [Replaces("System.RuntimeType", "IsPrimitiveImpl")]
    public static bool IsPrimitive(object type) =>
        IsValueType(type) && !IsEnum(type) && InfoOf(type)->Code != StructCode;

    [Replaces("System.RuntimeType", "GetTypeCodeImpl")]
    public static TypeCode CodeOf(object type)
    {
        // TypeCode lists Boolean to Double in the same order, one further on.
        TypeInfo* info = InfoOf(type);
        return info->Rank == 0 && info->Code <= LastNumberCode ? (TypeCode)(info->Code + 1)
            : AreSame(type, typeof(string)) ? TypeCode.String
            : AreSame(type, typeof(decimal)) ? TypeCode.Decimal
            : AreSame(type, typeof(DateTime)) ? TypeCode.DateTime
            : AreSame(type, typeof(DBNull)) ? TypeCode.DBNull
            : TypeCode.Object;
    }

    [Replaces("System.RuntimeType", "get_TypeHandle")]
    public static RuntimeTypeHandle HandleOf(object type)
    {
        TypeInfo* info = InfoOf(type);
        if (info->Handle == 0 && !Runtime.Has(Feature.StandsAlone))
        {
            HostCall.StopFor(info->Id, FaultCode.UnknownHash);
        }

        nint handle = info->Handle == 0 ? (nint)info : info->Handle;
        return *(RuntimeTypeHandle*)&handle;
    }

    /// <summary><c>typeof(T).IsAssignableFrom</c>. Tests of types know only those that have objects.</summary>
    public static bool IsAssignableTo<T>(Type? type)
    {
        if (type is null || AreSame(type, typeof(T)))
        {
            return type is not null;
        }

        if (InfoOf(type)->Form is not (Form.Class or Form.String or Form.Box or Form.Delegate))
        {
            Runtime.GiveUp("ask what a type derives from, of which it has no object");
        }

        return Runtime.At<object>(&InfoOf(type)->Id) is T;
    }

    public static TypeInfo* InfoOf(object type) => (TypeInfo*)Runtime.AddressOf(type);

    private static string Brackets(TypeInfo* array) => "[" + new string(',', array->Rank - 1) + "]";
}

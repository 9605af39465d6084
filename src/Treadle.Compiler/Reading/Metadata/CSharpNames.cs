namespace Treadle.Compiler.Reading;

/// <summary>Names as the user wrote them, for errors and profilers.</summary>
internal static class CSharpNames
{
    // Written out in full, a name can double with each level of generic arguments.
    private const int DeepestShown = 3;

    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["System.Boolean"] = "bool",
        ["System.Byte"] = "byte",
        ["System.SByte"] = "sbyte",
        ["System.Char"] = "char",
        ["System.Int16"] = "short",
        ["System.UInt16"] = "ushort",
        ["System.Int32"] = "int",
        ["System.UInt32"] = "uint",
        ["System.Int64"] = "long",
        ["System.UInt64"] = "ulong",
        ["System.IntPtr"] = "nint",
        ["System.UIntPtr"] = "nuint",
        ["System.Single"] = "float",
        ["System.Double"] = "double",
        ["System.Decimal"] = "decimal",
        ["System.String"] = "string",
        ["System.Object"] = "object",
        ["System.Void"] = "void",
    };

    public static string Of(ClrType type) => Of(type, DeepestShown);

    private static string Of(ClrType type, int depth) =>
        type switch
        {
            { IsArray: true } => $"{Of(type.Element!, depth)}[{new string(',', type.Rank - 1)}]",
            { Kind: TypeKind.ByRef } => $"ref {type.Element}",
            { Kind: TypeKind.Pointer } => $"{type.Element}*",
            { FullName: "System.Nullable`1" } => $"{Of(type.Arguments[0], depth)}?",
            _ => Keywords.GetValueOrDefault(type.FullName)
                ?? (Written(type.Definition!) + Arguments(type.Arguments, depth)),
        };

    public static string Of(ClrField field) =>
        $"{field.Owner}.{Between(field.Definition.Name) ?? field.Definition.Name}";

    public static string Of(ClrMethod method)
    {
        string name = method.Name,
            owner = method.Owner.Name;
        if (
            method.Owner.FullName == typeof(Library.Arrays).FullName
            && name.StartsWith("Array", StringComparison.Ordinal)
        )
        {
            (owner, name) = ("Array", name["Array".Length..]);
        }

        int local = name.IndexOf(">g__", StringComparison.Ordinal);
        return local >= 0 ? $"{owner}.{name[(local + 4)..name.LastIndexOf('|')]}"
            : Between(name) is { } outer ? $"a lambda in {owner}.{outer}"
            : name == ".ctor" ? $"new {owner}"
            : $"{owner}.{(method.Definition.IsGetter || method.Definition.IsSetter ? name[(name.LastIndexOf("et_", StringComparison.Ordinal) + 3)..] : name)}{Arguments(method.Arguments, DeepestShown)}";
    }

    // The C# compiler's own types, such as closures, go by the name of the type that they stand in.
    private static string Written(Mono.Cecil.TypeDefinition type) =>
        type.Name.StartsWith('<') && type.DeclaringType is { } outer ? Written(outer) : type.Name.Split('`')[0];

    private static string? Between(string generated) =>
        generated.StartsWith('<') && generated.TrimStart('<').Split('>')[0] is { Length: > 0 } written ? written : null;

    private static string Arguments(ClrType[] arguments, int depth) =>
        arguments.Length == 0
            ? ""
            : $"<{(depth == 0 ? "..." : string.Join(", ", arguments.Select(argument => Of(argument, depth - 1))))}>";
}

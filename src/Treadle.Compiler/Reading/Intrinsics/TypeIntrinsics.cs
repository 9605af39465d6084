using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>What generic code asks about its type arguments, answered while compiling.</summary>
internal static class TypeIntrinsics
{
    public static Operand? TryEmit(Values values, ClrMethod method, Operand[] args)
    {
        Builder b = values.B;
        ClrType? type = args is [Token token, ..] ? token.Type : method.Arguments.FirstOrDefault();
        return (method.Name, args) switch
        {
            ("GetTypeFromHandle", _) => args[0],
            ("GetType", [Boxed boxed]) => new Token(boxed.Type),
            ("op_Equality" or "op_Inequality", [Token, Token other]) => b.Bool(type == other.Type == (method.Name == "op_Equality")),
            ("get_IsValueType", [Token]) => b.Bool(type!.IsValueType),
            ("get_IsEnum" or "get_IsActualEnum", [Token]) => b.Bool(type!.IsEnum),
            ("get_IsPrimitive", [Token]) => b.Bool(type is { Kind: TypeKind.Primitive, IsEnum: false }),
            ("IsAssignableTo", [Token, Token other]) => b.Bool(Dispatch.IsAssignable(type!, other.Type!)),
            ("IsAssignableFrom", [Token, Token other]) => b.Bool(Dispatch.IsAssignable(other.Type!, type!)),
            ("HasFlag", [Boxed value, Boxed flag]) => b.Binary(Op.Eq, b.Binary(Op.And, value.Value.Node, flag.Value.Node), flag.Value.Node),
            ("IsReferenceOrContainsReferences", []) => b.Bool(type!.Layout.Holds == Holds.Object),
            ("IsBitwiseEquatable", []) => b.Bool(type!.Kind == TypeKind.Primitive && !type.Scalar.ToType().IsFloat()),
            ("IsKnownConstant", _) => b.Bool(false),
            ("EnsureSufficientExecutionStack", []) => Operand.Nothing,
            ("CreateInstance", []) when type is not null => Create(values, type),
            _ => null,
        };
    }

    /// <summary><c>EqualityComparer&lt;T&gt;.Default</c> and <c>Comparer&lt;T&gt;.Default</c>, which tuples and records use.</summary>
    public static Operand? Compare(Values values, ClrMethod method, Operand[] args)
    {
        if (method.Name == "get_Default")
        {
            return values.B.Int(0);
        }

        // Only the default comparer, which stands as null, is known.
        ClrType type = Underlying(method.Owner.Arguments[0]);
        string contract = method.Name == "Equals" ? "System.IEquatable`1" : "System.IComparable`1";
        return method.Name is "Equals" or "Compare" && args.Length == 3 && args[0].Node.Is(0)
            && type.IsValueType && Dispatch.IsAssignable(type, values.Types.Framework(contract, type))
            ? values.CallLibrary(typeof(Library.Comparisons), method.Name == "Equals" ? "AreEqual" : "Compare", [type], args[1], args[2])
            : throw Refusals.FrameworkClass(method.Owner);
    }

    public static ClrType Underlying(ClrType type) => type.IsEnum ? type.Field("value__").Type : type;

    private static Operand Create(Values values, ClrType type)
    {
        Node slot = type.IsValueType ? values.Temporary(type) : throw Refusals.Create(type);
        values.Clear(type, slot);
        if (type.Definition!.Methods.FirstOrDefault(method => method is { IsConstructor: true, IsStatic: false, HasParameters: false }) is { } constructor)
        {
            values.Call(values.Types.Method(type, constructor, []), slot);
        }

        return values.Load(type, slot);
    }
}

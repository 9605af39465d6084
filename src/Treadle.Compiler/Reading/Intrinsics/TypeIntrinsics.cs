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

            // A span refuses an array of a derived class, lest it be given an element of the base. A kernel cannot
            // store one.
            ("GetType", [{ Type.IsArray: true } array]) when values.Origin?.Method.IsFramework == true => new Token(
                array.Type
            ),
            ("op_Equality" or "op_Inequality", [Token, Token other]) => b.Bool(
                type == other.Type == (method.Name == "op_Equality")
            ),
            ("get_IsValueType", [Token]) => b.Bool(type!.IsValueType),
            ("get_IsEnum" or "get_IsActualEnum", [Token]) => b.Bool(type!.IsEnum),
            ("get_IsPrimitive", [Token]) => b.Bool(type is { Kind: TypeKind.Primitive, IsEnum: false }),
            ("IsAssignableTo", [Token, Token other]) => IsAssignable(b, type!, other.Type!),
            ("IsAssignableFrom", [Token, Token other]) => IsAssignable(b, other.Type!, type!),
            ("HasFlag", [Boxed value, Boxed flag]) => b.Binary(
                Op.Eq,
                b.Binary(Op.And, value.Value.Node, flag.Value.Node),
                flag.Value.Node
            ),
            ("Equals" or "CompareTo", [Boxed value, Boxed other]) when value.Type == other.Type =>
                SharedObjects.Compare(
                    values,
                    method.Name == "Equals" ? "Equals" : "Compare",
                    value.Type!,
                    value.Value,
                    other.Value
                ),
            ("GetHashCode", [Boxed value]) => SharedObjects.Compare(values, "GetHashCode", value.Type!, value.Value),
            ("IsReferenceOrContainsReferences", []) => b.Bool(type!.Layout.Holds == Holds.Object),
            ("IsBitwiseEquatable", []) => b.Bool(type!.Kind == TypeKind.Primitive && !type.Scalar.ToType().IsFloat()),
            ("IsKnownConstant", _) => b.Bool(false),
            ("EnsureSufficientExecutionStack", []) => Operand.Nothing,
            ("CreateInstance", []) when type is not null => Create(values, type),
            _ => null,
        };
    }

    /// <summary>
    /// A method of <c>Convert</c> that is given a boxed number or enum does what its overload for that number does.
    /// </summary>
    public static Operand? Convert(Values values, ClrMethod method, Boxed number) =>
        method.Owner.Definition!.Methods.FirstOrDefault(overload =>
            overload.Name == method.Name
            && overload.Parameters is [var only]
            && only.ParameterType.FullName == Underlying(number.Type!).FullName
        )
            is { } found
        && !method.Return.IsString
            ? values.Call(values.Types.Method(method.Owner, found, []), number.Value)
            : null;

    public static ClrType Underlying(ClrType type) => type.IsEnum ? type.Field("value__").Type : type;

    private static Operand IsAssignable(Builder b, ClrType from, ClrType to) =>
        b.Bool(from == to || Dispatch.IsAssignable(from, to.WithoutNullable));

    public static Operand Create(Values values, ClrType type)
    {
        Node slot = type.IsValueType ? values.Temporary(type) : throw Refusals.Create(type);
        values.Clear(type, slot);
        if (
            type.Definition!.Methods.FirstOrDefault(method =>
                method is { IsConstructor: true, IsStatic: false, HasParameters: false }
            ) is
            { } constructor
        )
        {
            values.Call(values.Types.Method(type, constructor, []), slot);
        }

        return values.Load(type, slot);
    }
}

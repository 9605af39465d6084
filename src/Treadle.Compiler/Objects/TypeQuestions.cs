using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>What can be asked of a <c>typeof</c> while compiling, in a program with objects.</summary>
internal static class TypeQuestions
{
    public static Operand? TryAnswer(Values values, ClrMethod method, Operand[] args)
    {
        if (args is not [Token { Type: { } type } token, ..])
        {
            return null;
        }

        return method.Name switch
        {
            "GetTypeFromHandle" => token,
            "GetEnumUnderlyingType" when type.IsEnum => values.TypeOf(TypeIntrinsics.Underlying(type)),
            "GetUnderlyingType" when method.Owner.FullName == "System.Nullable" => type.IsNullable
                ? values.TypeOf(type.WithoutNullable)
                : values.B.Int(0),
            "GetElementType" => type.Element is { } element ? values.TypeOf(element) : values.B.Int(0),
            "get_IsArray" => values.B.Bool(type.IsArray),
            "get_IsInterface" => values.B.Bool(type.IsInterface),
            "get_IsGenericType" => values.B.Bool(type.Definition is { HasGenericParameters: true }),
            "GetGenericTypeDefinition" when type.Arguments.Length > 0 => values.TypeOf(
                values.Types.Type(type.Definition!, [])
            ),
            "get_BaseType" when !type.IsOpen => type.Base is { } parent ? values.TypeOf(parent) : values.B.Int(0),
            "IsAssignableFrom" when !type.IsOpen && args[1] is not Token => values.CallLibrary(
                typeof(Library.TypeNames),
                nameof(Library.TypeNames.IsAssignableTo),
                [type],
                args[1]
            ),
            "IsInstanceOfType" when !type.IsOpen && args[1] is not (Boxed or Token) => values.IsInstance(
                type.WithoutNullable,
                args[1].Node
            ),
            "op_Equality"
            or "op_Inequality"
            or "get_IsValueType"
            or "get_IsEnum"
            or "get_IsActualEnum"
            or "get_IsPrimitive"
            or "IsAssignableTo"
            or "IsAssignableFrom" => TypeIntrinsics.TryEmit(values, method, args),
            _ => null,
        };
    }
}

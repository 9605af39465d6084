using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// What structs and enums inherit. .NET does it by reflection on a box; here it is written out for each type.
/// </summary>
internal static class InheritedMethods
{
    /// <param name="given">The first refers to the value.</param>
    public static Operand? TryEmit(Values values, ClrType type, ClrMethod target, Operand[] given) =>
        (target.Owner.FullName, target.Name, given.Length) switch
        {
            ("System.ValueType", "Equals", 2) => values.Call(
                Equality(values, type, target),
                [given[0].Node, given[1].Node],
                target.Return
            ),
            ("System.ValueType", "GetHashCode", 1) => Hash(values, type, given[0].Node),
            ("System.ValueType", "ToString", 1) => values.CallLibrary(
                typeof(TypeNames),
                nameof(TypeNames.Describe),
                [],
                values.TypeOf(type)
            ),
            ("System.Enum", "ToString", 1) => Name(values, type, given[0]),
            ("System.Enum", "GetHashCode", 1) => OfNumber(values, type, target.Name, given[0]),
            ("System.Enum", "Equals" or "CompareTo", 2) when given[1] is Boxed other && other.Type == type => OfNumber(
                values,
                type,
                target.Name,
                given[0],
                other.Value
            ),
            _ => null,
        };

    private static Function Equality(Values outer, ClrType type, ClrMethod target) =>
        outer.Compilation.Generate(
            (target, type),
            $"{type}.Equals",
            [type.ByRef(), outer.Types.Object],
            target.Return,
            (values, given) =>
            {
                Builder b = values.B;
                Node equal = values.IsInstance(type, given[1].Node);
                Node other = b.Add(given[1].Node, TypeInfo.HeaderBytes);
                foreach (ClrField field in FieldsOf(type))
                {
                    Operand[] args = [equal, b.Add(given[0].Node, field.Offset), b.Add(other, field.Offset)];
                    equal = values.CallLibrary(typeof(Boxes), nameof(Boxes.AlsoEqual), [field.Type], args).Node;
                }

                return equal;
            }
        );

    private static Operand Hash(Values values, ClrType type, Node address)
    {
        Builder b = values.B;
        Node hash = values.CallLibrary(typeof(Boxes), nameof(Boxes.Seed), []).Node;
        foreach (ClrField field in FieldsOf(type))
        {
            Operand part = values.CallLibrary(
                typeof(Boxes),
                nameof(Boxes.HashOfField),
                [field.Type],
                b.Add(address, field.Offset)
            );
            hash = b.Binary(Op.Xor, hash, part.Node);
        }

        return hash;
    }

    private static List<ClrField> FieldsOf(ClrType type)
    {
        List<ClrField> fields = [.. type.InstanceFields];
        bool isPlain =
            type.Definition!.Attribute("System.Runtime.CompilerServices.InlineArrayAttribute") is null
            && fields.TrueForAll(field => field.Type.Kind is not (TypeKind.Pointer or TypeKind.ByRef));
        return isPlain
            ? fields
            : throw Refusals.Construct($"compare or hash {type}, which only inherits those methods");
    }

    private static Operand OfNumber(
        Values values,
        ClrType type,
        string name,
        Operand address,
        params Operand[] other
    ) =>
        SharedObjects.Compare(
            values,
            name == "CompareTo" ? "Compare" : name,
            type,
            [values.Load(type, address.Node), .. other]
        );

    private static Operand Name(Values values, ClrType type, Operand address)
    {
        ClrType number = TypeIntrinsics.Underlying(type);
        ClrType storage = values.Types.Framework(number.Size == 1 ? "System.Byte" : $"System.UInt{8 * number.Size}");
        return values.CallLibrary(typeof(Enums), nameof(Enums.NameOf), [number, storage], values.TypeOf(type), address);
    }
}

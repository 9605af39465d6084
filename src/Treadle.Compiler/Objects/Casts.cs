using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>Emits tests of an object's type, unless its declared type settles them.</summary>
internal static class Casts
{
    /// <summary>Whether every object that is declared as this type has just this type.</summary>
    public static bool IsExact(ClrType type) =>
        type.IsArray
            ? type.Element!.Kind == TypeKind.Struct || (type.Element.Kind == TypeKind.Object && IsExact(type.Element))
            : type.Definition is { IsSealed: true } && !(type.IsDelegate && type.Arguments.Length > 0);

    extension(Values values)
    {
        /// <summary>False for null.</summary>
        public Node IsInstance(ClrType type, Node instance, bool unboxes = false)
        {
            ObjectModel objects = values.Objects!;
            if (values.Origin?.Method.IsFramework == false)
            {
                objects.TestedTypes.Add(type);
            }

            var test = new TypeTest(type, unboxes && type.Kind == TypeKind.Primitive);
            Function function = objects.Declare(test, $"is {type}", [values.Types.Object], values.Types.Int32, test);
            return values.Call(function, [instance], values.Types.Int32).Node;
        }

        public Operand As(ClrType type, Operand value)
        {
            Builder b = values.B;
            return Settle(values, type, value) switch
            {
                true => value,
                false => b.Int(0),
                null => new(Declared(type), b.Select(values.IsInstance(type, value.Node), value.Node, b.Int(0))),
            };
        }

        public Operand Cast(ClrType type, Operand value)
        {
            if (Settle(values, type, value) == true)
            {
                return value;
            }

            Builder b = values.B;
            Node isOther = b.Not(values.IsInstance(type, value.Node));
            b.Check(b.Binary(Op.And, isOther, b.Binary(Op.Ne, value.Node, 0)), FaultCode.InvalidCast);
            return new(Declared(type), value.Node);
        }

        public Operand Unbox(ClrType type, Operand value) =>
            !type.IsValueType ? values.Cast(type, value)
            : value is Boxed boxed && HoldsAlike(boxed.Type!, type) ? new(type, boxed.Value.Parts)
            : type.IsNullable ? values.CallLibrary(typeof(Boxes), nameof(Boxes.ToNullable), type.Arguments, value)
            : values.Load(type, values.AddressInBox(type, value));

        public Node AddressInBox(ClrType type, Operand value)
        {
            if (type.IsNullable || (value is Boxed boxed && HoldsAlike(boxed.Type!, type)))
            {
                return values.Spill(type, values.Unbox(type, value));
            }

            Builder b = values.B;
            b.Check(b.Not(values.IsInstance(type, values.NotNull(value.Node), unboxes: true)), FaultCode.InvalidCast);
            return b.Add(value.Node, TypeInfo.HeaderBytes);
        }

        /// <summary>Throws if the array is really one of a derived class, which the value is not of.</summary>
        public void CheckStore(ClrType declared, Node array, Operand value)
        {
            ClrType element = declared.Element!;
            if (element.Kind != TypeKind.Object || (value is not (Boxed or Token) && value.Node.Is(0)))
            {
                return;
            }

            bool fits = Settle(values, element, value) == true;
            if (!(fits && IsExact(element)))
            {
                CheckArray(values, (nameof(CheckStore), declared, fits), declared, [array, value.Node], actual =>
                    Checker(
                        values,
                        fits && actual == declared ? nameof(HeapArrays.Accept) : nameof(HeapArrays.CheckElement),
                        actual
                    )
                );
            }
        }

        /// <summary>Throws if the array is really one of a derived class.</summary>
        public void CheckExact(ClrType declared, Node array)
        {
            if (!IsExact(declared))
            {
                CheckArray(values, (nameof(CheckExact), declared), declared, [array, values.B.Int(0)], actual =>
                    Checker(values, actual == declared ? nameof(HeapArrays.Accept) : nameof(HeapArrays.Reject), actual)
                );
            }
        }
    }

    public static bool HoldsAlike(ClrType boxed, ClrType wanted) =>
        TypeIntrinsics.Underlying(boxed) == TypeIntrinsics.Underlying(wanted);

    // A box is not declared as the type of its value, which would make it pass for the value.
    private static ClrType Declared(ClrType type) => type.IsValueType ? type.Types.Object : type;

    /// <returns>Whether the value, unless it is null, is of the type. Null if only running tells.</returns>
    private static bool? Settle(Values values, ClrType type, Operand value)
    {
        ClrType? known = value is Token ? values.Types.RuntimeType : value.Type;
        if (value is Boxed)
        {
            return Dispatch.IsAssignable(known!, type);
        }

        if (type == values.Types.Object || (value is not Token && value.Node.Is(0)))
        {
            return true;
        }

        return known?.Kind != TypeKind.Object ? null
            : Dispatch.IsAssignable(known, type) && !HasNumbers(known) ? true
            : IsExact(known) ? false
            : null;

        // An int[] may be a uint[], whose interfaces are not quite the same.
        bool HasNumbers(ClrType array) =>
            array != type && array.Element?.Kind == TypeKind.Primitive && type.IsInterface;
    }

    private static Function Checker(Values values, string name, ClrType array)
    {
        ClrType[] generics = name == nameof(HeapArrays.CheckElement) ? [array.Element!] : [];
        return values.Compilation.Declare(values.Types.Library(typeof(HeapArrays)).Method(name, generics));
    }

    private static void CheckArray(
        Values values,
        object key,
        ClrType declared,
        Node[] args,
        Func<ClrType, Function> checker
    )
    {
        ClrTypes types = values.Types;
        Function check = values.Objects!.Declare(
            key,
            $"check {declared}",
            [types.Object, types.Object],
            types.Void,
            new ChoiceByType(declared, checker)
        );
        values.Call(check, args, types.Void);
    }
}

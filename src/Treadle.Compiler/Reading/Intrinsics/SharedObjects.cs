using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>
/// The default comparers and <c>ArrayPool&lt;T&gt;.Shared</c>, whose behaviour is known without the objects. One number
/// stands for them all. Any other comparer or pool is refused where the user's code hands it to the framework.
/// </summary>
internal static class SharedObjects
{
    /// <summary>Not null, and below the address of any real object.</summary>
    public const int Address = 8;

    public static bool Includes(ClrType type) =>
        type.FullName
            is "System.Buffers.ArrayPool`1"
                or "System.Collections.Generic.EqualityComparer`1"
                or "System.Collections.Generic.Comparer`1"
                or "System.Collections.Generic.IEqualityComparer`1"
                or "System.Collections.Generic.IComparer`1";

    public static bool MayPassFor(ClrType type) =>
        type.Kind == TypeKind.Object && (Includes(type) || Dispatch.Interfaces(type).Any(Includes));

    public static Operand Emit(Values values, ClrMethod method, Operand[] args) =>
        (method.Name, args.Length) switch
        {
            ("get_Default" or "get_Shared", 0) => values.B.Int(Address),
            ("Rent", 2) => values.CallLibrary(typeof(Library.Arrays), "Rent", method.Owner.Arguments, args[1]),
            ("Return", 3) => Operand.Nothing,
            ("Equals" or "Compare", 3) or ("GetHashCode", 2) => Compare(
                values,
                method.Name,
                method.Owner.Arguments[0],
                args[1..]
            ),
            _ => throw Refusals.FrameworkClass(method.Owner),
        };

    /// <param name="name">Equals, Compare or GetHashCode.</param>
    public static Operand Compare(Values values, string name, ClrType type, params Operand[] args)
    {
        if (type.FullName == "System.Nullable`1")
        {
            return values.CallLibrary(typeof(Library.Comparisons), "Nullable" + name, type.Arguments, args);
        }

        type = TypeIntrinsics.Underlying(type);
        ClrType contract = values.Types.Framework(
            name == "Compare" ? "System.IComparable`1" : "System.IEquatable`1",
            type
        );
        return type.IsValueType && (name == "GetHashCode" || Dispatch.IsAssignable(type, contract))
            ? values.CallLibrary(typeof(Library.Comparisons), "Value" + name, [type], args)
            : throw Refusals.DefaultComparer(type, contract);
    }
}

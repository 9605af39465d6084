using Mono.Cecil;
using Treadle.Compiler.Diagnostics;

namespace Treadle.Compiler.Reading;

/// <summary>The methods of LINQ that <see cref="Library.Queries"/> stands in for.</summary>
internal static class QueryIntrinsics
{
    public static Operand Emit(Values values, ClrMethod method, Operand[] args)
    {
        // A sequence exists only as the array that is made of it at once.
        if (
            method.Name is "Range" or "Repeat"
            && values.Origin?.At?.Next.Operand
                is MethodReference { Name: "ToArray", DeclaringType.FullName: "System.Linq.Enumerable" }
        )
        {
            return values.CallLibrary(typeof(Library.Queries), method.Name, method.Arguments, args);
        }

        ClrType? element = args is [{ Type.Rank: 1 } array, ..] ? array.Type.Element : null;
        bool isKnown =
            element is not null
            && (method.Name, args.Length) switch
            {
                ("Sum" or "Average" or "Min" or "Max", 1) => element
                    is { Kind: TypeKind.Primitive, IsEnum: false, FullName: not "System.Boolean" }
                    || (element.FullName == "System.Decimal" && method.Name != "Average"),
                ("First" or "Last" or "FirstOrDefault" or "LastOrDefault" or "Any" or "Count" or "ToArray", 1) => true,
                _ => false,
            };
        return isKnown
            ? new(
                method.Return,
                values.Coerce(method.Return, values.CallLibrary(typeof(Library.Queries), method.Name, [element!], args))
            )
            : throw Refusals.Query(method);
    }
}

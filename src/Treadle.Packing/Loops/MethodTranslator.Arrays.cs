using Mono.Cecil;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Loops;

// Elements, and the methods of arrays. Those take any System.Array or IEnumerable, but the stack tells which array it
// is.
internal sealed partial class MethodTranslator
{
    private Place ElementAt(Slot array, string index)
    {
        ClrType element = ElementOf(array);
        string reference = $"{il}.element({Shapes.Of(element)}, {array.Text}, {index})";
        return new(
            element.Kind == TypeKind.Struct ? $"{reference}.value" : $"{array.Text}[{il}.index({array.Text}, {index})]",
            element,
            reference
        );
    }

    private Slot CreateRectangular(ClrType type, Slot[] lengths)
    {
        // It refuses elements that hold references.
        Shapes.Of(type);
        return new(
            $"{il}.newGrid({Shapes.Of(type.Element!)}, {Js.List(lengths.Select(length => length.Text))})",
            null,
            type
        );
    }

    /// <summary>The Get, Set and Address methods that the runtime supplies.</summary>
    private void AccessRectangular(MethodReference reference)
    {
        Slot? value = reference.Name == "Set" ? stack.Pop() : null;
        Slot[] indices = Pop(((ArrayType)reference.DeclaringType).Rank);
        Slot array = stack.Pop();
        Place place = ElementAt(array, $"{il}.cell({array.Text}, {Js.List(indices.Select(index => index.Text))})");
        if (value is not null)
        {
            lines.Add($"{place.Text} = {Numbers.Store(place.Type, value)};");
        }
        else
        {
            Push(
                reference.Name == "Get"
                    ? Numbers.Load(place.Type, place.Text)
                    : new(place.Reference, null, place.Type.ByRef())
            );
        }
    }

    private Slot? AskArray(ClrMethod callee, Slot[] given) =>
        callee.Owner.FullName != "System.Array" || given is not [{ Type: { IsArray: true } type } array, ..]
            ? null
            : callee.Name switch
            {
                "get_Length" => new(FrameworkCalls.Count(table, type.Element!, array.Text), Scalar.I32),
                "GetLength" when type.Rank > 1 => new(
                    $"{array.Text}.lengths[{il}.index({array.Text}.lengths, {given[1].Text})]",
                    Scalar.I32
                ),
                "Clone" => new($"{il}.clone({array.Text})", null, type),
                _ => null,
            };

    /// <summary>
    /// The method of the compiler's library that takes this very array, where the framework's takes any.
    /// </summary>
    private static ClrMethod? StandIn(ClrMethod callee, Slot[] given)
    {
        bool isQuery = callee.Owner.FullName == "System.Linq.Enumerable";
        if (
            !(isQuery || (callee.Owner.FullName == "System.Array" && callee.Arguments.Length == 0))
            || given is not [{ Type: { Rank: 1, Element: { } element } }, ..]
        )
        {
            return null;
        }

        ClrType library = element.Types.Library(
            isQuery ? typeof(Compiler.Library.Queries) : typeof(Compiler.Library.Arrays)
        );
        ClrType[] wanted =
        [
            .. callee.Parameters.Select((type, i) => given[i].Type is { IsArray: true } array ? array : type),
        ];
        return library
            .Definition!.Methods.Where(found =>
                found is { IsPublic: true, GenericParameters.Count: 1 }
                && found.Name == (isQuery ? "" : "Array") + callee.Name
            )
            .Select(found => element.Types.Method(library, found, [element]))
            .FirstOrDefault(found => found.Return == callee.Return && found.Parameters.SequenceEqual(wanted));
    }
}

using System.Reflection;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;
using Treadle.Packing.Kernels;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Loops;

/// <summary>Exceptions, and the values in their messages, worded in JavaScript as .NET words them.</summary>
internal static class Messages
{
    /// <summary>
    /// Where an exception keeps its message while it is constructed. No field of C#'s can have this name.
    /// </summary>
    public const string Key = "$message";

    /// <summary>Stands on both sides of an argument's number. It is a character for private use.</summary>
    private const char Mark = '\uE000';

    /// <summary>A value's <c>ToString()</c>; null if JavaScript cannot give that.</summary>
    public static string? Text(LoopTable table, ClrType type, string value) =>
        type switch
        {
            { IsString: true } => $"({value} ?? \"\")",
            { IsEnum: true } => EnumName(table, table.Library.Reflect(type), value),
            { FullName: "System.Boolean" } => $"({value} ? \"True\" : \"False\")",
            { FullName: "System.Char" } => $"String.fromCharCode({value})",
            { Kind: TypeKind.Primitive, Scalar: Scalar.F32 or Scalar.F64 } =>
                $"{table.Module.Use("loops/text.js")}.real({value}, {Js.Literal(type.Scalar == Scalar.F32)})",
            { Kind: TypeKind.Primitive } => $"String({value})",
            _ => null,
        };

    /// <summary>An <c>Error</c> for <c>new</c> of an exception.</summary>
    /// <param name="construct">Gives the expression that runs a constructor of the user's.</param>
    public static string Exception(LoopTable table, ClrMethod constructor, Slot[] given, Func<string> construct)
    {
        ClrType type = constructor.Owner;
        string Error(params string[] parts) =>
            $"{table.Module.Use("loops/il.js")}.error({Js.Quote(type.Name)}, {string.Join(", ", parts)})";
        if (type.IsFramework)
        {
            return Error(Parts(table, constructor, given, type));
        }

        try
        {
            ClrType? describes = Shapes
                .Lineage(type)
                .FirstOrDefault(owner =>
                    owner.Definition!.Methods.Any(method => method is { Name: "get_Message", IsVirtual: true })
                );
            return describes is null
                ? Error(construct())
                : Error(construct(), table.Callable(describes.Method("get_Message")));
        }
        catch (NotExportableException refused)
        {
            // The type tells what went wrong, so its wording is no reason to leave out the whole method.
            table.Warn(
                $"{type.Name} keeps only an argument named \"message\" when it is thrown around a loop, because it {refused.Message}."
            );
            string message = constructor.Definition.Parameters.FirstOrDefault(parameter => parameter.Name == "message")
                is { } found
                ? $"{given[found.Index].Text} ?? "
                : "";
            return Error($"{{ {Key}: {message}{Js.Quote($"{type.Name} was thrown.")} }}");
        }
    }

    /// <summary>
    /// What a constructor of the framework's leaves in an exception. It is run now, on marks, to learn where its
    /// arguments go in the message.
    /// </summary>
    public static string Parts(LoopTable table, ClrMethod constructor, Slot[] given, ClrType thrown)
    {
        ClrType[] types = constructor.DeclaredParameters.ToArray();
        string?[] texts =
        [
            .. given.Select(
                (value, i) =>
                    value.Known is DBNull ? null
                    : value.Known is string || types[i].IsString
                        ? Text(table, types[i].Types.Framework("System.String"), value.Text)
                    : types[i].FullName == "System.Object" && value.Type is { } boxed ? Text(table, boxed, value.Text)
                    : null
            ),
        ];
        string wording;
        try
        {
            object?[] marks =
            [
                .. texts.Select((text, i) => text is null ? null : given[i].Known as string ?? $"{Mark}{i}{Mark}"),
            ];
            wording = ((Exception)((ConstructorInfo)table.Library.Reflect(constructor)).Invoke(marks)).Message;
        }
        catch (Exception error) when (error is TargetInvocationException or MemberAccessException)
        {
            wording = $"{thrown.Name} was thrown.";
        }

        IEnumerable<string> pieces = wording
            .ReplaceLineEndings("\n")
            .Replace($"'{constructor.Owner.FullName}'", $"'{thrown.FullName.Replace('/', '+')}'")
            .Split(Mark)
            .Select(
                (piece, i) =>
                    i % 2 == 1 && int.TryParse(piece, out int index) && texts.ElementAtOrDefault(index) is { } text
                        ? text
                        : Js.Quote(piece)
            );
        return $"{{ {Key}: {string.Join(" + ", pieces)}{(Array.FindIndex(types, type => type.IsException) is >= 0 and int inner ? $", $cause: {given[inner].Text}" : "")} }}";
    }

    private static string EnumName(LoopTable table, Type type, string value)
    {
        string members = Js.List(
            Enum.GetValues(type)
                .Cast<object>()
                .Distinct()
                .Select(member => $"[{Js.Quote(member.ToString()!)}, {Js.Literal(member)}]")
        );
        return $"{table.Module.Use("loops/text.js")}.enumName({value}, {table.Module.Constant(members)}, {Js.Literal(type.IsDefined(typeof(FlagsAttribute)))})";
    }
}

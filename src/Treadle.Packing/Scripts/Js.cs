using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Treadle.Packing.Scripts;

/// <summary>Writes pieces of JavaScript.</summary>
internal static class Js
{
    private static readonly HashSet<string> Reserved =
    [
        .. (
            "arguments await break case catch class const continue debugger default delete do else enum eval export extends false "
            + "finally for function if implements import in instanceof interface let new null package private protected public return static super switch this throw "
            + "true try typeof var void while with yield"
        ).Split(' '),
    ];

    public static string Quote(string text) =>
        $"\"{string.Concat(text.Select(c => c is < ' ' or > '~' or '"' or '\\' or '<' ? $"\\u{(int)c:x4}" : c.ToString()))}\"";

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    public static string Camel(string name) => JsonNamingPolicy.CamelCase.ConvertName(name);

    public static bool IsReserved(string name) => Reserved.Contains(name);

    /// <summary>A C# name as that of a variable.</summary>
    public static string Variable(string name) => IsReserved(name) ? $"{name}_" : name;

    public static string Literal(object? value) =>
        value switch
        {
            null => "null",
            bool truth => truth ? "true" : "false",
            string text => Quote(text),
            char unit => Literal((int)unit),
            Enum => Literal(
                Convert.ChangeType(value, Enum.GetUnderlyingType(value.GetType()), CultureInfo.InvariantCulture)
            ),
            long or ulong => FormattableString.Invariant($"{value}n"),
            float single => Literal((double)single),
            decimal => Quote(FormattableString.Invariant($"{value}")),
            _ => FormattableString.Invariant($"{value}"),
        };

    public static string Json(System.Text.Json.Nodes.JsonNode node) =>
        node.ToJsonString(
            new()
            {
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        ) + "\n";
}

namespace Treadle.Packing.Scripts;

/// <summary>
/// The module that describes a library's types, kernels and exports. It imports only the scripts that it turns out to
/// use.
/// </summary>
internal sealed class GeneratedModule
{
    private readonly Dictionary<string, string> imports = [];
    private readonly List<Func<string>> definitions = [];
    private readonly Dictionary<string, string> constants = [];

    /// <summary>The name under which a script's exports are known here.</summary>
    public string Use(string script) =>
        imports.TryGetValue(script, out string? name)
            ? name
            : imports[script] = Path.GetFileNameWithoutExtension(script);

    /// <summary>Names an expression. Equal ones share a name.</summary>
    public string Constant(string expression) =>
        constants.TryGetValue(expression, out string? name)
            ? name
            : constants[expression] = Later("t", () => expression);

    /// <summary>
    /// Names an expression that is known only once everything has been compiled. What it newly names, it must use
    /// lazily.
    /// </summary>
    public string Later(string prefix, Func<string> expression)
    {
        string name = $"{prefix}{definitions.Count}";
        definitions.Add(() => $"const {name} = {expression()};");
        return name;
    }

    public string Write(IEnumerable<(string Name, string Expression)> exports)
    {
        List<string> lines = [];
        for (int i = 0; i < definitions.Count; i++)
        {
            lines.Add(definitions[i]());
        }

        return string.Join(
            '\n',
            [
                .. imports.Select(import =>
                    $"import * as {import.Value} from {Js.Quote(PackFiles.Script(import.Key))};"
                ),
                .. lines,
                .. exports.Select(
                    (export, i) => $"const e{i} = {export.Expression};\nexport {{ e{i} as {export.Name} }};"
                ),
            ]
        );
    }
}

using System.Text;
using System.Text.RegularExpressions;
using Acornima;
using Acornima.Ast;
using Range = Acornima.Range;

namespace Treadle.Packing.Scripts;

/// <summary>An ES module, taken apart so that it can stand inside a function: its imports, its exports and its other code.</summary>
internal sealed partial class ScriptModule
{
    private readonly string text;
    private readonly List<(Range Range, string Text)> edits = [];
    private readonly Acornima.Ast.Module tree;

    public ScriptModule(string text, string name)
    {
        this.text = text;
        List<Node> nodes = [];
        try
        {
            tree = new Parser(new ParserOptions
            {
                OnComment = (in Comment comment) => edits.AddRange(Meaningful().IsMatch(text, comment.ContentRange.Start) ? [] : [(comment.Range, comment.Kind == CommentKind.Line ? "" : " ")]),
                OnNode = (Node node, in OnNodeContext _) => nodes.AddRange(node is ImportExpression or MetaProperty { Meta.Name: "import" } ? [node] : []),
            }).ParseModule(text);
        }
        catch (ParseErrorException error)
        {
            throw new PackException($"{name} is not a valid ES module: {error.Message}");
        }

        Special = nodes;
    }

    /// <summary>Each <c>import.meta</c> and <c>import()</c>.</summary>
    public IReadOnlyList<Node> Special { get; }

    /// <summary>The exported names, with the expression that each has inside the module. Known after <see cref="Rewrite"/>.</summary>
    public OrderedDictionary<string, string> Exports { get; } = [];

    public void Replace(int start, int end, string with) => edits.Add((Range.From(start, end), with));

    /// <param name="resolve">Gives the variable that holds another module's exports, and their names if they are known.</param>
    public string Rewrite(Func<string, (string Variable, IEnumerable<string> Names)> resolve)
    {
        List<string> heads = [];
        foreach (Statement statement in tree.Body)
        {
            int keptFrom = statement switch
            {
                ImportDeclaration import => Import(import, resolve(import.Source.Value).Variable, heads),
                ExportAllDeclaration all => ExportAll(all, resolve(all.Source.Value)),
                ExportNamedDeclaration named => ExportNamed(named, named.Source is null ? null : resolve(named.Source.Value).Variable),
                ExportDefaultDeclaration main => ExportDefault(main),
                _ => statement.Start,
            };
            Replace(statement.Start, keptFrom, "");
        }

        var result = new StringBuilder(string.Concat(heads));
        int at = 0;
        foreach ((Range range, string with) in edits.OrderBy(edit => edit.Range.Start).ThenBy(edit => edit.Range.End).Where(edit => edit.Range.Start >= at))
        {
            // The line of a comment goes with it.
            int end = with.Trim() == "" && range.Length > 0 && EmptyRest().Match(text, range.End) is { Success: true } rest && StartsLine(range.Start) ? range.End + rest.Length : range.End;
            result.Append(text.AsSpan(at, range.Start - at) is var kept && end > range.End ? kept.TrimEnd(' ') : kept).Append(end > range.End ? "" : with);
            at = end;
        }

        return result.Append(text.AsSpan(at)).ToString().Trim();
    }

    private static string NameOf(Expression name) => name is Identifier identifier ? identifier.Name : ((StringLiteral)name).Value;

    private static int Import(ImportDeclaration import, string source, List<string> heads)
    {
        heads.AddRange(import.Specifiers.Select(specifier => specifier switch
        {
            ImportSpecifier named => $"const {named.Local.Name} = {source}.{NameOf(named.Imported)};\n",
            ImportDefaultSpecifier => $"const {specifier.Local.Name} = {source}.default;\n",
            _ => $"const {specifier.Local.Name} = {source};\n",
        }));
        return import.End;
    }

    private static IEnumerable<string> Bound(Node? pattern) => pattern switch
    {
        Identifier name => [name.Name],
        VariableDeclaration variables => variables.Declarations.SelectMany(variable => Bound(variable.Id)),
        FunctionDeclaration function => Bound(function.Id),
        ClassDeclaration type => Bound(type.Id),
        Property property => Bound(property.Value),
        AssignmentPattern assigned => Bound(assigned.Left),
        ArrayPattern or ObjectPattern or RestElement => pattern.ChildNodes.SelectMany(Bound),
        _ => [],
    };

    // Licences, and notes to bundlers.
    [GeneratedRegex(@"\G(!|[* ]*(@license|webpack[A-Z]|@vite-|[@#]__PURE__))")]
    private static partial Regex Meaningful();

    [GeneratedRegex(@"\G[ \t]*\r?\n")]
    private static partial Regex EmptyRest();

    private bool StartsLine(int at) => text.AsSpan(0, at).TrimEnd(' ') is [] or [.., '\n'];

    private int ExportAll(ExportAllDeclaration all, (string Variable, IEnumerable<string> Names) source)
    {
        if (all.Exported is not null)
        {
            Exports[NameOf(all.Exported)] = source.Variable;
        }

        foreach (string name in source.Names.Where(name => all.Exported is null && name != "default"))
        {
            Exports.TryAdd(name, $"{source.Variable}.{name}");
        }

        return all.End;
    }

    private int ExportNamed(ExportNamedDeclaration named, string? source)
    {
        Bound(named.Declaration).ToList().ForEach(name => Exports[name] = name);
        named.Specifiers.ToList().ForEach(specifier => Exports[NameOf(specifier.Exported)] = (source is null ? "" : $"{source}.") + NameOf(specifier.Local));
        return named.Declaration?.Start ?? named.End;
    }

    private int ExportDefault(ExportDefaultDeclaration main)
    {
        string? name = main.Declaration is FunctionDeclaration or ClassDeclaration ? Bound(main.Declaration).FirstOrDefault() : null;
        Exports["default"] = name ?? "$default";
        Replace(main.Start, text.IndexOf("default", main.Start, StringComparison.Ordinal) + "default".Length, name is null ? "const $default =" : "");
        Replace(main.End, main.End, ";");
        return main.Start;
    }
}

using System.Text;
using System.Text.RegularExpressions;
using Acornima;
using Acornima.Ast;
using Range = Acornima.Range;

namespace Treadle.Packing.Scripts;

/// <summary>What a module that has been bundled or imported gives to others.</summary>
/// <param name="Variable">Holds its exports.</param>
/// <param name="Packages">Those whose exports it has too. Their names are known only when it runs.</param>
internal sealed record ModuleExports(string Variable, IEnumerable<string> Names, IEnumerable<string> Packages);

/// <summary>
/// An ES module, taken apart so that it can stand inside a function: its imports, its exports and its other code.
/// </summary>
internal sealed partial class ScriptModule
{
    private readonly string text,
        name;
    private readonly List<(Range Range, string Text)> edits = [];
    private readonly Acornima.Ast.Module tree;

    public ScriptModule(string text, string name)
    {
        (this.text, this.name) = (text, name);
        try
        {
            tree = new Parser(
                new ParserOptions
                {
                    OnComment = (in Comment comment) =>
                        edits.AddRange(
                            Meaningful().IsMatch(text, comment.ContentRange.Start)
                                ? []
                                : [(comment.Range, comment.Kind == CommentKind.Line ? "" : " ")]
                        ),
                    OnNode = (Node node, in OnNodeContext _) => Nodes.Add(node),
                }
            ).ParseModule(text);
        }
        catch (ParseErrorException error)
        {
            throw new PackException($"{name} is not a valid ES module: {error.Message}");
        }

        if (Awaits(tree) is { } wait)
        {
            throw new PackException(
                $"{Where(wait)} awaits at the top level, which a bundled script cannot do. Await inside a function."
            );
        }
    }

    public List<Node> Nodes { get; } = [];

    /// <summary>The packages behind <c>export *</c>. Known after <see cref="Rewrite"/>.</summary>
    public HashSet<string> ExportedPackages { get; } = [];

    /// <summary>
    /// The exported names, with the expression that each has inside the module. Known after <see cref="Rewrite"/>.
    /// </summary>
    public OrderedDictionary<string, string> Exports { get; } = [];

    public void Replace(int start, int end, string with) => edits.Add((Range.From(start, end), with));

    public string Where(Node node) => $"{name}({node.Location.Start.Line},{node.Location.Start.Column + 1})";

    /// <summary>
    /// Where a function assigns to the name of an exported variable. Known after <see cref="Rewrite"/>.
    /// </summary>
    public IEnumerable<Identifier> ReassignedExports()
    {
        HashSet<string> variables =
        [
            .. tree
                .Body.Select(statement => (statement as ExportNamedDeclaration)?.Declaration ?? statement)
                .Where(statement => statement is VariableDeclaration { Kind: not VariableDeclarationKind.Const })
                .SelectMany(Bound)
                .Intersect(Exports.Values),
        ];
        return Nodes
            .Select(node =>
                node switch
                {
                    AssignmentExpression assignment => assignment.Left,
                    UpdateExpression update => update.Argument,
                    _ => null,
                }
            )
            .OfType<Identifier>()
            .Where(target =>
                variables.Contains(target.Name)
                && Nodes.Exists(node => node is IFunction && node.Start < target.Start && target.End <= node.End)
            );
    }

    public string Rewrite(Func<string, ModuleExports> resolve)
    {
        List<string> heads = [];
        foreach (Statement statement in tree.Body)
        {
            int keptFrom = statement switch
            {
                ImportDeclaration import => Import(import, resolve(import.Source.Value), heads),
                ExportAllDeclaration all => ExportAll(all, resolve(all.Source.Value)),
                ExportNamedDeclaration named => ExportNamed(
                    named,
                    named.Source is null ? null : resolve(named.Source.Value)
                ),
                ExportDefaultDeclaration main => ExportDefault(main),
                _ => statement.Start,
            };
            Replace(statement.Start, keptFrom, "");
        }

        var result = new StringBuilder(string.Concat(heads));
        int at = 0;
        foreach (
            (Range range, string with) in edits
                .OrderBy(edit => edit.Range.Start)
                .ThenBy(edit => edit.Range.End)
                .Where(edit => edit.Range.Start >= at)
        )
        {
            // The line of a comment goes with it.
            int end =
                with.Trim() == ""
                && range.Length > 0
                && EmptyRest().Match(text, range.End) is { Success: true } rest
                && StartsLine(range.Start)
                    ? range.End + rest.Length
                    : range.End;
            result
                .Append(text.AsSpan(at, range.Start - at) is var kept && end > range.End ? kept.TrimEnd(' ') : kept)
                .Append(end > range.End ? "" : with);
            at = end;
        }

        return result.Append(text.AsSpan(at)).ToString().Trim();
    }

    private static string NameOf(Expression name) =>
        name is Identifier identifier ? identifier.Name : ((StringLiteral)name).Value;

    private static Node? Awaits(Node node) =>
        node switch
        {
            IFunction => null,
            AwaitExpression or ForOfStatement { Await: true } => node,
            _ => node.ChildNodes.Select(Awaits).FirstOrDefault(found => found is not null),
        };

    private static IEnumerable<string> Bound(Node? pattern) =>
        pattern switch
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

    private string Take(ModuleExports source, string wanted, Node at) =>
        source.Names.Contains(wanted) || source.Packages.Any()
            ? $"{source.Variable}.{wanted}"
            : throw new PackException($"{Where(at)} imports \"{wanted}\", which that module does not export.");

    private int Import(ImportDeclaration import, ModuleExports source, List<string> heads)
    {
        heads.AddRange(
            import.Specifiers.Select(specifier =>
                $"const {specifier.Local.Name} = {specifier switch
        {
            ImportSpecifier named => Take(source, NameOf(named.Imported), named),
            ImportDefaultSpecifier => Take(source, "default", specifier),
            _ => source.Variable,
        }};\n"
            )
        );
        return import.End;
    }

    private int ExportAll(ExportAllDeclaration all, ModuleExports source)
    {
        if (all.Exported is not null)
        {
            Exports[NameOf(all.Exported)] = source.Variable;
            return all.End;
        }

        foreach (string name in source.Names.Where(name => name != "default"))
        {
            Exports.TryAdd(name, $"{source.Variable}.{name}");
        }

        ExportedPackages.UnionWith(source.Packages);
        return all.End;
    }

    private int ExportNamed(ExportNamedDeclaration named, ModuleExports? source)
    {
        Bound(named.Declaration).ToList().ForEach(name => Exports[name] = name);
        named
            .Specifiers.ToList()
            .ForEach(specifier =>
                Exports[NameOf(specifier.Exported)] = source is null
                    ? NameOf(specifier.Local)
                    : Take(source, NameOf(specifier.Local), specifier)
            );
        return named.Declaration?.Start ?? named.End;
    }

    private int ExportDefault(ExportDefaultDeclaration main)
    {
        string? name = main.Declaration is FunctionDeclaration or ClassDeclaration
            ? Bound(main.Declaration).FirstOrDefault()
            : null;
        Exports["default"] = name ?? "$default";
        Replace(
            main.Start,
            text.IndexOf("default", main.Start, StringComparison.Ordinal) + "default".Length,
            name is null ? "const $default =" : ""
        );
        Replace(main.End, main.End, ";");
        return main.Start;
    }
}

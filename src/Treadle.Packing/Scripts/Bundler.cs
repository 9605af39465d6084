using Acornima.Ast;

namespace Treadle.Packing.Scripts;

internal enum ScriptFormat
{
    Module,
    CommonJs,
    Classic,
    Worker,
}

/// <summary>
/// Joins ES modules into one file, each inside a function. A worker must be one file, since some bundlers only copy it;
/// and the other formats cannot import at all.
/// </summary>
/// <param name="generated">Gives the text of a module that is no file, by its specifier.</param>
internal sealed class Bundler(ScriptFormat format, Func<string, string?> generated)
{
    private const string BuiltIn = "globalThis.process?.getBuiltinModule";

    private readonly Dictionary<string, ModuleExports?> modules = [];
    private readonly List<string> imports = [],
        parts = [];

    /// <summary>The packages that the file imports.</summary>
    public HashSet<string> Packages { get; } = [];

    /// <summary>Those that it asks for with <c>import()</c>, and so may do without.</summary>
    public HashSet<string> LatePackages { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>A function that tells where a worker's script is, in the one form that every bundler follows.</summary>
    public static string WorkerScript(string start, string file) =>
        $"() => {start}.locate(() => new Worker(new URL(\"./{file}\", import.meta.url), {{ type: \"module\" }}))";

    /// <param name="source">
    /// A module that uses no <c>import.meta</c>. It stands at the top level, so that bundlers can drop the modules
    /// behind unused exports.
    /// </param>
    /// <param name="global">The name of the variable that a classic script sets.</param>
    public string Bundle(string source, string global = "")
    {
        var entry = new ScriptModule(source, "The package's entry");
        parts.Add(entry.Rewrite(specifier => Resolve(specifier, "")));
        IEnumerable<string> names = entry.Exports.Keys;
        string body = string.Join("\n\n", imports.Concat(parts));
        string ForPackages(Func<string, string> line) => string.Concat(entry.ExportedPackages.Select(line));
        return format switch
        {
            ScriptFormat.Module =>
                $"{body}\n\n{string.Concat(names.Select((name, i) => $"const $export{i} = /* @__PURE__ */ (() => {entry.Exports[name]})();\n"))}"
                    + $"export {{ {string.Join(", ", names.Select((name, i) => $"$export{i} as {name}"))} }};\n{ForPackages(package => $"export * from {Js.Quote(package)};\n")}",
            ScriptFormat.CommonJs =>
                $"\"use strict\";\nconst $meta = {{ get url() {{ return {BuiltIn}(\"node:url\").pathToFileURL(__filename).href; }} }};\n{body}\n\n"
                    + ForPackages(package => $"Object.assign(exports, {WithoutDefault(package)});\n")
                    + $"Object.defineProperty(exports, \"__esModule\", {{ value: true }});\n{string.Concat(names.Select(name => $"exports.{name} = {entry.Exports[name]};\n"))}",

            // Under importScripts, only a stack trace tells where a script came from.
            ScriptFormat.Classic =>
                $"globalThis.{global} = (() => {{\n\"use strict\";\nconst $meta = {{ url: globalThis.document?.currentScript?.src || /\\w+:\\/\\/\\S+?(?=:\\d+:\\d+)/.exec(new Error().stack)?.[0] }};\n{body}\n\nreturn {{ {string.Join(", ", names.Select(name => $"{name}: {entry.Exports[name]}"))} }};\n}})();\n",

            // A worker is told where its files are, but .NET's loader wants some URL to resolve against.
            _ =>
                $"const $meta = {{ url: {BuiltIn}?.(\"node:url\").pathToFileURL(\"/worker.js\").href ?? \"file:///worker.js\" }};\n{body}\n",
        };
    }

    private static bool IsRelative(string specifier) => specifier.StartsWith('.');

    /// <summary>How a string starts, as far as that is written out.</summary>
    private static (string Text, bool IsWhole) Known(Node? text) =>
        text switch
        {
            StringLiteral literal => (literal.Value, true),
            TemplateLiteral template => (template.Quasis[0].Value.Cooked ?? "", template.Expressions.Count == 0),
            NonLogicalBinaryExpression sum => (Known(sum.Left).Text, false),
            _ => ("", false),
        };

    private string WithoutDefault(string package) =>
        $"(({{ default: _, ...rest }}) => rest)({modules[package]!.Variable})";

    private ModuleExports Resolve(string specifier, string folder)
    {
        bool isFile = IsRelative(specifier) || Path.IsPathRooted(specifier);
        string key = isFile ? Path.GetFullPath(Path.Combine(folder, specifier)) : specifier;
        if (modules.TryGetValue(key, out var known))
        {
            return known ?? throw new PackException($"{key} imports itself, through other modules. Break the cycle.");
        }

        modules[key] = null;
        string? text =
            !isFile ? generated(key)
            : File.Exists(key) ? File.ReadAllText(key)
            : throw new PackException($"{key} is imported, but does not exist.");
        return modules[key] = text is null ? External(key) : Add(key, text, isFile ? Path.GetDirectoryName(key)! : "");
    }

    private ModuleExports External(string name)
    {
        string variable = $"$import{imports.Count}";
        Packages.Add(name);
        imports.Add(
            format switch
            {
                ScriptFormat.Classic => throw new PackException(
                    $"The package imports {name}, which a classic script cannot do. Leave out --target classic."
                ),
                ScriptFormat.CommonJs =>
                    $"const {variable} = ((found) => ({{ default: found, ...found }}))(require({Js.Quote(name)}));",
                _ => $"import * as {variable} from {Js.Quote(name)};",
            }
        );
        return new(variable, [], [name]);
    }

    private ModuleExports Add(string name, string text, string folder)
    {
        var module = new ScriptModule(text, name);

        // .NET's scripts ask for Node's modules and globals in ways that bundlers would try to resolve.
        bool isRuntime = Path.GetFileName(folder) == "_framework";
        foreach (Node node in module.Nodes)
        {
            switch (node)
            {
                case MetaProperty { Meta.Name: "import" } when format != ScriptFormat.Module:
                    module.Replace(node.Start, node.End, "$meta");
                    break;
                case ImportExpression when isRuntime:
                    module.Replace(node.Start, node.Start + "import".Length, "$load");
                    break;
                case ImportExpression late:
                    ImportLate(module, late, folder);
                    break;
                case NewExpression
                {
                    Callee: Identifier { Name: "URL" },
                    Arguments: [StringLiteral path, MemberExpression { Object: MetaProperty }]
                } when folder != "" && !isRuntime && File.Exists(Path.Combine(folder, path.Value)):
                    throw new PackException(
                        $"{module.Where(node)} refers to the file {path.Value}, which would not be in the package. Import it as a module, or from an npm dependency."
                    );
            }
        }

        string code = module.Rewrite(specifier => Resolve(specifier, folder));
        Warnings.AddRange(
            (isRuntime ? [] : module.ReassignedExports()).Select(target =>
                $"{module.Where(target)} assigns to the export {target.Name}, but importers keep its first value. Export a function that returns it."
            )
        );
        string variable = $"$module{parts.Count}",
            exports = string.Join(
                ", ",
                [
                    .. module.ExportedPackages.Select(package => $"...{WithoutDefault(package)}"),
                    .. module.Exports.Select(export =>
                        export.Key == export.Value ? export.Key : $"{export.Key}: {export.Value}"
                    ),
                ]
            );
        string shadows = !isRuntime
            ? ""
            : $"const {{ process, Buffer, global, require, module, exports, define, __dirname }} = globalThis;\n"
                + $"const $load = async (name) => {{ const found = {BuiltIn}(name); if (!found) throw new Error(`${{name}} cannot be imported here.`); return {{ ...found, default: found }}; }};\n";
        string pure = format == ScriptFormat.Module && exports != "" ? "/* @__PURE__ */ " : "";
        parts.Add(
            $"const {variable} = {pure}(() => {{\n{shadows}{(isRuntime ? "return (() => {" : "")}{code}\nreturn {{ {exports} }};\n{(isRuntime ? "})();" : "")}}})();"
        );
        return new(variable, module.Exports.Keys, module.ExportedPackages);
    }

    // A file is bundled like any other. Packages and URLs are left to the host.
    private void ImportLate(ScriptModule module, ImportExpression import, string folder)
    {
        (string specifier, bool isWhole) = Known(import.Source);
        if (IsRelative(specifier) || specifier.StartsWith("treadle:", StringComparison.Ordinal))
        {
            module.Replace(
                import.Start,
                import.End,
                isWhole
                    ? $"Promise.resolve({Resolve(specifier, folder).Variable})"
                    : throw new PackException(
                        $"{module.Where(import)} imports a file whose name is computed, so it cannot be bundled. Write an import() for each file."
                    )
            );
        }
        else if (isWhole && !specifier.Contains(':') && !specifier.StartsWith('/'))
        {
            LatePackages.Add(specifier);
        }
    }
}

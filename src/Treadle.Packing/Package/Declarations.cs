using System.Reflection;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Package;

/// <summary>Gathers the package's TypeScript declarations.</summary>
internal sealed class Declarations(DocComments docs)
{
    // A C# type of the same name would hide one that the declarations themselves use.
    private readonly HashSet<string> taken = ["Array", "Record", "Map", "Date", "Promise", "AbortSignal"];
    private readonly Dictionary<Type, string> names = [];
    private readonly List<string> parts = [];

    /// <summary>Enums are values too.</summary>
    public List<(string Name, string Expression)> Values { get; } = [];

    public string Text => string.Join('\n', parts.Append("export {};\n"));

    public string NameOf(Type type)
    {
        if (!names.TryGetValue(type, out string? name))
        {
            static string Plain(Type type) =>
                string.Concat(type.Name.Split('`')[0].Where(char.IsLetterOrDigit))
                + string.Concat(type.GenericTypeArguments.Select(Plain));
            names[type] = name = Enumerable
                .Range(1, int.MaxValue)
                .Select(i => i == 1 ? Plain(type) : $"{Plain(type)}{i}")
                .First(taken.Add);
        }

        return name;
    }

    public string Interface(Type type, Func<IEnumerable<Member>> members) =>
        Declare(type, name => Write(name, members()));

    /// <summary>Declares an interface whose name is already in use.</summary>
    public void Add(Type type, IEnumerable<Member> members) => parts.Add(docs.Of(type) + Write(NameOf(type), members));

    public string Enum(Type type) => Declare(type, name =>
        {
            var members = type.GetFields(BindingFlags.Public | BindingFlags.Static)
                .Select(field => (Field: field, Value: Js.Literal(field.GetValue(null))))
                .ToList();
            Values.Add(
                (
                    name,
                    $"Object.freeze({{ {string.Join(", ", members.Select(member => $"{member.Field.Name}: {member.Value}"))} }})"
                )
            );
            string any =
                members.Count > 0 && !type.IsDefined(typeof(FlagsAttribute)) ? $"(typeof {name})[keyof typeof {name}]"
                : Js.Literal(Activator.CreateInstance(type)) == "0n" ? "bigint"
                : "number";
            return $"export declare const {name}: {{\n{string.Concat(members.Select(member => $"{docs.Of(member.Field, "  ")}  readonly {member.Field.Name}: {member.Value};\n"))}}};\nexport type {name} = {any};\n";
        });

    public void Function(string name, IEnumerable<Export> overloads)
    {
        string text = string.Concat(
            overloads.Select(export =>
                $"{Comment(export, "")}{(Js.IsReserved(name) ? "" : "export ")}declare function {Js.Variable(name)}{Signature(export)};\n"
            )
        );
        parts.Add(text + (Js.IsReserved(name) ? $"export {{ {Js.Variable(name)} as {name} }};\n" : ""));
    }

    public void Class(RemoteClass remote)
    {
        string members = string.Concat(
            remote.Members.Select(export =>
                $"{Comment(export, "  ")}  {(export.Method.IsStatic || export.Method.IsConstructor ? "static " : "")}{export.Name}{Signature(export)};\n"
            )
        );
        parts.Add(
            $"{docs.Of(remote.Type)}export declare class {NameOf(remote.Type)} {{\n  private constructor();\n{members}  /** Ends the object, which lives in a worker. */\n  dispose(): Promise<void>;\n}}\n"
        );
    }

    public void Add(string text) => parts.Add(text);

    private string Write(string name, IEnumerable<Member> members) =>
        $"export interface {name} {{\n{string.Concat(members.Select(
        member => $"{docs.Of(member.Source, "  ")}  {(member.Name.All(char.IsLetterOrDigit) ? member.Name : Js.Quote(member.Name))}{(member.IsOptional ? "?" : "")}: {member.Type};\n"))}}}\n";

    private string Comment(Export export, string indent) =>
        docs.Of(export.Method, indent, export.Parameters.Select(parameter => parameter.Info.Name!));

    private static string Signature(Export export)
    {
        string options = export.Parameters.Any(parameter => parameter.Info.Name == "options")
            ? "callOptions"
            : "options";
        string progress = export.Progress is null ? "" : $"; onProgress?: (value: {export.Progress()}) => void";
        IEnumerable<string> parameters = export.Parameters.Select(parameter =>
            $"{Js.Variable(parameter.Info.Name!)}{(parameter.Default is null ? "" : "?")}: {parameter.TypeScript()}"
        );
        return export.IsAsync
            ? $"({string.Join(", ", parameters.Append($"{options}?: {{ signal?: AbortSignal{progress} }}"))}): Promise<{export.Result()}>"
            : $"({string.Join(", ", parameters)}): {export.Result()}";
    }

    private string Declare(Type type, Func<string, string> write)
    {
        bool isNew = !names.ContainsKey(type);
        string name = NameOf(type);
        if (isNew)
        {
            string text = docs.Of(type) + write(name);
            parts.Add(text);
        }

        return name;
    }
}

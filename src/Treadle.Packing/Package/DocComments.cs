using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Package;

/// <summary>Turns the C# compiler's documentation file into JSDoc comments.</summary>
internal sealed partial class DocComments(string? file)
{
    private readonly ILookup<string?, XElement> members = (
        File.Exists(file) ? XDocument.Load(file, LoadOptions.PreserveWhitespace).Descendants("member") : []
    ).ToLookup(member => (string?)member.Attribute("name"));

    /// <summary>A comment with its line break, or nothing.</summary>
    /// <param name="parameters">Those that JavaScript sees.</param>
    public string Of(MemberInfo? member, string indent = "", IEnumerable<string>? parameters = null)
    {
        // A struct's field may stand for a property, and a record's property for a parameter of the record.
        member = member is FieldInfo { Name: ['<', ..] } field
            ? field.DeclaringType!.GetProperty(field.Name[1..field.Name.IndexOf('>')])
            : member;
        XElement? found = member is null ? null : members[Id(member)].FirstOrDefault();
        found = found?.Element("inheritdoc")?.Attribute("cref") is { } other
            ? members[other.Value].FirstOrDefault() ?? found
            : found;
        IEnumerable<string> Tags(string name, Func<XElement, string?> head) =>
            (found?.Elements(name) ?? [])
                .Where(tag => head(tag) is not null)
                .Select(tag => (head(tag) + Text(tag)).Trim());
        string[] parts =
        [
            .. Tags("summary", _ => ""),
            .. Tags("remarks", _ => "@remarks "),
            .. Tags("param", tag =>
                (string?)tag.Attribute("name") is { } name && parameters?.Contains(name) == true
                    ? $"@param {Js.Variable(name)} "
                    : null
            ),
            .. Tags("returns", _ => "@returns "),
            .. Tags("exception", tag => $"@throws `{ShortName(tag)}` "),
            .. member?.GetCustomAttribute<ObsoleteAttribute>() is { } obsolete
                ? [$"@deprecated {obsolete.Message}"]
                : Array.Empty<string>(),
        ];
        string[] lines = string.Join('\n', parts).Replace("*/", "*\\/").Split('\n');
        return parts.Length == 0 ? ""
            : lines is [var only] ? $"{indent}/** {only} */\n"
            : $"{indent}/**\n{string.Concat(lines.Select(line => $"{indent} * {line}".TrimEnd() + "\n"))}{indent} */\n";
    }

    private static string Text(XContainer element) =>
        string.Concat(
                element
                    .Nodes()
                    .Select(node =>
                        node switch
                        {
                            XText text => Spaces().Replace(text.Value, " "),
                            XElement { Name.LocalName: "code" } code => $"\n```\n{code.Value.Trim()}\n```\n",
                            XElement { Name.LocalName: "para" or "br" } paragraph => $"\n\n{Text(paragraph)}\n\n",
                            XElement { Name.LocalName: "item" } item => $"\n- {Text(item)}",
                            XElement { Name.LocalName: "c" } code => $"`{code.Value}`",
                            XElement { IsEmpty: true } reference => $"`{ShortName(reference)}`",
                            XElement other => Text(other),
                            _ => "",
                        }
                    )
            )
            .Trim();

    private static string ShortName(XElement reference) =>
        reference.Attribute("cref") is { } target
            ? target.Value.Split('(', '`')[0].Split('.', ':')[^1] is var name && target.Value[0] is 'M' or 'P'
                ? Js.Camel(name)
                : name
            : reference.FirstAttribute?.Value ?? "";

    private static string Id(MemberInfo member) =>
        member switch
        {
            Type type => $"T:{Definition(type)}",
            MethodBase method => $"M:{Definition(method.DeclaringType!)}.{method.Name.Replace('.', '#')}"
                + (
                    method.GetParameters() is { Length: > 0 } all
                        ? $"({string.Join(',', all.Select(parameter => Reference(parameter.ParameterType)))})"
                        : ""
                ),
            _ => $"{(member is FieldInfo ? 'F' : 'P')}:{Definition(member.DeclaringType!)}.{member.Name}",
        };

    private static string Definition(Type type) =>
        (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName!.Replace('+', '.');

    private static string Reference(Type type) =>
        type switch
        {
            { IsByRef: true } => $"{Reference(type.GetElementType()!)}@",
            { IsArray: true } =>
                $"{Reference(type.GetElementType()!)}[{(type.IsSZArray ? "" : string.Join(',', Enumerable.Repeat("0:", type.GetArrayRank())))}]",
            { IsGenericType: true } =>
                $"{Definition(type).Split('`')[0]}{{{string.Join(',', type.GetGenericArguments().Select(Reference))}}}",
            _ => Definition(type),
        };

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}

using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Treadle.Packing.Project;

namespace Treadle.Packing.Package;

/// <summary>package.json, the README and the licence, from the project's NuGet metadata.</summary>
internal sealed partial class Manifest
{
    private readonly BuiltProject project;

    public Manifest(BuiltProject project, string? scope)
    {
        this.project = project;
        string own = project["NpmPackageName"] is { Length: > 0 } chosen
            ? chosen
            : project["PackageId"].ToLowerInvariant().Replace('.', '-').Replace(' ', '-');
        Name = scope is null ? own : $"@{scope.TrimStart('@')}/{own.Split('/')[^1]}";
        if (!ValidName().IsMatch(Name) || Name.Length > 214)
        {
            throw new PackException(
                $"npm does not take the name \"{Name}\". Use lower-case letters, digits and hyphens in <NpmPackageName> and --scope."
            );
        }

        Match version = NuGetVersion().Match(project["PackageVersion"]);
        int Number(int group) => version.Groups[group].Success ? int.Parse(version.Groups[group].Value, null) : 0;
        Version = version.Success
            ? $"{Number(1)}.{Number(2)}.{Number(3)}{version.Groups[4]}"
            : throw new PackException(
                $"npm does not take the version \"{project["PackageVersion"]}\". Set <Version> to three numbers, such as 1.2.3 or 1.2.3-beta.1."
            );
        Readme = Find(
            project["NpmReadme"] is { Length: > 0 } readme ? readme : project["PackageReadmeFile"],
            "README.md"
        );
        Licence = Find(
            project["PackageLicenseFile"],
            "LICENSE",
            "LICENSE.md",
            "LICENSE.txt",
            "LICENCE",
            "LICENCE.md",
            "LICENCE.txt"
        );
    }

    public string Name { get; }

    public string Version { get; }

    public string? Readme { get; }

    public string? Licence { get; }

    /// <summary>The optional things that the project lacks, in the terms of its file.</summary>
    public List<string> Missing { get; } = [];

    /// <summary>The variable that the classic script sets.</summary>
    public string Global =>
        Scripts.Js.Variable(
            Scripts.Js.Camel(
                string.Concat(
                    Name.Split('/')[^1]
                        .Split('-', '.', '_', '~')
                        .Where(word => word != "")
                        .Select(word => char.ToUpperInvariant(word[0]) + word[1..])
                )
            )
        )
            is var name
        && char.IsDigit(name[0])
            ? $"_{name}"
            : name;

    public bool Declares(string specifier) =>
        specifier.StartsWith("node:", StringComparison.Ordinal)
        || project
            .ItemsOf("NpmDependency")
            .Select(item => (string)item["Identity"]!)
            .Any(name => specifier == name || specifier.StartsWith($"{name}/", StringComparison.Ordinal));

    public JsonObject Write(IReadOnlyCollection<string> files)
    {
        bool hasCommonJs = files.Contains("index.cjs"),
            hasClassic = files.Contains("index.global.js");
        string[] authors = project["Authors"] == project["AssemblyName"] ? [] : Split(project["Authors"], ',', ';');
        string[] workers =
        [
            .. files.Where(file => file.EndsWith("worker.js", StringComparison.Ordinal)).Select(file => $"./{file}"),
        ];
        string[] effects = [.. workers, .. hasClassic ? ["./index.global.js"] : Array.Empty<string>()];
        static JsonObject Entry(string types, string script) => new() { ["types"] = types, ["default"] = script };
        var exports = new JsonObject();
        foreach (
            string name in files
                .Where(file => file.EndsWith(".d.ts", StringComparison.Ordinal))
                .Select(file => file[..^".d.ts".Length])
        )
        {
            JsonObject module = Entry($"./{name}.d.ts", $"./{name}.js");
            exports[name == OwnScripts.MainEntry ? "." : $"./{name}"] = hasCommonJs
                ? new JsonObject { ["import"] = module, ["require"] = Entry($"./{name}.d.cts", $"./{name}.cjs") }
                : module;
        }

        exports["./package.json"] = "./package.json";
        (string Name, JsonNode? Value, string? Source)[] fields =
        [
            ("name", Name, null),
            ("version", Version, null),
            (
                "description",
                Text(project["NpmDescription"]) ?? Text(project["Description"].Replace("Package Description", "")),
                "<Description>"
            ),
            ("keywords", List(Split(project["PackageTags"], ';', ',', ' ')), "<PackageTags>"),
            ("author", authors.FirstOrDefault(), "<Authors>"),
            ("contributors", List(authors.Skip(1)), null),
            (
                "license",
                Text(project["PackageLicenseExpression"])
                    ?? (
                        project["PackageLicenseFile"] == "" || Licence is null
                            ? null
                            : $"SEE LICENSE IN {Path.GetFileName(Licence)}"
                    ),
                "<PackageLicenseExpression>"
            ),
            ("homepage", Text(project["PackageProjectUrl"]), null),
            ("repository", Repository(), "<RepositoryUrl>"),
            ("type", "module", null),
            ("main", hasCommonJs ? "./index.cjs" : "./index.js", null),
            // Parcel reads no "exports" by default, and could not follow the workers of the CommonJS file.
            ("module", hasCommonJs ? "./index.js" : null, null),
            ("types", hasCommonJs ? "./index.d.cts" : "./index.d.ts", null),
            ("exports", exports, null),
            ("unpkg", hasClassic ? "./index.global.js" : null, null),
            ("files", List(files), null),
            ("sideEffects", (JsonNode?)List(effects) ?? false, null),
            ("engines", new JsonObject { ["node"] = workers.Length > 0 ? ">=20.16" : ">=18" }, null),
            ("dependencies", Dependencies(), null),
        ];
        Missing.AddRange([
            .. fields.Where(field => field.Value is null).Select(field => field.Source).OfType<string>(),
            .. Readme is null ? ["a README.md"] : Array.Empty<string>(),
            .. Licence is null ? ["a LICENSE file"] : Array.Empty<string>(),
        ]);
        return new(
            fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Name, field.Value))
        );
    }

    private static string? Text(string text) => text == "" ? null : string.Join(' ', Split(text, '\r', '\n'));

    private static string[] Split(string text, params char[] separators) =>
        text.Split(separators, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static JsonArray? List(IEnumerable<string> items) =>
        items.Any() ? [.. items.Select(item => (JsonNode)item)] : null;

    [GeneratedRegex(@"^(@[a-z0-9][a-z0-9._-]*/)?[a-z0-9][a-z0-9._-]*\z")]
    private static partial Regex ValidName();

    [GeneratedRegex(@"^([0-9]{1,9})(?:\.([0-9]{1,9}))?(?:\.([0-9]{1,9}))?(?:\.0)?([-+][0-9A-Za-z.+-]+)?\z")]
    private static partial Regex NuGetVersion();

    private JsonObject? Repository()
    {
        (string url, string type) = (project["RepositoryUrl"], Text(project["RepositoryType"]) ?? "git");
        bool isWeb = type == "git" && url.StartsWith("http", StringComparison.Ordinal);
        return url == ""
            ? null
            : new()
            {
                ["type"] = type,
                ["url"] = isWeb
                    ? $"git+{url.TrimEnd('/')}{(url.EndsWith(".git", StringComparison.Ordinal) ? "" : ".git")}"
                    : url,
            };
    }

    private JsonObject? Dependencies()
    {
        var found = new JsonObject();
        foreach (JsonNode item in project.ItemsOf("NpmDependency"))
        {
            string name = (string)item["Identity"]!;
            found[name] = Text((string?)item[nameof(Version)] ?? "")
                ?? throw new PackException(
                    $"The npm dependency {name} has no version. Write <NpmDependency Include=\"{name}\" Version=\"^1.0.0\" />."
                );
        }

        return found.Count > 0 ? found : null;
    }

    /// <summary>
    /// The file that the project names; or else a usual one beside it, or above it within its repository.
    /// </summary>
    private string? Find(string named, params string[] usual)
    {
        if (named != "")
        {
            named = named.Replace('\\', '/');
            return project
                .Files("None")
                .Where(file => Path.GetFileName(file) == Path.GetFileName(named))
                .Prepend(Path.Combine(project.Folder, named))
                .FirstOrDefault(File.Exists)
                ?? throw new PackException($"The project names the file {named}, which does not exist.");
        }

        List<string> folders = [project.Folder];
        while (!Path.Exists(Path.Combine(folders[^1], ".git")) && Path.GetDirectoryName(folders[^1]) is { } parent)
        {
            folders.Add(parent);
        }

        return folders
            .Take(Path.Exists(Path.Combine(folders[^1], ".git")) ? folders.Count : 1)
            .SelectMany(folder => Directory.GetFiles(folder).Order(StringComparer.Ordinal))
            .FirstOrDefault(file => usual.Contains(Path.GetFileName(file), StringComparer.OrdinalIgnoreCase));
    }
}

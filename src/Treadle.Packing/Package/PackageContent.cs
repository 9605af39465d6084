using System.Text;
using Treadle.Packing.Kernels;
using Treadle.Packing.Loops;
using Treadle.Packing.Project;
using Treadle.Packing.Scripts;
using Treadle.Packing.Workers;

namespace Treadle.Packing.Package;

/// <summary>Finds what a library exports, and makes the scripts and declarations of its package.</summary>
internal sealed class PackageContent
{
    private const string Generated = "treadle:exports";

    private readonly BuiltProject project;
    private readonly GeneratedModule module = new();
    private readonly Declarations declarations;
    private readonly LoopTable loops;
    private readonly OwnScripts ownScripts;
    private readonly List<(string Name, string Expression)> exports = [];
    private readonly HashSet<string> warnings = [];
    private readonly IPackReport report;

    public PackageContent(BuiltProject project, Library library, IPackReport report)
    {
        (this.project, this.report) = (project, report);
        declarations = new(new(project.Files("DocFileItem").FirstOrDefault()));
        var kernels = new KernelTable(library, module);
        loops = new(library, module, kernels, Warn);
        ownScripts = new(project, library);
        Workers = new(library, module, declarations);
        Workers.Find(Warn);
        AddFunctions([
            .. new KernelExports(library, module, kernels, loops, declarations).Find(Warn),
            .. Workers.Functions,
        ]);
        Workers.Classes.ForEach(AddClass);
        if (exports.Count == 0 && ownScripts.Entries.Count == 0)
        {
            throw new PackException(
                $"{Path.GetFileName(project.Path)} exports nothing. Put [Kernel] or [NpmExport] on a public static method of a public class."
            );
        }
    }

    public WorkerExports Workers { get; }

    public bool NeedsRuntime => Workers.Functions.Count + Workers.Classes.Count > 0;

    public IEnumerable<string> Names => exports.Select(export => export.Name);

    public Dictionary<string, byte[]> Write(
        Manifest manifest,
        PublishedRuntime? runtime,
        IReadOnlyCollection<ScriptFormat> formats
    )
    {
        Workers.Assets = runtime?.Assets(module) ?? "";
        string generated = module.Write(exports.Concat(declarations.Values));
        Dictionary<string, byte[]> files = [];
        void Text(string name, string text) => files[name] = Encoding.UTF8.GetBytes(text);
        void Script(string name, ScriptFormat format, string source)
        {
            var bundler = new Bundler(format, specifier =>
                specifier == Generated ? generated : ownScripts.Resolve(specifier)
            );
            Text(name, bundler.Bundle(source, manifest.Global));
            bundler
                .Warnings.Concat(bundler.LatePackages.Where(package => !manifest.Declares(package)).Select(Undeclared))
                .ToList()
                .ForEach(Warn);
            if (bundler.Packages.FirstOrDefault(package => !manifest.Declares(package)) is { } package)
            {
                throw new PackException(Undeclared(package));
            }
        }

        void Worker(string name, string script) =>
            Script(
                name,
                ScriptFormat.Worker,
                $"import {Js.Quote(PackFiles.Script("workers/scope.js"))};\nimport {Js.Quote(PackFiles.Shared(script))};"
            );

        foreach (string name in ownScripts.Entries.Select(entry => entry.Key).Prepend(OwnScripts.MainEntry).Distinct())
        {
            bool isMain = name == OwnScripts.MainEntry;
            string entry = string.Concat(
                ownScripts
                    .Entries[name]
                    .Concat(isMain ? [Generated] : [])
                    .Select(source => $"export * from {Js.Quote(source)};\n")
            );
            entry += isMain && Names.Contains("default") ? $"export {{ default }} from {Js.Quote(Generated)};\n" : "";
            string types = ownScripts.TypesOf(name) + (isMain ? declarations.Text : "");
            Script($"{name}.js", ScriptFormat.Module, entry);
            Text($"{name}.d.ts", types);
            if (formats.Contains(ScriptFormat.CommonJs))
            {
                Script($"{name}.cjs", ScriptFormat.CommonJs, entry);
                Text($"{name}.d.cts", types);
            }

            if (isMain && formats.Contains(ScriptFormat.Classic))
            {
                Script("index.global.js", ScriptFormat.Classic, entry);
            }
        }

        if (loops.IsUsed || runtime is { RunsLoops: true })
        {
            Worker(LoopTable.WorkerFile, "kernels/worker.js");
        }

        if (ownScripts.ReadsChunks)
        {
            Worker(OwnScripts.ChunkWorkerFile, "chunks/worker.js");
        }

        if (runtime is not null)
        {
            Script(WorkerExports.WorkerFile, ScriptFormat.Worker, runtime.WorkerSource());
            Array.ForEach(runtime.Files, file =>
                files[$"{PublishedRuntime.AssetFolder}/{Path.GetFileName(file)}"] = File.ReadAllBytes(file)
            );
            files[$"{PublishedRuntime.AssetFolder}/LICENSE.TXT"] = File.ReadAllBytes(
                Path.Combine(AppContext.BaseDirectory, "framework", "LICENSE.TXT")
            );
        }

        return files;
    }

    private static string Undeclared(string package) =>
        $"A script imports \"{package}\", which the project does not declare. Add <NpmDependency Include=\"{package}\" Version=\"...\" />.";

    // A script is bundled once for each format, and a method may be reached many times.
    private void Warn(string message)
    {
        if (warnings.Add(message))
        {
            report.Warn(message);
        }
    }

    private string Function(string name, IEnumerable<Export> overloads)
    {
        foreach (
            var alike in overloads
                .GroupBy(export => string.Join(", ", export.Parameters.Select(parameter => parameter.TypeScript())))
                .Where(same => same.Key != "" && same.Count() > 1)
        )
        {
            Warn(
                $"Several overloads of {name} take ({alike.Key}) in JavaScript, so the first that accepts the values runs. Rename the others to let callers choose."
            );
        }

        return $"{module.Use("checks.js")}.exported({Js.Quote(name)}, {Js.Literal(overloads.First().IsAsync)}, {Js.List(overloads.Select(export => $"\n  {export.Overload}"))})";
    }

    private void AddFunctions(List<Export> functions)
    {
        HashSet<string> clashing =
        [
            .. functions
                .GroupBy(export => export.Name)
                .Where(same => same.DistinctBy(export => export.Method.DeclaringType).Count() > 1)
                .Select(same => same.Key),
        ];
        string NameOf(Export export) =>
            clashing.Contains(export.Name)
                ? Js.Camel(export.Method.DeclaringType!.Name) + export.Method.Name
                : export.Name;
        foreach (string name in clashing)
        {
            Warn(
                $"Several classes have a method \"{name}\", so those are exported as {string.Join(" and ", functions.Where(export => export.Name == name).Select(NameOf).Distinct())}."
            );
        }

        foreach (IGrouping<string, Export> overloads in functions.GroupBy(NameOf))
        {
            if (overloads.DistinctBy(export => (export.IsAsync, export.Method.DeclaringType)).Count() > 1)
            {
                throw new PackException(
                    $"{string.Join(" and ", overloads.Select(export => $"{export.Method.DeclaringType}.{export.Method.Name}"))} would both be \"{overloads.Key}\", and cannot be overloads. Rename one."
                );
            }

            exports.Add((overloads.Key, Function(overloads.Key, overloads)));
            declarations.Function(overloads.Key, overloads);
        }
    }

    private void AddClass(RemoteClass remote)
    {
        string name = declarations.NameOf(remote.Type);
        string Members(bool statics) =>
            $"{{ {string.Concat(remote.Members.Where(export => (export.Method.IsStatic || export.Method.IsConstructor) == statics)
            .GroupBy(export => export.Name).Select(overloads => $"{overloads.Key}: {Function($"{name}.{overloads.Key}", overloads)}, "))}}}";
        exports.Add(
            (
                name,
                $"((type = () => made, made = {remote.Calls}.remote({Js.Quote(name)}, {Members(true)}, {Members(false)})) => made)()"
            )
        );
        declarations.Class(remote);
    }
}

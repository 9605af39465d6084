using Treadle.Build.Kernels;
using Treadle.Packing.Kernels;
using Treadle.Packing.Project;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Package;

/// <summary>
/// The JavaScript that a project adds to its package, as NpmModule items, and the modules of ours that it may import.
/// </summary>
internal sealed class OwnScripts(BuiltProject project, Library library)
{
    public const string ChunkWorkerFile = "chunk-worker.js",
        MainEntry = "index";

    private readonly Dictionary<string, string> made = [];

    /// <summary>The scripts, by the name of the entry that they belong to.</summary>
    public ILookup<string, string> Entries { get; } =
        project
            .ItemsOf("NpmModule")
            .ToLookup(item => EntryOf((string?)item["Subpath"]), item => (string)item["FullPath"]!);

    public bool ReadsChunks => made.ContainsKey("treadle:chunks");

    public string TypesOf(string entry) =>
        string.Concat(
            Entries[entry]
                .Select(script => Path.ChangeExtension(script, ".d.ts"))
                .Select(types =>
                    File.Exists(types)
                        ? File.ReadAllText(types) + "\n"
                        : throw new PackException(
                            $"{types} does not exist. An NpmModule needs its declarations beside it."
                        )
                )
        );

    /// <summary>The text of one of our modules; null for any other specifier.</summary>
    public string? Resolve(string specifier) =>
        !specifier.StartsWith("treadle:", StringComparison.Ordinal) ? null
        : made.TryGetValue(specifier, out string? text) ? text
        : made[specifier] = Make(specifier);

    private static string EntryOf(string? subpath) =>
        string.IsNullOrEmpty(subpath) ? MainEntry
        : subpath.All(c => char.IsAsciiLetterOrDigit(c) || c == '-')
        && !subpath.EndsWith("worker", StringComparison.Ordinal)
            ? subpath
        : throw new PackException(
            $"\"{subpath}\" cannot be a Subpath. Use letters, digits and hyphens, and do not end it with \"worker\"."
        );

    private string Make(string specifier)
    {
        var module = new GeneratedModule();
        var kernels = new KernelTable(library, module);
        FoundKernel? Named(string name, bool isJob) =>
            library.Kernels.Find(found =>
                found.Entry.IsParallel == isJob && $"{found.Name.Owner.FullName}.{found.Name.Name}" == name
            );
        try
        {
            string export = specifier.Split('/') switch
            {
                ["treadle:chunks"] =>
                    $"(options) => {module.Use("workers/chunks.js")}.openReader(({Bundler.WorkerScript(module.Use("workers/start.js"), ChunkWorkerFile)})(), options)",
                ["treadle:kernel", var name] when Named(name, isJob: false) is { } found => kernels.Function(
                    found.Entry.Method
                ),
                ["treadle:program", var name]
                    when Named(name, isJob: true) is { } found && library.Compilation.Compile(found.Entry) is var job =>
                    $"{module.Use("kernels/call.js")}.once(() => ({{ bytes: call.decode(\"{Convert.ToHexStringLower(job.Module)}\"), dataSize: {job.DataSize} }}))",
                _ => throw new NotExportableException("names no module of Treadle's and no kernel of this library"),
            };
            return module.Write([("default", export)]);
        }
        catch (NotExportableException refused)
        {
            throw new PackException($"\"{specifier}\" cannot be imported, because it {refused.Message}.");
        }
    }
}

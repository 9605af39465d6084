using Mono.Cecil;

namespace Treadle.Dom.Build;

/// <summary>The assemblies that the trimmer is about to read. A reference to any other resolves to null.</summary>
internal sealed class AppAssemblies : IAssemblyResolver
{
    public const string Dom = "Treadle.Dom";

    private readonly Dictionary<string, AssemblyDefinition> byName = [];

    public AppAssemblies(IEnumerable<string> paths)
    {
        foreach (string path in paths.DistinctBy(Path.GetFileName))
        {
            var assembly = AssemblyDefinition.ReadAssembly(path, new ReaderParameters { AssemblyResolver = this });
            byName[assembly.Name.Name] = assembly;
        }
    }

    /// <summary>The modules that refer to Treadle.Dom, directly or through one another.</summary>
    public List<ModuleDefinition> UsersOfDom()
    {
        List<string> names = [Dom];
        for (int next = 0; next < names.Count; next++)
        {
            names.AddRange([
                .. byName
                    .Keys.Except(names)
                    .Where(name => byName[name].MainModule.AssemblyReferences.Any(used => used.Name == names[next])),
            ]);
        }

        return [.. names.Skip(1).Select(name => byName[name].MainModule)];
    }

    public AssemblyDefinition? Resolve(AssemblyNameReference name) => byName.GetValueOrDefault(name.Name);

    public AssemblyDefinition? Resolve(AssemblyNameReference name, ReaderParameters parameters) => Resolve(name);

    public void Dispose()
    {
        foreach (AssemblyDefinition assembly in byName.Values)
        {
            assembly.Dispose();
        }
    }
}

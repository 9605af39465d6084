using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>An instruction in a method whose generic arguments are known.</summary>
internal readonly record struct Site(ClrMethod Method, Instruction At)
{
    public SourceLocation? Location => SourceLocation.Of(Method.Definition, At);
}

/// <summary>
/// Lists the code that this assembly is answerable for: its own methods, and every use that they make of generic code
/// here or in other assemblies that use Treadle. Those assemblies could not know the arguments when they were built.
/// </summary>
internal sealed class MethodWalk(BuildContext context, ClrTypes types)
{
    // Generic code that multiplies without end is legal C#, and is none of our business unless it is a kernel.
    private const int MostMethods = 200_000;

    private readonly HashSet<ClrMethod> seen = [];
    private readonly HashSet<ClrType> seenTypes = [];
    private readonly Dictionary<string, bool> usesTreadle = [];
    private readonly Dictionary<string, List<Site>> delegateReads = [];
    private int visited;

    public List<ClrMethod> Methods { get; } = [];

    public static bool IsDelegate(TypeReference type) => type is GenericInstanceType { Namespace: "System", Name: "Action`1" or "Func`2" or "Func`3" };

    public static bool UsesTreadle(ModuleDefinition module) => module.AssemblyReferences.Any(reference => reference.Name == "Treadle");

    /// <summary>Gives null where the reference cannot be resolved, which only matters if a kernel reaches it.</summary>
    public static T? Try<T>(Func<T> resolve)
        where T : class
    {
        try
        {
            return resolve();
        }
        catch (RefusedException)
        {
            return null;
        }
    }

    public void AddModule()
    {
        foreach (TypeDefinition type in context.Module.GetTypes().Where(type => !type.HasGenericParameters))
        {
            Add(types.Type(type, []));
        }
    }

    public void Add(ClrType type) => AddMethods(type, _ => true);

    public void Add(params IEnumerable<ClrMethod> methods)
    {
        Methods.AddRange(methods.Where(seen.Add));
        while (visited < Math.Min(Methods.Count, MostMethods))
        {
            Visit(Methods[visited++]);
        }
    }

    /// <summary>The places that load a field, or call a method, of this name that gives a delegate.</summary>
    public List<Site> DelegateReads(string name) => delegateReads.GetValueOrDefault(name, []);

    public bool IsOurs(TypeReference type) => type.Scope switch
    {
        ModuleDefinition module => module == context.Module || UsesTreadle(module),
        { Name: var name } when ClrTypes.IsFrameworkName(name) => false,
        { Name: var name } => usesTreadle.TryGetValue(name, out bool uses)
            ? uses
            : usesTreadle[name] = context.Assemblies.Find(name) is { } assembly && UsesTreadle(assembly.MainModule),
        _ => false,
    };

    private void AddMethods(ClrType type, Func<MethodDefinition, bool> wanted) =>
        Add(type.Definition!.Methods.Where(method => !method.HasGenericParameters && wanted(method)).Select(method => types.Method(type, method, [])));

    private void Visit(ClrMethod method)
    {
        foreach (Instruction at in method.Definition.HasBody ? method.Definition.Body.Instructions : [])
        {
            if (at.Operand is not (MemberReference member and (FieldReference or MethodReference)))
            {
                continue;
            }

            if (at.OpCode.Code is Code.Ldfld or Code.Ldsfld or Code.Call or Code.Callvirt && IsDelegate((member as FieldReference)?.FieldType ?? ((MethodReference)member).ReturnType))
            {
                (delegateReads.TryGetValue(member.Name, out List<Site>? reads) ? reads : delegateReads[member.Name] = []).Add(new(method, at));
            }

            bool inGenericType = member.DeclaringType.IsGenericInstance;
            if ((!inGenericType && member is not GenericInstanceMethod) || !IsOurs(member.DeclaringType))
            {
                continue;
            }

            if (member is MethodReference reference && Try(() => method.Resolve(reference)) is { } callee)
            {
                Add(callee);
            }

            // These are called by the runtime or through an interface, as an async method's MoveNext is.
            if (inGenericType && Try(() => method.Resolve(member.DeclaringType)) is { } owner)
            {
                for (ClrType? type = owner; type is { IsFramework: false } && seenTypes.Add(type); type = Try(() => type.Base!))
                {
                    AddMethods(type, found => found.IsVirtual || found.Name == ".cctor");
                }
            }
        }
    }
}

using Mono.Cecil;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>Makes references, from the assembly being built, to what the compiler has resolved.</summary>
internal sealed class References(BuildContext context)
{
    private readonly ModuleDefinition module = context.Module;

    /// <summary>The assemblies whose members have been referred to, perhaps private ones.</summary>
    public SortedSet<string> Assemblies { get; } = new(StringComparer.Ordinal);

    public TypeDefinition Treadle(string name) =>
        context.Assemblies.Find("Treadle")!.MainModule.GetType("Treadle.CompilerServices", name);

    public MethodReference Treadle(string type, string method) =>
        module.ImportReference(Treadle(type).Methods.Single(found => found.Name == method));

    /// <summary>A public type of the framework, as the reference assemblies declare it.</summary>
    public TypeDefinition Framework(string fullName) =>
        context
            .Arguments.References.Select(Path.GetFileNameWithoutExtension)
            .Where(name => ClrTypes.IsFrameworkName(name!))
            .Prepend("System.Runtime")
            .Select(name => context.Assemblies.Find(name!)?.MainModule.GetType(fullName))
            .First(type => type is not null)!;

    public TypeReference Of(ClrType type)
    {
        if (type.Element is { } element)
        {
            return type.Kind switch
            {
                TypeKind.ByRef => new ByReferenceType(Of(element)),
                TypeKind.Pointer => new PointerType(Of(element)),
                _ => type.Rank == 1 ? new ArrayType(Of(element)) : Rectangular(Of(element), type.Rank),
            };
        }

        // Signatures must name the built-in types by their codes, which only these references carry.
        if (
            type.Definition!.Namespace == "System"
            && typeof(TypeSystem).GetProperty(type.Definition.Name)?.GetValue(module.TypeSystem)
                is TypeReference builtIn
        )
        {
            return builtIn;
        }

        TypeReference open = module.ImportReference(Declaration(type));
        if (type.Arguments.Length == 0)
        {
            return open;
        }

        var closed = new GenericInstanceType(open);
        Array.ForEach(type.Arguments, argument => closed.GenericArguments.Add(Of(argument)));
        return closed;
    }

    public FieldReference Of(ClrField field)
    {
        FieldReference open = module.ImportReference(field.Definition);
        TypeReference owner = Of(field.Owner);
        return owner.IsGenericInstance ? new(open.Name, open.FieldType, owner) : open;
    }

    public MethodReference Of(ClrMethod method) =>
        Instantiate(
            module.ImportReference(
                method.IsFramework
                    ? MetadataResolver.GetMethod(Declaration(method.Owner).Methods, method.Definition)
                    : method.Definition
            ),
            Of(method.Owner),
            method.Arguments.Select(Of)
        );

    public static MethodReference Instantiate(
        MethodReference open,
        TypeReference owner,
        IEnumerable<TypeReference> arguments
    )
    {
        MethodReference member = open;
        if (owner.IsGenericInstance)
        {
            member = new(open.Name, open.ReturnType, owner)
            {
                HasThis = open.HasThis,
                CallingConvention = open.CallingConvention,
            };
            open.Parameters.ToList().ForEach(parameter => member.Parameters.Add(new(parameter.ParameterType)));
            open.GenericParameters.ToList()
                .ForEach(parameter => member.GenericParameters.Add(new(parameter.Name, member)));
        }

        var closed = new GenericInstanceMethod(member);
        arguments.ToList().ForEach(closed.GenericArguments.Add);
        return closed.HasGenericArguments ? closed : member;
    }

    private static ArrayType Rectangular(TypeReference element, int rank)
    {
        var array = new ArrayType(element, rank);
        for (int i = 0; i < rank; i++)
        {
            array.Dimensions[i] = new(0, null);
        }

        return array;
    }

    // The compiler's framework is the browser's own build, whose assemblies a project does not reference.
    private TypeDefinition Declaration(ClrType type)
    {
        if (type.IsFramework)
        {
            return Framework(type.FullName);
        }

        Assemblies.Add(type.Definition!.Module.Assembly.Name.Name);
        return type.Definition;
    }
}

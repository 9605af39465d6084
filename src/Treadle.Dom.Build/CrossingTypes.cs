using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Treadle.Dom.Build;

/// <summary>
/// Finds the types that reach Treadle.Dom as details, property values, arguments and results.
/// [DynamicallyAccessedMembers] cannot do this: it stops at the outermost type, and would leave the items of a list, or
/// a record inside a record, to be trimmed.
/// </summary>
internal sealed class CrossingTypes(List<ModuleDefinition> users, KeptMembers kept)
{
    private readonly HashSet<string> scopes = [AppAssemblies.Dom, .. users.Select(module => module.Assembly.Name.Name)];

    /// <summary>The app's own type parameters that it passes on to Treadle.Dom.</summary>
    private readonly HashSet<string> passedOn = [];

    public void Keep()
    {
        for (int known = -1; known != passedOn.Count; )
        {
            known = passedOn.Count;
            foreach (TypeDefinition type in users.SelectMany(module => module.GetTypes()))
            {
                Visit(type.BaseType);
                foreach (MethodDefinition method in type.Methods.Where(each => each.HasBody))
                {
                    Visit(method.Body);
                }
            }
        }
    }

    /// <summary>
    /// A virtual method goes by its name alone, so that a call through an interface finds what its implementations pass
    /// on.
    /// </summary>
    private static string KeyOf(GenericParameter parameter) =>
        $"{(parameter.Owner is MethodDefinition { IsVirtual: true } method ? method.Name.Split('.')[^1] : ((MemberReference)parameter.Owner).FullName)}`{parameter.Position}";

    private static string ScopeOf(TypeReference type) =>
        type.Scope is ModuleDefinition module ? module.Assembly.Name.Name : type.Scope?.Name ?? "";

    private static bool IsDomCall(Instruction instruction) =>
        instruction.Operand is MethodReference called && ScopeOf(called.DeclaringType) == AppAssemblies.Dom;

    private static bool TakesObjects(Instruction instruction) =>
        IsDomCall(instruction)
        && ((MethodReference)instruction.Operand).Parameters.Any(parameter =>
            parameter.ParameterType.FullName == "System.Object[]"
        );

    /// <summary>The types that say what an instruction leaves on the stack.</summary>
    private static IEnumerable<TypeReference> TypesLeftBy(Instruction instruction, MethodBody body) =>
        instruction.Operand switch
        {
            // A constructor, or the last step of an initializer.
            MethodReference method when method.ReturnType.GetElementType().MetadataType == MetadataType.Void =>
            [
                method.DeclaringType,
            ],
            MethodReference method =>
            [
                method.ReturnType,
                .. method.ReturnType.ContainsGenericParameter ? ArgumentsOf(method, method.DeclaringType) : [],
            ],
            FieldReference field =>
            [
                field.FieldType,
                .. field.FieldType.ContainsGenericParameter ? ArgumentsOf(field.DeclaringType) : [],
            ],
            TypeReference type => [type],
            ParameterDefinition parameter when parameter != body.ThisParameter => [parameter.ParameterType],
            // The local may be an object, or an array of them, so look at what was stored in it too.
            VariableDefinition local =>
            [
                local.VariableType,
                .. body
                    .Instructions.Where(store =>
                        store.OpCode == OpCodes.Stloc
                        && store.Operand == local
                        && store.Previous is { Operand: MemberReference }
                    )
                    .SelectMany(store => TypesLeftBy(store.Previous, body)),
            ],
            _ when instruction.OpCode == OpCodes.Ldelem_Ref && instruction.Previous?.Previous is { } array =>
                TypesLeftBy(array, body),
            _ => [],
        };

    private static IEnumerable<TypeReference> ArgumentsOf(params MemberReference[] members) =>
        members.OfType<IGenericInstance>().SelectMany(instance => instance.GenericArguments);

    private void Visit(MethodBody body)
    {
        bool callsDom = body.Instructions.Any(IsDomCall),
            passesObjects = callsDom && body.Instructions.Any(TakesObjects);
        if (passesObjects)
        {
            // Gives every load and store an operand.
            body.SimplifyMacros();
        }

        foreach (Instruction instruction in body.Instructions)
        {
            Visit(instruction.Operand as MemberReference);

            // What is passed as an object has no type argument to go by: take what is put in an array, and what is
            // anonymous.
            if (passesObjects && (instruction.OpCode == OpCodes.Stelem_Ref || TakesObjects(instruction)))
            {
                TypesLeftBy(instruction.Previous, body).ToList().ForEach(Cross);
            }
            else if (
                callsDom
                && instruction.Operand is MethodReference { DeclaringType: var made }
                && made.Name.StartsWith("<>f__Anonymous", StringComparison.Ordinal)
            )
            {
                Cross(made);
            }
        }
    }

    private void Visit(MemberReference? member)
    {
        if (member is IGenericInstance instance)
        {
            var generic = scopes.Contains(ScopeOf(member as TypeReference ?? member.DeclaringType))
                ? member.Resolve() as IGenericParameterProvider
                : null;
            foreach (var (index, argument) in instance.GenericArguments.Index())
            {
                Visit(argument);
                if (generic is not null && Crosses(generic.GenericParameters[index]))
                {
                    Cross(argument);
                }
            }
        }

        if (member is MethodReference or FieldReference)
        {
            Visit(member.DeclaringType);
        }
    }

    /// <summary>
    /// In Treadle.Dom itself, a type parameter is either constrained to event arguments or is a value.
    /// </summary>
    private bool Crosses(GenericParameter parameter) =>
        parameter.Module.Assembly.Name.Name == AppAssemblies.Dom
            ? !parameter.HasConstraints
            : passedOn.Contains(KeyOf(parameter));

    private void Cross(TypeReference type) => kept.Add(type, parameter => passedOn.Add(KeyOf(parameter)));
}

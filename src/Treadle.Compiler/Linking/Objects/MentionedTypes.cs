using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>The types of objects that an assembly gets hold of without a <c>new</c>.</summary>
internal sealed class MentionedTypes
{
    public MentionedTypes(ClrTypes types, ModuleDefinition module)
    {
        IEnumerable<Instruction> code = module
            .GetTypes()
            .SelectMany(type => type.Methods)
            .Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions);
        foreach (Instruction at in code)
        {
            if (at is { OpCode.Code: Code.Box, Operand: TypeReference { ContainsGenericParameter: false } boxed })
            {
                Add(Boxed, () => types.Resolve(boxed, [], []).WithoutNullable);
            }
            else if (at.Operand is MethodReference called && ReturnsCollection(called))
            {
                Add(Collections, () => types.Resolve(called, [], []).Return);
            }
        }
    }

    public HashSet<ClrType> Boxed { get; } = [];

    /// <summary>What calls such as <c>AsReadOnly</c>, <c>ToHashSet</c> and <c>Keys</c> give.</summary>
    public HashSet<ClrType> Collections { get; } = [];

    private static bool ReturnsCollection(MethodReference method) =>
        method.ReturnType is GenericInstanceType result
        && result.FullName.StartsWith("System.Collections.", StringComparison.Ordinal)
        && !method.DeclaringType.ContainsGenericParameter
        && (method as GenericInstanceMethod)?.GenericArguments.Any(argument => argument.ContainsGenericParameter)
            != true;

    private static void Add(HashSet<ClrType> found, Func<ClrType> resolve)
    {
        if (Candidates.Try(resolve) is { } type)
        {
            found.Add(type);
        }
    }
}

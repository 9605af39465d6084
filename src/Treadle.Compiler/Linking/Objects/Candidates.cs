using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Objects;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>
/// Guesses which classes the host may pass for a declared type: those that the kernel's assembly or the type's own declares or
/// creates, and the framework's usual ones. A call that brings any other runs as C#.
/// </summary>
internal sealed class Candidates(ClrTypes types, ModuleDefinition own)
{
    private const string Generic = "System.Collections.Generic.";

    private static readonly string[] Collections = [Generic + "List`1", Generic + "Dictionary`2"];

    private static readonly string[] TextComparers =
    [
        Generic + "NonRandomizedStringEqualityComparer/OrdinalComparer",
        Generic + "NonRandomizedStringEqualityComparer/OrdinalIgnoreCaseComparer",
        "System.OrdinalCaseSensitiveComparer",
        "System.OrdinalIgnoreCaseComparer",
    ];

    private readonly Dictionary<ModuleDefinition, Survey> surveys = [];

    /// <summary>Gives null for what the build cannot resolve, which no kernel could use.</summary>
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

    /// <param name="holder">The type whose field has this type.</param>
    public List<ClrType> For(ClrType place, ClrType holder)
    {
        if (place == types.Object)
        {
            return [types.String, types.Int32];
        }

        IEnumerable<ClrType> surveyed = Casts.IsExact(place)
            ? []
            : ModulesOf(place, holder).SelectMany(module => SurveyOf(module).Types);
        return
        [
            .. surveyed
                .Select(type => type.IsOpen ? Close(type.Definition!, place.Arguments) : type)
                .Concat(Usual(place))
                .Prepend(place)
                .OfType<ClrType>()
                .Where(type => Try(() => Dispatch.IsAssignable(type, place) ? type : null!) is not null)
                .Distinct(),
        ];
    }

    /// <summary>The delegates that are made in one of these types, or in a method that names one.</summary>
    public List<MadeDelegate> Delegates(ClrType place, HashSet<TypeDefinition> involved)
    {
        HashSet<string> names = [.. involved.Select(type => Outermost(type).FullName)];
        IEnumerable<ModuleDefinition> modules = involved
            .Select(type => type.Module)
            .Where(module => !types.IsFramework(module))
            .Distinct();
        return
        [
            .. modules
                .SelectMany(module => SurveyOf(module).Delegates)
                .Where(found => Dispatch.IsAssignable(found.Type, place) && Named(found.Maker).Any(names.Contains)),
        ];
    }

    private static TypeReference Outermost(TypeReference type) =>
        type.GetElementType() is var plain && plain.DeclaringType is { } outer ? Outermost(outer) : plain;

    private static IEnumerable<string> Named(MethodDefinition method) =>
        method
            .Body.Instructions.Select(at => (at.Operand as MemberReference)?.DeclaringType)
            .Append(method.DeclaringType)
            .OfType<TypeReference>()
            .Select(type => Outermost(type).FullName);

    private IEnumerable<ModuleDefinition> ModulesOf(ClrType place, ClrType holder) =>
        new[] { place.Element ?? place, holder }
            .Concat(place.Arguments)
            .Where(type => type is { IsFramework: false, Definition: not null })
            .Select(type => type.Definition!.Module)
            .Prepend(own)
            .Distinct();

    private ClrType? Close(TypeDefinition definition, ClrType[] arguments) =>
        definition.GenericParameters.Count == arguments.Length
        && !definition.GenericParameters.Any(parameter => parameter.HasConstraints && !definition.IsNested)
            ? Try(() => types.Type(definition, arguments))
            : null;

    private IEnumerable<ClrType?> Usual(ClrType place)
    {
        if (!place.IsFramework)
        {
            return [];
        }

        // Random keeps its kinds of generator inside itself, and other classes their own subclasses.
        TypeDefinition definition = place.Definition!;
        IEnumerable<TypeDefinition> nested = definition.IsInterface
            ? []
            : (definition.DeclaringType ?? definition).NestedTypes.Where(type => !type.IsValueType);
        ClrType[] arguments = place.Arguments is [{ FullName: Generic + "KeyValuePair`2" } pair]
            ? pair.Arguments
            : place.Arguments;
        IEnumerable<TypeDefinition> listed = Collections
            .Concat(TextComparers)
            .Select(name => types.FindInFramework(name)!);
        List<ClrType?> usual =
        [
            .. nested.Concat(listed).Select(type => Close(type, type.HasGenericParameters ? arguments : [])),
        ];
        if (place.Arguments is [var argument] && definition.Namespace + "." == Generic)
        {
            usual.Add(Close(types.FindInFramework(Collections[0])!, [argument]));
            usual.Add(argument.ArrayOf());
            usual.Add(ObjectIntrinsics.DefaultComparer(argument, "System.IEquatable`1", "EqualityComparer"));
            usual.Add(ObjectIntrinsics.DefaultComparer(argument, "System.IComparable`1", "Comparer"));
        }

        return [.. usual, types.String];
    }

    private Survey SurveyOf(ModuleDefinition module)
    {
        if (surveys.TryGetValue(module, out Survey? survey))
        {
            return survey;
        }

        surveys[module] = survey = new([], []);
        foreach (
            TypeDefinition type in module
                .GetTypes()
                .Where(type =>
                    type.BaseType is not null && !type.Name.StartsWith("<Treadle>", StringComparison.Ordinal)
                )
        )
        {
            survey.Types.Add(types.Type(type, []));
            foreach (MethodDefinition method in type.Methods.Where(method => method.HasBody))
            {
                foreach (
                    Instruction at in method.Body.Instructions.Where(at => at.OpCode.Code is Code.Newarr or Code.Newobj)
                )
                {
                    Try(() => Note(survey, method, at));
                }
            }
        }

        return survey;
    }

    private Survey Note(Survey survey, MethodDefinition maker, Instruction at)
    {
        if (at is { OpCode.Code: Code.Newarr, Operand: TypeReference { ContainsGenericParameter: false } element })
        {
            survey.Types.Add(types.Resolve(element, [], []).ArrayOf());
        }
        else if (
            at is
            {
                OpCode.Code: Code.Newobj,
                Operand: MethodReference { DeclaringType: { ContainsGenericParameter: false } made }
            }
        )
        {
            if (
                at.Previous is
                {
                    OpCode.Code: Code.Ldftn,
                    Operand: MethodReference
                    {
                        IsGenericInstance: false,
                        DeclaringType.ContainsGenericParameter: false
                    } target
                }
            )
            {
                ClrMethod method = types.Resolve(target, [], []);
                survey.Delegates.AddRange(IsPlain(method) ? [new(types.Resolve(made, [], []), method, maker)] : []);
            }
            else if (
                made.IsGenericInstance || made.Namespace.StartsWith("System.Collections", StringComparison.Ordinal)
            )
            {
                survey.Types.Add(types.Resolve(made, [], []));
            }
        }

        return survey;
    }

    // The host tells a method by its name and its number of parameters, and .NET may dispatch a virtual one at each call.
    private static bool IsPlain(ClrMethod method) =>
        method.Definition is { IsVirtual: false } or { IsFinal: true }
        && !method.Owner.IsValueType
        && method.Owner.Definition!.Methods.Count(other =>
            other.Name == method.Name && other.Parameters.Count == method.Definition.Parameters.Count
        ) == 1;

    private sealed record Survey(HashSet<ClrType> Types, List<MadeDelegate> Delegates);
}

/// <param name="Maker">The method in which it is made.</param>
internal sealed record MadeDelegate(ClrType Type, ClrMethod Method, MethodDefinition Maker);

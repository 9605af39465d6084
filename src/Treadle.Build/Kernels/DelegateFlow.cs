using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>Follows each delegate from where it is created, through variables, fields, arguments and results, to the parallel loops that take it.</summary>
internal sealed class DelegateFlow(ModuleDefinition module, MethodWalk walk, Func<MethodReference, bool> runsJob)
{
    private readonly Dictionary<(Site Call, int Operand), List<Site?>> arrivals = [];
    private HashSet<string>? mentioned;

    /// <summary>The <c>ldftn</c> of each delegate that can be this argument. Null stands for one from another assembly.</summary>
    public List<Site?> SourcesOf(Site call, int operand) => arrivals.GetValueOrDefault((call, operand), []);

    public void Trace()
    {
        for (int i = 0; i < walk.Methods.Count; i++)
        {
            ClrMethod method = walk.Methods[i];
            foreach (Instruction at in method.Definition.HasBody ? method.Definition.Body.Instructions : [])
            {
                if (at is { OpCode.Code: Code.Newobj, Previous.OpCode.Code: Code.Ldftn or Code.Ldvirtftn, Operand: MethodReference create } && MethodWalk.IsDelegate(create.DeclaringType))
                {
                    Follow(new Site(method, at.Previous), new(method, at), []);
                }
                else if (IlBody.CodeOf(at) == Code.Ldarg && IsFromOutside(method.Definition, IlBody.NumberOf(at)))
                {
                    // The caller's own build step follows its lambda in here, and compiles it.
                    Follow(null, new(method, at), []);
                }
            }
        }
    }

    private bool IsFromOutside(MethodDefinition method, int argument) =>
        method.Parameters.ElementAtOrDefault(argument - (method.HasThis ? 1 : 0)) is { } parameter && MethodWalk.IsDelegate(parameter.ParameterType)
        && ((module.EntryPoint is null && !method.IsPrivate) || HasNoCallerYet(method));

    // A helper is often written before its first use. Blazor and serialisers call setters by reflection.
    private bool HasNoCallerYet(MethodDefinition method)
    {
        mentioned ??= [.. module.GetTypes().SelectMany(type => type.Methods).Where(caller => caller.HasBody).SelectMany(caller => caller.Body.Instructions)
            .Select(at => at.Operand).OfType<MethodReference>().Select(callee => callee.Name)];
        return method.Module == module && !method.IsVirtual && !method.IsSpecialName && !mentioned.Contains(method.Name);
    }

    private void Follow(Site? source, Site producer, HashSet<Site> seen)
    {
        foreach ((Instruction at, int operand) in seen.Add(producer) ? ValueFlow.UsesOf(producer.Method.Definition, producer.At) : [])
        {
            if (at.Operand is MethodReference callee && runsJob(callee))
            {
                (Site, int) key = (new(producer.Method, at), operand);
                (arrivals.TryGetValue(key, out List<Site?>? sources) ? sources : arrivals[key] = []).Add(source);
            }
            else
            {
                MethodWalk.Try(() => NextProducers(producer.Method, at, operand).ToList())?.ForEach(next => Follow(source, next, seen));
            }
        }
    }

    private IEnumerable<Site> NextProducers(ClrMethod method, Instruction at, int operand)
    {
        switch (IlBody.CodeOf(at), at.Operand)
        {
            case (Code.Stfld or Code.Stsfld, FieldReference reference) when walk.IsOurs(reference.DeclaringType):
                ClrField field = method.Resolve(reference);
                if (field.Definition.Module != module)
                {
                    walk.Add(field.Owner);
                }

                return walk.DelegateReads(reference.Name).Where(read => read.At.Operand is FieldReference loaded && read.Method.Resolve(loaded) == field);
            case (Code.Call or Code.Callvirt or Code.Newobj, MethodReference reference) when walk.IsOurs(reference.DeclaringType):
                ClrMethod callee = method.Resolve(reference);
                walk.Add(callee);
                return Loads(callee, operand + (at.OpCode.Code == Code.Newobj ? 1 : 0));
            case (Code.Starg, _):
                return Loads(method, IlBody.NumberOf(at));
            case (Code.Ret, _):
                return walk.DelegateReads(method.Name).Where(read => read.At.Operand is MethodReference called && read.Method.Resolve(called) == method);
            default:
                return [];
        }
    }

    private static IEnumerable<Site> Loads(ClrMethod method, int argument) =>
        (method.Definition.HasBody ? method.Definition.Body.Instructions : [])
            .Where(at => IlBody.CodeOf(at) == Code.Ldarg && IlBody.NumberOf(at) == argument).Select(at => new Site(method, at));
}

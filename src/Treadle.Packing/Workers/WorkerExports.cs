using System.Reflection;
using Mono.Cecil;
using Treadle.Compiler.Reading;
using Treadle.Packing.Package;
using Treadle.Packing.Project;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Workers;

/// <summary>The methods and classes that are marked <c>[NpmExport]</c>. They run on .NET, in workers.</summary>
internal sealed class WorkerExports(Library library, GeneratedModule module, Declarations declarations)
{
    public const string WorkerFile = "dotnet-worker.js";
    private const string Attribute = "Treadle.NpmExportAttribute";

    private readonly WireTypes wires = new(module, declarations);
    private readonly List<string> cases = [];
    private string? calls;

    public List<Export> Functions { get; } = [];

    public List<RemoteClass> Classes { get; } = [];

    /// <summary>The runtime's files, as <c>Assets</c> of js/dotnet/calls.js. Set once it has been published.</summary>
    public string Assets { get; set; } = "";

    /// <summary>The generated part of host/Host.cs.</summary>
    public string Source =>
        $$"""
            namespace Treadle.NpmHost;

            internal static partial class Host
            {
            static Task CallAsync(int method, object self, Reader r, Writer w, CancellationToken token) => method switch
            {
            {{string.Concat(
                cases.Select((_, i) => $"{i} => Call{i}(self, r, w, token),\n")
            )}}_ => throw new NotSupportedException(),
            };
            {{string.Join('\n', cases.Concat(wires.Methods))}}
            }
            """;

    public static bool IsMarked(MethodDefinition method) =>
        method.Attribute(Attribute) is not null || method.DeclaringType.Attribute(Attribute) is not null;

    public static bool IsUsedBy(Library library) => library.Module.HasTypeReference(Attribute);

    public static bool IsRemote(Type type) => IsMarked(type) && !type.IsAbstract;

    /// <summary>The user asked for each of these by name, so one that cannot be exported is an error.</summary>
    public void Find(Action<string> warn)
    {
        List<string> errors = [];
        foreach (Type type in IsUsedBy(library) ? library.Assembly.GetTypes() : [])
        {
            List<Export> members = [];
            foreach (
                MethodBase method in type.GetMembers(Library.Declared)
                    .OfType<MethodBase>()
                    .Where(method => IsMarked(method) || (IsMarked(type) && IsWanted(method)))
                    .Concat(Inherited(type))
            )
            {
                try
                {
                    members.Add(Export(method));
                }
                catch (NotExportableException refused) when (method.DeclaringType != type)
                {
                    warn(
                        $"{type.Name}.{method.Name}, which is inherited, is not exported, because it {refused.Message}."
                    );
                }
                catch (NotExportableException refused)
                {
                    errors.Add($"{type.Name}.{method.Name} cannot be exported, because it {refused.Message}.");
                }
            }

            if (IsRemote(type))
            {
                Classes.Add(new(type, Calls(), members));
            }
            else
            {
                Functions.AddRange(members);
            }
        }

        if (errors.Count > 0)
        {
            throw new PackException(string.Join('\n', errors));
        }

        IEnumerable<Type> inputs = Functions
            .Concat(Classes.SelectMany(remote => remote.Members))
            .SelectMany(export => export.Parameters)
            .Select(parameter => parameter.Info.ParameterType);
        wires.RecordsIn(inputs).SelectMany(shape => shape.Warnings).ToList().ForEach(warn);
    }

    private static bool IsMarked(MemberInfo member, string name = Attribute) =>
        member.CustomAttributes.Any(attribute => attribute.AttributeType.FullName == name);

    private static bool IsWanted(MethodBase method) =>
        method.IsPublic
        && !IsMarked(method, "Treadle.KernelAttribute")
        && method.Name is not ("Dispose" or "DisposeAsync")
        && (
            method.IsConstructor
            || (
                method.IsSpecialName
                    ? method.Name.StartsWith("get_", StringComparison.Ordinal) && method.GetParameters().Length == 0
                    : ((MethodInfo)method).GetBaseDefinition().DeclaringType != typeof(object)
                        && !IsMarked(method, "System.Runtime.CompilerServices.CompilerGeneratedAttribute")
            )
        );

    private static IEnumerable<MethodBase> Inherited(Type type) =>
        !IsRemote(type)
            ? []
            : type.GetMethods(BindingFlags.Public | BindingFlags.Instance)
                .Where(method =>
                    method.DeclaringType != type
                    && !ClrTypes.IsFrameworkName(method.DeclaringType!.Assembly.GetName().Name!)
                    && IsWanted(method)
                );

    private string Calls()
    {
        (string start, string script) = (module.Use("workers/start.js"), module.Use("dotnet/calls.js"));
        return calls ??= module.Later("dotnet", () =>
            $"{script}.dotnetCalls({Bundler.WorkerScript(start, WorkerFile)}, () => ({Assets}))"
        );
    }

    private Export Export(MethodBase method)
    {
        Type owner = method.ReflectedType!;
        string? refusal =
            !method.IsPublic || !owner.IsVisible ? "is not public"
            : method.ContainsGenericParameters ? "is generic. Add a method that calls it with the types that you want"
            : !method.IsStatic && !IsRemote(owner) ? "is not static. Make it so, or put [NpmExport] on its class"
            : null;
        if (refusal is not null)
        {
            throw new NotExportableException(refusal);
        }

        List<ExportParameter> parameters = [];
        Wire? progress = null;
        string arguments = string.Join(", ", method.GetParameters().Select(Argument));
        string target = method.IsStatic ? WireTypes.Name(owner) : $"(({WireTypes.Name(owner)})self)";
        string call = method.IsSpecialName ? $"{target}.@{method.Name[4..]}" : $"{target}.@{method.Name}({arguments})";
        Wire? result = null;
        if (method is MethodInfo { ReturnType: var type } info)
        {
            NullabilityInfo? annotation = wires.Annotation(info.ReturnParameter);
            if (type.Namespace == "System.Threading.Tasks")
            {
                (call, type, annotation) = (
                    $"await {call}",
                    type.GenericTypeArguments.FirstOrDefault() ?? typeof(void),
                    annotation.GenericTypeArguments.FirstOrDefault()
                );
            }

            result = type == typeof(void) ? null : wires.Of(type, annotation, isInput: false);
        }

        string body =
            method.IsConstructor ? $"w.Write(Keep(new {WireTypes.Name(owner)}({arguments})))"
            : result is null ? call
            : $"{result.Write}(w, {call})";
        string head = $"{cases.Count}, {Js.List(parameters.Select(parameter => parameter.Script))}",
            reports = progress?.Script ?? "undefined";
        cases.Add(
            $"static async Task Call{cases.Count}(object self, Reader r, Writer w, CancellationToken token) => {body};"
        );
        string overload = method.IsConstructor
            ? $"{Calls()}.creator({head}, {reports}, type)"
            : $"{Calls()}.method({head}, {result?.Script ?? "undefined"}, {reports}, {Js.Literal(!method.IsStatic)})";
        return new(
            method,
            true,
            overload,
            parameters,
            () => method.IsConstructor ? declarations.NameOf(owner) : result?.TypeScript ?? "void",
            progress is null ? null : () => progress.TypeScript
        );

        string Argument(ParameterInfo parameter)
        {
            Type type = parameter.ParameterType;
            if (type == typeof(CancellationToken))
            {
                return "token";
            }

            if (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IProgress<>) && progress is null)
            {
                progress = wires.Of(
                    type.GenericTypeArguments[0],
                    wires.Annotation(parameter).GenericTypeArguments[0],
                    isInput: false
                );
                return $"new Progress<{WireTypes.Name(type.GenericTypeArguments[0])}>({progress.Write})";
            }

            // The default is C#'s own, so that it need not have a form in JavaScript.
            Wire wire = wires.Of(type, wires.Annotation(parameter), isInput: true);
            string shape = parameter.HasDefaultValue
                ? $"{module.Use("dotnet/wire.js")}.optional({wire.Script})"
                : wire.Script;
            parameters.Add(
                new(parameter, shape, parameter.HasDefaultValue ? "undefined" : null, () => wire.TypeScript)
            );
            return parameter.HasDefaultValue
                ? $"r.Read<bool>() ? {wire.Read}(r) : {RecordShape.Constant(parameter)}"
                : $"{wire.Read}(r)";
        }
    }
}

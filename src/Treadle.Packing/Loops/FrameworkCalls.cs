using Treadle.Compiler.Reading;
using Treadle.Packing.Kernels;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Loops;

/// <summary>The parts of .NET that JavaScript has in another form: tasks, tokens, spans and strings.</summary>
internal static class FrameworkCalls
{
    private const string Services = "System.Runtime.CompilerServices.";

    /// <summary>Whether a struct is replaced by a promise, a signal or a string.</summary>
    public static bool StandsIn(ClrType type) =>
        type.FullName.StartsWith("System.Threading.", StringComparison.Ordinal)
        || type.FullName.StartsWith(Services, StringComparison.Ordinal) && !Shapes.IsBlock(type);

    public static string Count(LoopTable table, ClrType element, string items) =>
        element.Kind == TypeKind.Struct
            ? $"{table.Module.Use("kernels/values.js")}.countOf({table.Kernels.Shapes.Of(element)}, {items})"
            : $"{items}.length";

    public static string? Create(LoopTable table, ClrMethod constructor, string[] arguments) =>
        constructor.Owner switch
        {
            { FullName: Services + "DefaultInterpolatedStringHandler" } => "\"\"",
            { FullName: "System.Threading.Tasks.ValueTask" or "System.Threading.Tasks.ValueTask`1" }
                when arguments is [var only] => $"Promise.resolve({only})",
            var type when Shapes.IsSpan(type) && constructor.Parameters[1].IsArray => Slice(
                table,
                type.Arguments[0],
                arguments
            ),
            _ => null,
        };

    /// <returns>Null if the method is to be translated or compiled.</returns>
    public static string? Call(LoopTable table, ClrMethod caller, ClrMethod callee, string[] given)
    {
        string owner = callee.Owner.FullName,
            il = Il(table);
        string self =
            !callee.Definition.HasThis ? ""
            : callee.Owner.IsValueType ? $"{given[0]}.value"
            : given[0];
        if (callee.Name == ".ctor" && callee.Owner.IsValueType && Create(table, callee, given[1..]) is { } made)
        {
            return $"{self} = {made}";
        }

        return (owner, callee.Name) switch
        {
            (_, "Invoke") when callee.Owner.IsDelegate => $"{table.Invoker(callee.Owner)}({string.Join(", ", given)})",
            ("System.Object", ".ctor") or ("System.GC", "KeepAlive") or ("Treadle.Kernels.SharedBlock", _) => "null",
            ("System.Delegate", "get_HasSingleTarget") or ("Treadle.Kernels.Compiled", _) => "true",
            ("System.OperatingSystem", "IsBrowser") => caller.Owner.Definition!.Module.Assembly.Name.Name == "Treadle"
                ? "false"
                : "true",
            ("Treadle.CompilerServices.KernelModule", "get_IsSupported")
            or ("Treadle.Kernels.LoopRunner", "get_SharesMemory") => "false",
            ("Treadle.ParallelKernel", "get_Runner") => table.Runner,
            ("Treadle.ParallelKernel", "WarmUpAsync") => $"{il}.task({table.Runner}.warmUp())",
            ("Treadle.Kernels.LoopRunner", "RunAsync") => $"{il}.task({self}.run({string.Join(", ", given[1..])}))",
            ("Treadle.Kernels.LoopRunner", "get_MaxWorkers") or ("System.Environment", "get_ProcessorCount") =>
                $"{table.Runner}.workers()",
            ("System.Threading.CancellationToken", "get_None") => "null",
            (
                "System.Threading.CancellationToken"
                    or "Treadle.CompilerServices.WorkerCancellation",
                "ThrowIfCancellationRequested"
            ) => $"{given[0]}.value?.throwIfAborted()",
            (
                "System.Threading.CancellationToken"
                    or "Treadle.CompilerServices.WorkerCancellation",
                "get_IsCancellationRequested"
                    or "IsCancellationRequested"
            ) => $"Boolean({given[0]}.value?.aborted)",
            ("System.IProgress`1", "Report") => $"{self}({given[1]})",
            ("System.ArgumentNullException", "ThrowIfNull") => $"{il}.notNull({given[0]}, {given[1]})",
            (Services + "RuntimeHelpers", "InitializeArray") => $"{il}.copy({given[1]}, {given[0]})",
            (Services + "DefaultInterpolatedStringHandler", "AppendLiteral") => $"{self} += {given[1]}",
            (Services + "DefaultInterpolatedStringHandler", "AppendFormatted")
                when given.Length == 2 && Messages.Text(table, callee.Parameters[1], given[1]) is { } text =>
                $"{self} += {text}",
            (_, "ToString")
                when given.Length == 1
                    && callee.Definition.HasThis
                    && Messages.Text(table, callee.Owner, self) is { } text => text,
            ("System.Exception", "get_Message") => $"{self}.{Messages.Key} ?? {self}.message",
            (Services + "DefaultInterpolatedStringHandler", "ToStringAndClear") => self,
            ("System.String", "Concat") when Array.TrueForAll(callee.Parameters, type => type.IsString) =>
                $"{Js.List(given)}.join(\"\")",

            // How C# gathers the tasks of WhenAll(a, b).
            ("<PrivateImplementationDetails>", "InlineArrayElementRef") when StandsIn(callee.Arguments[0]) =>
                $"{il}.field({given[0]}.value ??= [], {given[1]})",
            ("<PrivateImplementationDetails>", "InlineArrayAsReadOnlySpan") when StandsIn(callee.Arguments[0]) =>
                $"{given[0]}.value",
            ("System.Array", "Empty") => $"{il}.newArray({table.Kernels.Shapes.Of(callee.Arguments[0])}, 0, null)",
            _ when owner.StartsWith("System.Threading.Tasks.", StringComparison.Ordinal)
                    || owner.StartsWith(Services, StringComparison.Ordinal) => Tasks(table, callee, self, given),
            _ when Shapes.IsSpan(callee.Owner) || owner == "System.MemoryExtensions" => Spans(
                table,
                callee,
                self,
                given
            ),
            _ => null,
        };
    }

    private static string Il(LoopTable table) => table.Module.Use("loops/il.js");

    private static string Slice(LoopTable table, ClrType element, IEnumerable<string> arguments) =>
        $"{Il(table)}.slice({table.Kernels.Shapes.Of(Shapes.Lane(element) is null ? element.Types.Framework("System.Span`1", element) : element)}, {string.Join(", ", arguments)})";

    private static string? Tasks(LoopTable table, ClrMethod callee, string self, string[] given) =>
        (callee.Owner.Name.Contains("MethodBuilder", StringComparison.Ordinal), callee.Name) switch
        {
            (true, "Create") => $"{Il(table)}.builder()",
            (true, "Start") =>
                $"{table.Callable(callee.Arguments[0].Method("MoveNext"))}({given[1]}{(callee.Arguments[0].IsValueType ? "" : ".value")})",
            (true, "get_Task") => $"{self}.task",
            (true, "SetResult") => $"{self}.resolve({given.ElementAtOrDefault(1)})",
            (true, "SetException") => $"{self}.reject({given[1]})",
            (_, "GetAwaiter" or "ConfigureAwait" or "AsTask") => self,
            (_, "get_IsCompleted") when callee.Owner.Name.Contains("Awaiter", StringComparison.Ordinal) => "true",
            (_, "GetResult" or "get_Result") => $"await {self}",
            (_, "get_CompletedTask" or "FromResult" or "Yield") => $"Promise.resolve({given.FirstOrDefault()})",
            (_, "Delay") when callee.Parameters[0].Kind == TypeKind.Primitive =>
                $"{Il(table)}.delay({string.Join(", ", given)})",
            (_, "WhenAll")
                when (callee.Parameters[0].IsArray || Shapes.IsSpan(callee.Parameters[0]))
                    && callee.Arguments is not [{ Kind: TypeKind.Struct }] =>
                $"{Il(table)}.whenAll({given[0]}, {Js.Literal(callee.Arguments.Select(Shapes.Lane).FirstOrDefault())})",
            _ => null,
        };

    private static string? Spans(LoopTable table, ClrMethod callee, string self, string[] given) =>
        (callee.Owner.Arguments.Concat(callee.Arguments).FirstOrDefault(), callee.Name) switch
        {
            (null, _) => null,
            var (element, name) => name switch
            {
                "op_Implicit"
                or "AsSpan"
                    when (callee.Parameters[0].IsArray || Shapes.IsSpan(callee.Parameters[0]))
                        && callee.Parameters.Skip(1).All(type => type.Kind == TypeKind.Primitive) => Slice(
                    table,
                    element,
                    given
                ),
                "Slice" => Slice(table, element, [self, .. given[1..]]),
                "get_Length" => Count(table, element, self),
                "get_IsEmpty" => $"{self}.length === 0",
                "get_Item" => $"{Il(table)}.element({table.Kernels.Shapes.Of(element)}, {self}, {given[1]})",
                "ToArray" when Shapes.Lane(element) is not null => $"new {Shapes.Lane(element)}Array({self})",
                "CopyTo" when Shapes.IsSpan(callee.Parameters[1]) && Shapes.Lane(element) is not null =>
                    $"{Il(table)}.copy({(self == "" ? given[0] : self)}, {given[1]})",
                _ => null,
            },
        };
}

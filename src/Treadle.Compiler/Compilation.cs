using System.Runtime.ExceptionServices;
using Mono.Cecil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Linking;
using Treadle.Compiler.Passes;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler;

/// <summary>Compiles kernels. A method is read and optimised once, however many kernels call it.</summary>
internal sealed class Compilation(ClrTypes types, CompilerOptions options)
{
    // The passes recurse over call chains and dominator trees, whose depth only the limits bound.
    private const int StackBytes = 512 << 20;

    private readonly Dictionary<object, Function> shared = [];
    private readonly Dictionary<object, Function> ofJob = [];
    private readonly Dictionary<Function, Action> unread = [];
    private readonly Dictionary<MethodDefinition, IlBody> bodies = [];
    private KernelEntry? entry;
    private int methodsRead;

    public ClrTypes Types { get; } = types;

    public Constants Constants { get; } = new();

    public Pipeline Pipeline { get; } = new(options);

    public CompiledKernel Compile(KernelEntry kernel)
    {
        (entry, methodsRead) = (kernel, 0);
        ofJob.Clear();
        CompiledKernel? result = null;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Run, StackBytes);
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result!;

        void Run()
        {
            try
            {
                Function root = EntryPoint.Build(this, kernel);
                Pipeline.Finish(root, Finish);
                result = new Linker(this, kernel).Link(root);
            }
            catch (RefusedException refused)
            {
                // Functions that were cut short must not be handed to the next kernel.
                shared.Clear();
                result = new([
                    refused.Refusal.At(kernel.Delegates?.Values.FirstOrDefault() ?? kernel.Method).ToDiagnostic(),
                ]);
            }
            catch (Exception exception)
            {
                shared.Clear();
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }

    public IlBody BodyOf(MethodDefinition method) =>
        bodies.TryGetValue(method, out IlBody? body) ? body : bodies[method] = new(method);

    /// <summary>The method behind a delegate that <paramref name="caller"/> invokes, if it is known.</summary>
    public ClrMethod? TargetOf(ClrMethod caller, ClrType delegateType) =>
        IsOfJob(caller) ? entry!.Delegates!.GetValueOrDefault(delegateType) : null;

    /// <summary>The function for a method. Its body is read only when a call of it proves reachable.</summary>
    public Function Declare(ClrMethod method)
    {
        Dictionary<object, Function> cache = IsOfJob(method) ? ofJob : shared;
        if (!cache.TryGetValue(method, out Function? function))
        {
            MethodDefinition definition = method.Definition;
            if (WhyNoCode(method) is { } reason)
            {
                throw Refusals.Call(method, reason);
            }

            cache[method] = function = Values.Declare(method.ToString(), method.Parameters, method.Return);

            // Only the caller knows that a comparison is ordinal, and so that the branches for cultures cannot be reached.
            function.Inlining =
                method.IsFramework
                && definition.Parameters.Any(parameter => parameter.Name is "comparisonType" or "ignoreCase")
                    ? Inlining.Always
                : definition.NoInlining ? Inlining.Never
                : definition.AggressiveInlining ? Inlining.Eager
                : Inlining.Default;
            unread[function] = () => MethodImporter.Import(this, method, function);
        }

        return function;
    }

    public Function DeclareInitializer(ClrField field, Mono.Cecil.Cil.Instruction start)
    {
        if (!shared.TryGetValue(field, out Function? function))
        {
            shared[field] = function = Values.Declare(field.ToString(), [], field.Type);
            unread[function] = () => MethodImporter.ImportInitializer(this, field, start, function);
        }

        return function;
    }

    private static string? WhyNoCode(ClrMethod method)
    {
        MethodDefinition definition = method.Definition;
        if (definition.IsPInvokeImpl || !definition.HasBody)
        {
            return definition.IsAbstract ? "has no body" : "is native code";
        }

        // The framework marks what its runtime supplies with a body that only calls itself.
        bool isPlaceholder =
            method.IsFramework
            && definition.Body.Instructions.Count <= definition.Parameters.Count + 3
            && definition.Body.Instructions.Any(at =>
                at.Operand is MethodReference callee && callee.Name == method.Name && method.Resolve(callee) == method
            );
        bool hasNoCode = definition.Module.IsReferenceAssembly();
        return isPlaceholder || (hasNoCode && method.IsFramework) ? "needs the .NET runtime"
            : hasNoCode ? "the build sees only in a reference assembly, without its code"
            : null;
    }

    private bool IsOfJob(ClrMethod method) => entry!.IsParallel && method.Owner == entry.Method.Owner;

    private void Finish(Invocation call)
    {
        if (unread.Remove(call.Callee, out Action? read))
        {
            if (++methodsRead > Limits.Methods)
            {
                throw Refusals.Limit(
                    $"reach more than {Limits.Methods} methods, counting each use of a generic one",
                    "Split the kernel, or look for generic methods that multiply without end."
                );
            }

            read();
            Pipeline.Finish(call.Callee, Finish);
        }
    }
}

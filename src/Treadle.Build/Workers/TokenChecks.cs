using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Treadle.Build.Workers;

/// <summary>
/// A worker in a synchronous loop reads no messages, so its tokens would never change. This sends the assembly's checks
/// of a token through <c>WorkerCancellation</c>, which first looks for a signal in shared memory.
/// </summary>
internal static class TokenChecks
{
    public static void Rewrite(BuildContext context)
    {
        ModuleDefinition module = context.Module;
        if (
            !context.Arguments.CompileKernels
            || module.Assembly.Name.Name == "Treadle"
            || !module.GetMemberReferences().Any(IsCheck)
            || context.Assemblies.Find("Treadle")?.MainModule.GetType("Treadle.CompilerServices.WorkerCancellation")
                is not { } standIns
        )
        {
            return;
        }

        foreach (
            Instruction at in module
                .GetTypes()
                .SelectMany(type => type.Methods)
                .Where(method => method.HasBody)
                .SelectMany(method => method.Body.Instructions)
        )
        {
            if (at is { OpCode.Code: Code.Call, Operand: MethodReference check } && IsCheck(check))
            {
                at.Operand = module.ImportReference(
                    standIns.Methods.Single(method =>
                        method.Name == check.Name.Replace("get_", "", StringComparison.Ordinal)
                    )
                );
                context.Changed = true;
            }
        }
    }

    private static bool IsCheck(MemberReference member) =>
        member.Name is "get_IsCancellationRequested" or "ThrowIfCancellationRequested"
        && member.DeclaringType.FullName == "System.Threading.CancellationToken";
}

using Mono.Cecil;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Diagnostics;

/// <summary>Why some C# cannot be part of a kernel.</summary>
/// <param name="Action">What completes "A kernel cannot ...".</param>
internal sealed record Refusal(int Id, string Action, string Remedy, Origin? Origin = null)
{
    private const int MostErrors = 20;

    /// <summary>
    /// False in a package or the framework, where it is no build error: the call is given up if it gets there.
    /// </summary>
    public bool IsOwn { get; init; } = true;

    /// <summary>One for each place, and no more than a user will read.</summary>
    public static List<Diagnostic> ToDiagnostics(IEnumerable<Refusal> refusals) =>
        [
            .. refusals
                .Select(refusal => refusal.ToDiagnostic())
                .DistinctBy(error => (error.Id, error.Location))
                .Take(MostErrors),
        ];

    /// <summary>
    /// Points at the last line that the user wrote, and names the call there if the cause lies beneath it.
    /// </summary>
    public Diagnostic ToDiagnostic()
    {
        List<Origin> frames =
        [
            .. Origin?.Frames.SkipWhile(frame => frame.Method.Definition.Module.Assembly.Name.Name == "Treadle") ?? [],
        ];
        int last = frames.FindLastIndex(frame =>
            SourceLocation.Of(frame.Method.Definition) is not null && !frame.Method.IsFramework
        );
        last = last >= 0 ? last : frames.FindLastIndex(frame => !frame.Method.IsFramework);
        string problem = $"A kernel cannot {Action}.",
            remedy = Remedy;
        int id = Id;
        if (last >= 0 && last + 1 < frames.Count)
        {
            ClrMethod callee = frames[last + 1].Method;
            if (
                callee.Owner.FullName.StartsWith("Treadle.Compiler.Library.", StringComparison.Ordinal)
                && frames[last].At?.Operand is MethodReference { DeclaringType.IsArray: false } written
            )
            {
                callee = frames[last].Method.Resolve(written);
            }

            problem = $"A kernel cannot call {callee}, which would {Action}.";
            (id, remedy) =
                callee.IsFramework
                && Id is not (Refusals.CallId or Refusals.LimitId or Refusals.DispatchId or Refusals.EscapeId)
                    ? (Refusals.CallId, Refusals.MoveOutside)
                    : (id, remedy);
        }

        SourceLocation? location = last < 0 ? null : SourceLocation.Of(frames[last].Method.Definition, frames[last].At);
        return new(id, location, problem, remedy, [.. frames.Take(last + 1).Select(frame => frame.Method.ToString())]);
    }

    public Refusal At(Origin? origin) => this with { Origin = Origin is null ? origin : Origin.Under(origin) };

    public Refusal At(ClrMethod method) => At(new Origin(method, null));
}

/// <summary>Abandons the block being read, which then ends in the refusal.</summary>
internal sealed class RefusedException(Refusal refusal) : Exception(refusal.Action)
{
    public Refusal Refusal { get; } = refusal;
}

using Mono.Cecil.Cil;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Diagnostics;

/// <summary>A place in a method, with the calls that led there. It survives inlining.</summary>
internal sealed record Origin(ClrMethod Method, Instruction? At, Origin? Caller = null)
{
    /// <summary>Outermost first.</summary>
    public IEnumerable<Origin> Frames => (Caller?.Frames ?? []).Append(this);

    public Origin Under(Origin? call) => call is null ? this : this with { Caller = Caller?.Under(call) ?? call };
}

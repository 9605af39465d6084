using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Treadle.Compiler.Diagnostics;

internal sealed record SourceLocation(string File, int Line, int Column)
{
    /// <summary>The statement that holds an instruction, or the method's first one. Null without symbols.</summary>
    public static SourceLocation? Of(MethodDefinition method, Instruction? instruction = null)
    {
        if (!method.HasBody || !method.DebugInformation.HasSequencePoints)
        {
            return null;
        }

        var visible = method.DebugInformation.SequencePoints.Where(point => !point.IsHidden).ToList();
        SequencePoint? found = visible.LastOrDefault(point => point.Offset <= instruction?.Offset)
            ?? visible.FirstOrDefault();
        return found is null ? null : new(found.Document.Url, found.StartLine, found.StartColumn);
    }

    public override string ToString() => $"{File}({Line},{Column})";
}

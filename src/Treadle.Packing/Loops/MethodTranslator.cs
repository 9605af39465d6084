using Mono.Cecil.Cil;
using Treadle.Compiler.Reading;
using Treadle.Packing.Kernels;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Packing.Loops;

/// <summary>
/// Turns one method's IL into a JavaScript function, over js/loops/il.js: a switch of basic blocks, with a variable for
/// each place on the stack. An async method's MoveNext finds every awaiter complete, and awaits where it takes the
/// result. This part follows the flow of control.
/// </summary>
internal sealed partial class MethodTranslator(LoopTable table, ClrMethod method)
{
    private readonly SortedDictionary<int, List<string>> blocks = [];
    private readonly Dictionary<Instruction, Slot[]> entries = [];
    private readonly Queue<Instruction> pending = [];
    private readonly Stack<Slot> stack = [];
    private readonly string il = table.Module.Use("loops/il.js");
    private List<string> lines = [];
    private int deepest = 1;

    private MethodBody Body => method.Definition.HasBody ? method.Definition.Body : throw Refuse("has no code");

    private bool IsAsync => method.Name == "MoveNext" && IsStateMachine(method.Owner);

    public string Write()
    {
        var starts = new IlBody(Body.Method);
        Jump(Body.Instructions[0]);
        List<string> catches = [.. Body.ExceptionHandlers.Select(Catch)];
        while (pending.TryDequeue(out Instruction? next))
        {
            lines = blocks[next.Offset] = [];
            stack.Clear();
            Array.ForEach(entries[next], stack.Push);
            Instruction? last = null;
            foreach (Instruction at in starts.BlockFrom(next))
            {
                last = ReadFlow(IlBody.CodeOf(at), at) ? null : at;
                if (last is not null)
                {
                    ReadValue(IlBody.CodeOf(at), at);
                }
            }

            lines.AddRange(last is null ? [] : [Jump(last.Next)]);
        }

        string[] variables =
        [
            "pc = 0",
            .. Enumerable.Range(0, deepest).Select(i => $"s{i}"),
            .. Body.Variables.Select(local => $"v{local.Index} = {Shapes.Zero(method.Resolve(local.VariableType))}"),
            .. catches.Select((_, i) => $"caught{i}, then{i}"),
        ];
        string cases =
            $"switch (pc) {{\n{string.Concat(blocks.Select(block => $"    case {block.Key}: {string.Join(' ', block.Value)}\n"))}  }}";
        string guarded =
            catches.Count == 0
                ? cases
                : $"try {{ {cases} }} catch (error) {{\n{string.Concat(catches)}    throw error;\n  }}";
        return $"{(IsAsync ? "async " : "")}({string.Join(", ", method.Parameters.Select((_, i) => $"a{i}"))}) => {{\n  let {string.Join(", ", variables)};\n  for (;;) {guarded}\n}}";
    }

    private static bool IsStateMachine(ClrType type) =>
        type.Definition?.Interfaces.Any(implemented => implemented.InterfaceType.Name == "IAsyncStateMachine") == true;

    private static bool Within(Instruction at, Instruction start, Instruction? end) =>
        at.Offset >= start.Offset && at.Offset < (end?.Offset ?? int.MaxValue);

    private NotExportableException Refuse(string what) =>
        new(
            $"needs {(IsAsync ? $"{method.Owner}.{method.Owner.Definition!.Name.Split('>')[0].TrimStart('<')}" : method)}, which {what} outside a loop's lambda. Move that into a [Kernel] method, or mark this one [NpmExport] to run it on .NET"
        );

    private void Push(Slot value)
    {
        lines.AddRange(value.Text == $"s{stack.Count}" ? [] : [$"s{stack.Count} = {value.Text};"]);
        stack.Push(value with { Text = $"s{stack.Count}" });
        deepest = Math.Max(deepest, stack.Count);
    }

    private string Jump(Instruction target)
    {
        // A sealed type decides which override is called, so it holds only if every path brings it.
        Slot[]? known = entries.GetValueOrDefault(target);
        Slot[] merged =
        [
            .. stack
                .Reverse()
                .Select(
                    (value, i) =>
                        known is null ? value with { Known = null }
                        : known[i].Type is { Definition.IsSealed: true } type
                        && type != value.Type
                        && value.Known is not DBNull
                            ? known[i] with
                            {
                                Type = null,
                            }
                        : known[i]
                ),
        ];
        if (known is null || !merged.SequenceEqual(known))
        {
            entries[target] = merged;
            pending.Enqueue(target);
        }

        return $"pc = {target.Offset}; continue;";
    }

    private string Catch(ExceptionHandler handler, int index)
    {
        bool catches = handler.HandlerType == ExceptionHandlerType.Catch;
        if (
            handler.HandlerType == ExceptionHandlerType.Filter
            || (catches && handler.CatchType.FullName is not ("System.Exception" or "System.Object"))
        )
        {
            throw Refuse("catches only some exceptions");
        }

        stack.Clear();
        if (catches)
        {
            stack.Push(new("s0", null));
        }

        return $"    if (pc >= {handler.TryStart.Offset} && pc < {handler.TryEnd.Offset}) {{ s0 = caught{index} = error; then{index} = -1; {Jump(handler.HandlerStart)} }}\n";
    }

    private int HandlerAround(Instruction at) =>
        Body.ExceptionHandlers.ToList().FindIndex(handler => Within(at, handler.HandlerStart, handler.HandlerEnd));

    /// <returns>Whether the instruction ends its block.</returns>
    private bool ReadFlow(Code code, Instruction at)
    {
        string? line = code switch
        {
            Code.Br => Jump((Instruction)at.Operand),
            Code.Brtrue or Code.Brfalse => Test(stack.Pop(), code == Code.Brtrue, at),
            >= Code.Beq and <= Code.Blt_Un when Pop(2) is [var a, var b] =>
                $"if ({Numbers.Compare(code, a, b)}) {{ {Jump((Instruction)at.Operand)} }} {Jump(at.Next)}",
            Code.Switch when stack.Pop() is var index => string.Concat(
                ((Instruction[])at.Operand).Select((target, i) => $"if ({index.Text} === {i}) {{ {Jump(target)} }} ")
            ) + Jump(at.Next),
            Code.Ret => method.Return.Kind == TypeKind.Void
                ? "return;"
                : $"return {Numbers.Store(method.Return, stack.Pop())};",
            Code.Throw => $"throw {stack.Pop().Text};",
            Code.Rethrow => $"throw caught{HandlerAround(at)};",
            Code.Endfinally when HandlerAround(at) is var index =>
                $"if (then{index} < 0) throw caught{index}; pc = then{index}; continue;",
            Code.Leave => Leave(at, (Instruction)at.Operand),
            _ => null,
        };
        lines.AddRange(line is null ? [] : [line]);
        return line is not null;
    }

    // What a constant rules out is never read, which leaves out the code that only .NET could run.
    private string Test(Slot value, bool wanted, Instruction at) =>
        value.Known is int constant
            ? Jump(constant != 0 == wanted ? (Instruction)at.Operand : at.Next)
            : $"if ({(value.Kind is null ? $"{value.Text} {(wanted ? "!==" : "===")} null" : $"{(wanted ? "" : "!")}{value.Text}")}) {{ {Jump((Instruction)at.Operand)} }} {Jump(at.Next)}";

    // Each finally block on the way is told where to go next.
    private string Leave(Instruction at, Instruction target)
    {
        stack.Clear();
        Jump(target);
        string settings = "";
        foreach (
            (int index, ExceptionHandler handler) in Body
                .ExceptionHandlers.Index()
                .Reverse()
                .Where(each =>
                    each.Item.HandlerType == ExceptionHandlerType.Finally
                    && Within(at, each.Item.TryStart, each.Item.TryEnd)
                    && !Within((Instruction)at.Operand, each.Item.TryStart, each.Item.TryEnd)
                )
        )
        {
            (settings, target) = ($"{settings}then{index} = {target.Offset}; ", handler.HandlerStart);
        }

        return settings + Jump(target);
    }

    private Slot[] Pop(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => stack.Pop()).ToList().AsEnumerable().Reverse()];
}

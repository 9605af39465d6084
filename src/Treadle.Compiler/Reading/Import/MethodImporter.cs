using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

/// <summary>
/// Reads a method's IL into IR. Arguments, locals and whatever is on the stack between blocks go into slots, for a
/// later pass to lift out. Only code that can be reached is read. This part follows the flow of control.
/// </summary>
internal sealed partial class MethodImporter
{
    private readonly ClrMethod method;
    private readonly Function function;
    private readonly Values values;
    private readonly Builder b;
    private readonly IlBody body;
    private readonly Dictionary<Instruction, Target> targets = [];
    private readonly Queue<Target> pending = [];
    private readonly List<(ClrType Type, Node Address)> arguments = [];
    private readonly List<(ClrType Type, Node Address)> locals = [];
    private readonly Stack<Operand> stack = [];
    private readonly HashSet<Operand> carried = [];

    // Types that reached a join first: those that another type then met there, and those that a cast has relied on.
    private readonly HashSet<ClrType> mixed = [],
        trusted = [];

    private MethodImporter(Compilation compilation, ClrMethod method, Function function)
    {
        this.method = method;
        this.function = function;
        b = new(function, function.NewBlock());
        values = new(compilation, b) { Origin = new(method, null) };
        body = compilation.BodyOf(method.Definition);
    }

    /// <summary>
    /// When set, the method is a static constructor, read only for the value that it gives this field.
    /// </summary>
    private ClrField? Initializing { get; init; }

    /// <summary>Null in a kernel without objects.</summary>
    private ObjectModel? Objects => values.Objects;

    public static void Import(Compilation compilation, ClrMethod method, Function function) =>
        new MethodImporter(compilation, method, function).Run(method.Definition.Body.Instructions[0]);

    public static void ImportInitializer(
        Compilation compilation,
        ClrField field,
        Instruction start,
        Function function
    ) => new MethodImporter(compilation, field.Owner.Method(".cctor"), function) { Initializing = field }.Run(start);

    private void Run(Instruction start)
    {
        Guarded(() =>
        {
            DeclareVariables();
            RememberCallersClauses();
            if (Filtering is null && Initializing is null)
            {
                Objects?.Statics.Enter(values, method);
            }

            b.Block.Jump(BlockAt(start));
        });
        while (pending.TryDequeue(out Target? target))
        {
            b.Block = target.Block;
            stack.Clear();
            foreach ((ClrType? type, (Node Slot, WasmType Type)[] parts) in target.Stack)
            {
                stack.Push(new(type, [.. parts.Select(part => b.Load(part.Type.ToScalar(), part.Slot))]));
            }

            carried.UnionWith(stack);
            Guarded(() => ReadBlock(target.Start));
        }

        ConnectHandlers();
    }

    private void Guarded(Action read)
    {
        try
        {
            read();
        }
        catch (RefusedException refused)
        {
            b.Block.End(
                Op.Refuse,
                [],
                [],
                refused.Refusal.At(values.Origin) with
                {
                    IsOwn = Objects?.IsOwn(method.Owner) ?? true,
                }
            );
        }
    }

    private void DeclareVariables()
    {
        if (method.Definition.Body.CodeSize > Limits.MethodBytes)
        {
            throw Refusals.Limit(
                $"hold a method of more than {Limits.MethodBytes / 1000} KB of IL",
                "Split it into smaller methods."
            );
        }

        if (Objects is not null && Handlers.Any(handler => handler.HandlerType == ExceptionHandlerType.Filter))
        {
            DeclareInFrame();
            return;
        }

        foreach (Operand given in values.Parameters(method.Parameters))
        {
            ClrType type = given.Type!;
            arguments.Add((type, type.Layout.Parts is null ? given.Node : values.Spill(type, given)));
        }

        foreach (VariableDefinition variable in method.Definition.Body.Variables)
        {
            ClrType type = method.Resolve(variable.VariableType);
            locals.Add((type, values.Temporary(type)));
            if (method.Definition.Body.InitLocals)
            {
                values.Clear(type, locals[^1].Address);
            }

            // Unsafe code may keep its only other pointer to the object where the collector does not look.
            if (variable.IsPinned && Objects is not null && !method.IsFramework)
            {
                b.Emit(Op.Keep, WasmType.Void, [locals[^1].Address]);
            }
        }
    }

    private void ReadBlock(Instruction start)
    {
        values.Origin = new(method, start);
        EnterRegion(start);
        if (
            Objects is null
            && method.IsFramework
            && FrameworkThrows.TryEmit(values, method, body, start, index =>
                values.Load(arguments[index].Type, arguments[index].Address)
            )
        )
        {
            return;
        }

        for (Instruction at = start; b.Block.Exit is null; at = at.Next)
        {
            if (at != start && body.StartsBlock(at))
            {
                b.Block.Jump(BlockAt(at));
                return;
            }

            values.Origin = new(method, at);
            Code code = IlBody.CodeOf(at);
            if (
                !(
                    ReadFlow(code, at)
                    || ReadArithmetic(code, at)
                    || ReadMemory(code, at)
                    || (Objects is null ? ReadObject(code, at) : ReadHeap(code, at))
                    || ReadCall(code, at)
                )
            )
            {
                throw Refusals.Construct(
                    code is Code.Arglist ? "use __arglist" : "use a typed reference or IL that C# does not produce"
                );
            }
        }
    }

    private bool ReadFlow(Code code, Instruction at)
    {
        switch (code)
        {
            case Code.Br:
                b.Block.Jump(BlockAt((Instruction)at.Operand));
                break;
            case Code.Brtrue or Code.Brfalse:
                Node truth = IsSet(stack.Pop());
                Branch(code == Code.Brtrue ? truth : b.Not(truth), at);
                break;
            case >= Code.Beq and <= Code.Blt_Un:
                Branch(Compare(code), at);
                break;
            case Code.Switch:
                Node index = stack.Pop().Node;
                b.Block.End(Op.Switch, [index], [.. ((Instruction[])at.Operand).Append(at.Next).Select(BlockAt)]);
                break;
            case Code.Ret:
                Return(method.Return);
                break;
            case Code.Throw:
                Node exception = stack.Pop().Node;
                b.Block.End(Op.Throw, [b.Select(exception, exception, b.Int((int)FaultCode.NullReference))], []);
                break;
            case Code.Leave:
                Leave(at);
                break;
            case Code.Endfinally:
                EndFinally(at);
                break;
            case Code.Rethrow:
                Rethrow(at);
                break;
            case Code.Endfilter:
                b.Block.End(Op.Return, [stack.Pop().Node], []);
                break;
            default:
                return false;
        }

        return true;
    }

    private Node IsSet(Operand value) => value is Boxed or Token ? b.Bool(true) : b.Binary(Op.Ne, value.Node, 0);

    private void Branch(Node condition, Instruction at)
    {
        if (condition.IsConst)
        {
            b.Block.Jump(BlockAt(condition.Value != 0 ? (Instruction)at.Operand : at.Next));
        }
        else
        {
            b.Block.Branch(condition, BlockAt((Instruction)at.Operand), BlockAt(at.Next));
        }
    }

    private void Return(ClrType type) =>
        values.Return(type, type.Kind == TypeKind.Void ? Operand.Nothing : stack.Pop());

    /// <summary>The block that starts at an instruction. What is on the stack is handed over to it.</summary>
    private Block BlockAt(Instruction start)
    {
        Operand[] waiting = [.. stack.Reverse().Select(value => Objects is null ? value : Joinable(value))];
        if (!targets.TryGetValue(start, out Target? target))
        {
            (ClrType?, (Node, WasmType)[])[] slots =
            [
                .. waiting.Select(value =>
                    (
                        value.Type,
                        value.Parts.Select(part => (function.NewSlot(part.Type.Bits() / 8), part.Type)).ToArray()
                    )
                ),
            ];
            pending.Enqueue(targets[start] = target = new(start, function.NewBlock(), slots));
        }

        foreach ((Operand value, var slots) in waiting.Zip(target.Stack))
        {
            // The block may have been read already, trusting the first path's kind of array.
            if (
                slots.Type is { IsArray: true } first
                && value.Type is { Kind: TypeKind.Object } other
                && other != first
                && other != values.Types.Object
            )
            {
                throw Refusals.Construct($"treat {first} and {other} as one type");
            }

            if (
                slots.Type is { Kind: TypeKind.Object } met
                && value.Type != met
                && value.Parts is not [{ IsConst: true, Value: 0 }]
                && mixed.Add(met)
                && trusted.Contains(met)
            )
            {
                throw Refusals.Cast(met);
            }

            foreach ((Node part, (Node slot, WasmType type)) in value.Parts.Zip(slots.Parts))
            {
                b.Store(slot, values.Coerce(type, part));
            }
        }

        return target.Block;
    }

    private Operand[] Pop(int count)
    {
        var popped = new Operand[count];
        while (count > 0)
        {
            popped[--count] = stack.Pop();
        }

        return popped;
    }

    private ClrType TypeOf(Instruction at) => method.Resolve((TypeReference)at.Operand);

    private sealed record Target(
        Instruction Start,
        Block Block,
        (ClrType? Type, (Node Slot, WasmType Type)[] Parts)[] Stack
    );
}

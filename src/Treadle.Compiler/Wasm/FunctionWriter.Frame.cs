using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Wasm;

// The frame: slots live on a stack in linear memory that grows downward, and every step down is checked.
internal sealed partial class FunctionWriter
{
    private readonly Dictionary<Node, int> slots = [];
    private int savedStack = -1,
        frame,
        data;

    private bool UsesStack =>
        function.Nodes.Any(node => node.Op == Op.StackAlloc || Array.Exists(node.Args, arg => arg.Op == Op.Slot));

    private void WritePrologue()
    {
        List<Node> leaves =
        [
            .. function.Nodes.SelectMany(node => node.Args).Where(arg => arg.Op is Op.Slot or Op.Blob).Distinct(),
        ];
        if (leaves.Exists(leaf => leaf.Op == Op.Blob))
        {
            code.Get(Global.Data).Op(Opcode.LocalSet, data = locals.New(WasmType.I32));
        }

        if (!UsesStack)
        {
            return;
        }

        int size = 0;
        foreach (Node slot in leaves.Where(leaf => leaf.Op == Op.Slot))
        {
            slots[slot] = size;
            size = TypeLayout.Align(size + ((Slot)slot.Data!).Size, 8);
        }

        code.Get(Global.Stack).Op(Opcode.LocalSet, savedStack = locals.New(WasmType.I32));
        Reserve(() => code.Int(size));
        code.Op(Opcode.LocalSet, frame = locals.New(WasmType.I32));
    }

    private void WriteEpilogue()
    {
        if (savedStack >= 0)
        {
            code.Op(Opcode.LocalGet, savedStack).Set(Global.Stack);
        }
    }

    /// <summary>Leaves the address of the new space on the operand stack.</summary>
    private void Reserve(Action pushSize)
    {
        code.Get(Global.Stack).Get(Global.StackLow).Op("i32.sub");
        pushSize();
        code.Op("i32.lt_u");
        BranchOnFault(FaultCode.InsufficientExecutionStack);
        code.Get(Global.Stack);
        pushSize();
        code.Op("i32.sub").Int(-16).Op("i32.and").Set(Global.Stack).Get(Global.Stack);
    }

    /// <summary>Pushes the base of a slot or a blob, and returns its offset from that base.</summary>
    private int PushBase(Node leaf)
    {
        code.Op(Opcode.LocalGet, leaf.Op == Op.Slot ? frame : data);
        return leaf.Op == Op.Slot ? slots[leaf] : module.OffsetOf((Blob)leaf.Data!);
    }
}

using System.Numerics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Wasm;

// The instructions for each node.
internal sealed partial class FunctionWriter
{
    private void WriteNodes(Block block)
    {
        for (int i = 0; i < block.Nodes.Count; i++)
        {
            Node node = block.Nodes[i];
            if (node.Op == Op.Call)
            {
                WriteCall(node, [.. block.Nodes.Skip(i + 1).TakeWhile(next => next.Op == Op.Result)]);
            }
            else if (node.Op != Op.Result && !locals.IsDeferred(node))
            {
                Compute(node);
                if (node.Type != WasmType.Void)
                {
                    Keep(node);
                }
            }
        }
    }

    private void Keep(Node? value) =>
        _ = value is null or { Uses: 0 } ? code.Op(Opcode.Drop) : code.Op(Opcode.LocalSet, locals.Of(value));

    private void WriteCall(Node call, List<Node> results)
    {
        Array.ForEach(call.Args, Push);
        code.Op(Opcode.Call, module.IndexOf(call.Call.Callee));
        for (int i = call.Call.Callee.Results.Count - 1; i >= 0; i--)
        {
            Keep(results.Find(result => result.Value == i));
        }

        if (call.Call.IsGuarded)
        {
            code.Get(Global.Fault).Int(0).Set(Global.Fault);
            Keep(results.Find(result => result.Value < 0));
        }
        else if (call.Call.Callee.MayFault)
        {
            code.Get(Global.Fault);
            BranchOnFault(Unwind);
        }
    }

    private void Push(Node node)
    {
        if (node.IsLeaf || locals.IsDeferred(node))
        {
            Compute(node);
        }
        else
        {
            code.Op(Opcode.LocalGet, locals.Read(node));
        }
    }

    private void Compute(Node node)
    {
        switch (node.Op)
        {
            case Op.Slot or Op.Blob:
                code.Int(PushBase(node)).Op("i32.add");
                return;
            case Op.Keep:
                return;
            case Op.Sized:
                Push(node.Args[0]);
                return;
            case Op.Eq when node.Args[0].Type.IsInteger() && node.Args[1].Is(0):
                Push(node.Args[0]);
                code.Op($"{node.Args[0].Type.Name()}.eqz");
                return;
            case Op.Load or Op.Store:
                WriteAccess(node, AccessName(node));
                return;
            case Op.Splat
                when node.Args[0].Op == Op.Load
                    && locals.IsDeferred(node.Args[0])
                    && node.Args[0].Access.Scalar.Size() == node.Lane.Size():
                WriteAccess(node.Args[0], $"v128.load{node.Lane.Size() * 8}_splat");
                return;
            case Op.StackAlloc:
                int size = locals.New(WasmType.I32);
                Push(node.Args[0]);
                code.Op(Opcode.LocalSet, size);
                Reserve(() => code.Op(Opcode.LocalGet, size));
                return;
            case Op.Check:
                Push(node.Args[0]);
                BranchOnFault((FaultCode)node.Value);
                return;
            default:
                Array.ForEach(node.Args, Push);
                WriteOperator(node);
                return;
        }
    }

    private ByteWriter WriteOperator(Node node) =>
        node.Op switch
        {
            Op.Const => code.Const(node.Type, (UInt128)node.Value),
            Op.Vector => code.Const(node.Type, (UInt128)node.Data!),
            Op.Param => code.Op(Opcode.LocalGet, (int)node.Value),
            >= Op.Add and <= Op.LeU => code.Op(Instruction.Of(node.Op, node.Args[0].Type)),
            Op.Select => code.Op(Opcode.Select),
            Op.Wasm => code.Op((Instruction)node.Data!),
            Op.Shuffle => code.Op("i8x16.shuffle").Fixed((UInt128)node.Data!, 16),
            Op.Splat => code.Op($"{node.Lane.Shape()}.splat"),
            Op.Extract => code.Op(
                    Instruction.Find($"{node.Lane.Shape()}.extract_lane", node.Lane is Scalar.I8 or Scalar.I16)!
                )
                .Bytes((byte)node.Value),
            Op.Replace => code.Op($"{node.Lane.Shape()}.replace_lane").Bytes((byte)node.Value),
            Op.Binding => code.Get(Global.Bindings)
                .Op("i32.load")
                .Unsigned(2)
                .Unsigned(4 * module.IndexOf((ClrField)node.Data!)),
            Op.HostMath or Op.HostScratch or Op.HostStore or Op.HostNative => code.Op(
                Opcode.Call,
                module.IndexOfImport(node)
            ),
            Op.GetGlobal => code.Get((Global)node.Data!),
            Op.SetGlobal => code.Set((Global)node.Data!),
            Op.Copy => code.Op("memory.copy").Bytes(0, 0),
            Op.Fill => code.Op("memory.fill").Bytes(0),
            Op.Atomic when node.Args.Length == 0 => code.Op(node.Name!).Bytes(0),
            Op.Atomic => code.Op(node.Name!).Unsigned(BitOperations.Log2((ulong)node.Value)).Unsigned(0),
            _ => throw new InvalidOperationException($"{node.Op} should be gone before a function is written."),
        };

    private static string AccessName(Node node)
    {
        Scalar scalar = node.Access.Scalar;
        string name = $"{scalar.ToType().Name()}.{(node.Op == Op.Load ? "load" : "store")}";
        return scalar.Size() >= 4
            ? name
            : $"{name}{scalar.Size() * 8}{(node.Op == Op.Store ? "" : scalar is Scalar.I8 or Scalar.I16 ? "_s" : "_u")}";
    }

    private void WriteAccess(Node node, string instruction)
    {
        Node address = node.Args[0];
        long offset = node.Value;
        if (address.Op is Op.Slot or Op.Blob)
        {
            offset += PushBase(address);
        }
        else if (
            address is { Op: Op.Add, Args: [{ Op: Op.Slot or Op.Blob } table, var index] }
            && locals.IsDeferred(address)
        )
        {
            offset += PushBase(table);
            Push(index);
            code.Op("i32.add");
        }
        else
        {
            Push(address);
        }

        Array.ForEach(node.Args[1..], Push);
        code.Op(instruction).Unsigned(0).Unsigned(offset);
    }
}

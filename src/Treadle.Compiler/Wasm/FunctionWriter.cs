using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Wasm;

/// <summary>
/// Writes one function. This part turns its blocks into nested WebAssembly blocks and loops (Ramsey, "Beyond Relooper",
/// 2022). A fault sets a global and returns; callers test that global. No trap or exception is involved.
/// </summary>
internal sealed partial class FunctionWriter
{
    private static readonly object Unwind = new();

    private readonly Function function;
    private readonly ModuleWriter module;
    private readonly Locals locals;
    private readonly ByteWriter code = new();
    private readonly List<int> unlikely = [];

    // What a branch to each open block, loop or if reaches, outermost first.
    private readonly List<object?> labels = [];
    private readonly Dictionary<Block, List<Block>> afterBlock = [];
    private readonly Dictionary<Block, List<Block>> afterLoop = [];
    private readonly HashSet<Block> labelled = [];

    private FunctionWriter(Function function, ModuleWriter module)
    {
        this.function = function;
        this.module = module;
        FlowGraph.Order(function);
        locals = new(function);
    }

    /// <returns>The body, and the offsets in it of the branches that are taken only on a fault.</returns>
    public static (byte[] Body, int[] Unlikely) Write(Function function, ModuleWriter module)
    {
        var writer = new FunctionWriter(function, module);
        writer.PlaceBlocks();
        writer.WriteBody();
        writer.CheckLimits();
        ByteWriter body = writer.locals.Declarations();
        int[] unlikely = [.. writer.unlikely.Select(offset => offset + body.Length)];
        return ([.. body.Bytes(writer.code.Span).Span], unlikely);
    }

    private void CheckLimits()
    {
        if (function.Parameters.Count > Limits.Parameters)
        {
            throw Refusals.Limit(
                $"pass more than {Limits.Parameters} numbers to one method, as to {function.Name}",
                "Gather them in a struct, and pass that by reference."
            );
        }

        if (locals.Count > Limits.Locals)
        {
            throw Refusals.Limit(
                $"keep more than {Limits.Locals} values in one method, as {function.Name} would",
                "Split it into smaller methods."
            );
        }

        if (code.Length + locals.Declarations().Length > Limits.FunctionBytes)
        {
            throw Refusals.Limit(
                $"compile one method to more than {Limits.FunctionBytes} bytes, as {function.Name} would",
                "Split it into smaller methods."
            );
        }
    }

    // A join follows the block that dominates it. A loop's exit follows the whole loop, so that the loop's code stays
    // together.
    private void PlaceBlocks()
    {
        Dictionary<Block, Loop> innermost = Loop.FindInnermost(function);
        foreach (Block block in function.Blocks.Skip(1))
        {
            Loop? left = null;
            for (
                Loop? loop = innermost.GetValueOrDefault(block.Dominator!);
                loop is not null && !loop.Contains(block);
                loop = loop.Parent
            )
            {
                left = loop;
            }

            if (left is not null || block.Predecessors.Count(from => from.Index < block.Index) > 1)
            {
                (Dictionary<Block, List<Block>> places, Block owner) = left is null
                    ? (afterBlock, block.Dominator!)
                    : (afterLoop, left.Header);
                (places.TryGetValue(owner, out List<Block>? list) ? list : places[owner] = []).Add(block);
                labelled.Add(block);
            }
        }
    }

    private void WriteBody()
    {
        List<object> faults =
        [
            .. function
                .Nodes.Where(node => node.Op == Op.Check)
                .Select(node => (FaultCode)node.Value)
                .Concat(UsesStack ? [FaultCode.InsufficientExecutionStack] : [])
                .Distinct()
                .Cast<object>(),
        ];
        Open(Opcode.Block, Unwind);
        faults.ForEach(fault => Open(Opcode.Block, fault));
        WritePrologue();
        WriteTree(function.Blocks[0]);
        foreach (FaultCode fault in Enumerable.Reverse(faults).Cast<FaultCode>())
        {
            Close();
            code.Int((int)fault).Set(Global.Fault);
            if (fault == FaultCode.InsufficientExecutionStack && module.HasObjects)
            {
                // The heap may be half changed, so no handler must run.
                code.Op(Opcode.Unreachable);
            }
            else
            {
                Branch(Opcode.Br, Unwind);
            }
        }

        Close();
        WriteEpilogue();
        function.Results.ToList().ForEach(type => code.Const(type, 0));
        code.Op(Opcode.End);
    }

    private void WriteTree(Block block) => WriteFollowedBy(afterLoop.GetValueOrDefault(block), () =>
        {
            if (block.IsLoopHeader)
            {
                Open(Opcode.Loop, block);
            }

            WriteFollowedBy(afterBlock.GetValueOrDefault(block), () =>
            {
                WriteNodes(block);
                WriteExit(block);
            });
            if (block.IsLoopHeader)
            {
                Close();
                code.Op(Opcode.Unreachable);
            }
        });

    private void WriteFollowedBy(List<Block>? followers, Action write)
    {
        Enumerable.Reverse(followers ?? []).ToList().ForEach(follower => Open(Opcode.Block, follower));
        write();
        foreach (Block follower in followers ?? [])
        {
            Close();
            WriteTree(follower);
        }
    }

    private void WriteExit(Block block)
    {
        Node exit = block.Exit;
        List<Block> next = block.Successors;
        Array.ForEach(exit.Op == Op.Switch ? [] : exit.Args, Push);
        switch (exit.Op)
        {
            case Op.Jump:
                WriteEdge(block, next[0]);
                break;
            case Op.Branch:
                bool inverts =
                    !IsPlainBranch(block, next[0]) && (IsPlainBranch(block, next[1]) || next[1].Index <= block.Index);
                (Block taken, Block other) = inverts ? (next[1], next[0]) : (next[0], next[1]);
                if (inverts)
                {
                    code.Op("i32.eqz");
                }

                if (IsPlainBranch(block, taken))
                {
                    Branch(Opcode.BrIf, taken);
                }
                else
                {
                    Open(Opcode.If, null);
                    WriteEdge(block, taken);
                    Close();
                }

                WriteEdge(block, other);
                break;
            case Op.Switch:
                List<Block> cases = [.. next.Distinct()];
                Enumerable.Reverse(cases).ToList().ForEach(_ => Open(Opcode.Block, null));
                Push(exit.Args[0]);
                code.Op(Opcode.BrTable, next.Count - 1);
                next.ForEach(target => code.Unsigned(cases.IndexOf(target)));
                foreach (Block target in cases)
                {
                    Close();
                    WriteEdge(block, target);
                }

                break;
            case Op.Return:
                WriteEpilogue();
                code.Op(Opcode.Return);
                break;
            case Op.Abort:
                code.Set(Global.Fault).Op(Opcode.Unreachable);
                break;
            default:
                code.Set(Global.Fault);
                Branch(Opcode.Br, Unwind);
                break;
        }
    }

    private bool IsPlainBranch(Block from, Block to) =>
        to.Phis.Count == 0 && (to.Index <= from.Index || labelled.Contains(to));

    private void WriteEdge(Block from, Block to)
    {
        // All values are pushed before any phi is set, since one phi may feed another.
        List<(Node Phi, Node Value)> moves =
        [
            .. to.Phis.Zip(to.PhiArgumentsFrom(from)).Where(move => move.First != move.Second),
        ];
        moves.ForEach(move => Push(move.Value));
        Enumerable.Reverse(moves).ToList().ForEach(move => code.Op(Opcode.LocalSet, locals.Of(move.Phi)));
        if (to.Index <= from.Index || labelled.Contains(to))
        {
            Branch(Opcode.Br, to);
        }
        else
        {
            WriteTree(to);
        }
    }

    private void Open(Opcode kind, object? label)
    {
        code.Op(kind).Op(Opcode.NoResult);
        labels.Add(label);
    }

    private void Close()
    {
        code.Op(Opcode.End);
        labels.RemoveAt(labels.Count - 1);
    }

    private void Branch(Opcode kind, object label) => code.Op(kind, labels.Count - 1 - labels.LastIndexOf(label));

    private void BranchOnFault(object label)
    {
        unlikely.Add(code.Length);
        Branch(Opcode.BrIf, label);
    }
}

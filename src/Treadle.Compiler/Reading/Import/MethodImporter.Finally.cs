using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// A finally block is read once. Whoever enters it leaves a number in a slot, and its end switches on that number.
// Faults inside the try block are routed through it too, and are thrown again on the other side.
internal sealed partial class MethodImporter
{
    private readonly Dictionary<ExceptionHandler, Finally> finallies = [];

    // Innermost first, as the IL lists them.
    private IEnumerable<ExceptionHandler> Protecting(Instruction at) =>
        method.Definition.Body.ExceptionHandlers.Where(handler =>
            IsBetween(at, handler.TryStart, handler.TryEnd) && !OnlyRewords(handler)
        );

    // Decimal catches an OverflowException to throw one with another message.
    private bool OnlyRewords(ExceptionHandler handler) =>
        handler.HandlerType == ExceptionHandlerType.Catch && method.Owner.FullName == "System.Decimal";

    private static bool IsBetween(Instruction at, Instruction start, Instruction? end) =>
        at.Offset >= start.Offset && at.Offset < (end?.Offset ?? int.MaxValue);

    private void EnterRegion(Instruction start)
    {
        if (Protecting(start).FirstOrDefault() is { } handler)
        {
            FinallyOf(handler).Protected.Add(b.Block);
        }
    }

    private Finally FinallyOf(ExceptionHandler handler)
    {
        if (handler.HandlerType != ExceptionHandlerType.Finally)
        {
            throw Refusals.Catch();
        }

        if (!finallies.TryGetValue(handler, out Finally? found))
        {
            finallies[handler] = found = new(BlockAt(handler.HandlerStart), function.NewBlock(), function.NewSlot(4));
        }

        return found;
    }

    private void Leave(Instruction at)
    {
        stack.Clear();
        var destination = (Instruction)at.Operand;
        foreach (ExceptionHandler handler in Protecting(at).Except(Protecting(destination)).ToList())
        {
            RunFinally(FinallyOf(handler));
        }

        b.Block.Jump(BlockAt(destination));
    }

    private void RunFinally(Finally block)
    {
        b.Store(block.Resume, b.Int(block.Continuations.Count));
        b.Block.Jump(block.Start);
        block.Continuations.Add(b.Block = function.NewBlock());
    }

    private void EndFinally(Instruction at) =>
        b.Block.Jump(
            FinallyOf(
                method.Definition.Body.ExceptionHandlers.First(handler =>
                    IsBetween(at, handler.HandlerStart, handler.HandlerEnd)
                )
            ).End
        );

    private void ConnectFinallyBlocks()
    {
        foreach (ExceptionHandler handler in method.Definition.Body.ExceptionHandlers.Where(finallies.ContainsKey))
        {
            Finally block = finallies[handler];
            Node fault = function.NewSlot(4);
            b.Block = function.NewBlock();
            b.Store(fault, FaultRouting.Route(function, block.Protected, b.Block));
            RunFinally(block);
            b.Block.End(Op.Throw, [b.Load(Scalar.I32, fault)], []);
            if (
                Protecting(handler.HandlerStart).FirstOrDefault() is { } outer
                && finallies.TryGetValue(outer, out Finally? around)
            )
            {
                around.Protected.Add(b.Block);
            }

            b.Block = block.End;
            b.Block.End(Op.Switch, [b.Load(Scalar.I32, block.Resume)], block.Continuations);
        }
    }

    private sealed record Finally(Block Start, Block End, Node Resume)
    {
        public List<Block> Protected { get; } = [];

        public List<Block> Continuations { get; } = [];
    }
}

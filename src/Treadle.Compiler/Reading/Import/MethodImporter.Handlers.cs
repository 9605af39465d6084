using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// The faults of a try block are routed to its handler, as ordinary control flow. A finally block is read once: whoever
// enters it leaves a number in a slot, and its end switches on that number. A fault is thrown again on the other side.
internal sealed partial class MethodImporter
{
    private readonly Dictionary<ExceptionHandler, Region> regions = [];

    // Innermost first, as the IL lists them.
    private IEnumerable<ExceptionHandler> Handlers => method.Definition.Body.ExceptionHandlers;

    private static bool IsBetween(Instruction at, Instruction start, Instruction? end) =>
        at.Offset >= start.Offset && at.Offset < (end?.Offset ?? int.MaxValue);

    private static bool Catches(ExceptionHandler handler) =>
        handler.HandlerType is ExceptionHandlerType.Catch or ExceptionHandlerType.Filter;

    private IEnumerable<ExceptionHandler> Protecting(Instruction at) =>
        Filtering is not null || !method.Definition.Body.HasExceptionHandlers
            ? []
            : Handlers.Where(handler => IsBetween(at, handler.TryStart, handler.TryEnd) && !OnlyRewords(handler));

    // The other clauses of the same try block count.
    private IEnumerable<ExceptionHandler> Around(ExceptionHandler inner) =>
        Protecting(inner.TryStart).SkipWhile(handler => handler != inner).Skip(1);

    // Decimal catches an OverflowException to throw one with another message.
    private bool OnlyRewords(ExceptionHandler handler) =>
        Objects is null
        && handler.HandlerType == ExceptionHandlerType.Catch
        && method.Owner.FullName == "System.Decimal";

    private void EnterRegion(Instruction start)
    {
        List<Region> around = [.. Protecting(start).Select(RegionOf)];
        around.FirstOrDefault()?.Protected.Add(b.Block);
        if (Objects is not null)
        {
            AnnounceClauses(start);
        }
    }

    private Region RegionOf(ExceptionHandler handler)
    {
        if (Objects is null && handler.HandlerType != ExceptionHandlerType.Finally)
        {
            throw Refusals.Catch();
        }

        if (!regions.TryGetValue(handler, out Region? region))
        {
            regions[handler] = region = Catches(handler)
                ? NewClause(handler)
                : new Finally(BlockAt(handler.HandlerStart), function.NewBlock(), function.NewSlot(4));
        }

        return region;
    }

    private void Leave(Instruction at)
    {
        stack.Clear();
        var destination = (Instruction)at.Operand;
        foreach (ExceptionHandler handler in Protecting(at).Except(Protecting(destination)).ToList())
        {
            if (RegionOf(handler) is Finally block && handler.HandlerType == ExceptionHandlerType.Finally)
            {
                RunFinally(block);
            }
        }

        ResumeClauses(destination);
        b.Block.Jump(BlockAt(destination));
    }

    private void RunFinally(Finally block)
    {
        b.Store(block.Resume, b.Int(block.Continuations.Count));
        b.Block.Jump(block.Start);
        block.Continuations.Add(b.Block = function.NewBlock());
    }

    private Region RegionHolding(Instruction at, bool catches) =>
        RegionOf(
            Handlers.First(handler =>
                Catches(handler) == catches && IsBetween(at, handler.HandlerStart, handler.HandlerEnd)
            )
        );

    private void EndFinally(Instruction at) => b.Block.Jump(((Finally)RegionHolding(at, catches: false)).End);

    private void ConnectHandlers()
    {
        foreach (ExceptionHandler handler in Handlers.Where(regions.ContainsKey))
        {
            Region region = regions[handler];
            Block landing = b.Block = function.NewBlock();
            values.Origin = new(method, handler.HandlerStart);
            Node fault = FaultRouting.Route(function, region.Protected, landing);
            Block rethrowing = region is Finally block
                ? ConnectFinally(block, fault)
                : ConnectClause(handler, (Clause)region, fault);
            if (Around(handler).FirstOrDefault() is { } outer && regions.TryGetValue(outer, out Region? around))
            {
                around.Protected.AddRange([landing, rethrowing]);
            }
        }
    }

    /// <returns>The block that throws the fault again.</returns>
    private Block ConnectFinally(Finally block, Node fault)
    {
        Node kept = function.NewSlot(4);
        Node verdict = function.NewSlot(4);
        if (Objects is not null)
        {
            fault = CallFilters(nameof(Library.Filters.Search), fault).Node;
            b.Store(verdict, CallFilters(nameof(Library.Filters.TakeVerdict)).Node);
        }

        b.Store(kept, fault);
        RunFinally(block);
        if (Objects is not null)
        {
            CallFilters(nameof(Library.Filters.GiveVerdict), b.Load(Scalar.I32, verdict));
        }

        Block rethrowing = b.Block;
        rethrowing.End(Op.Throw, [b.Load(Scalar.I32, kept)], []);
        b.Block = block.End;
        b.Block.End(Op.Switch, [b.Load(Scalar.I32, block.Resume)], block.Continuations);
        return rethrowing;
    }

    /// <param name="Start">Where its handler begins.</param>
    private abstract record Region(Block Start)
    {
        public List<Block> Protected { get; } = [];
    }

    private sealed record Finally(Block Start, Block End, Node Resume) : Region(Start)
    {
        public List<Block> Continuations { get; } = [];
    }
}

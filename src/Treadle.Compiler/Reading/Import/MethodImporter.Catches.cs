using Mono.Cecil.Cil;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Objects;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// Catch clauses. A filter must run before the finally blocks beneath it, so it is a function of its own, which reaches
// the method's variables through their frame. Library/Objects/Filters.cs keeps the list of the clauses that are active.
internal sealed partial class MethodImporter
{
    private Node? frame;
    private Node? callersClauses;

    /// <summary>When set, only this handler's filter is read.</summary>
    private ExceptionHandler? Filtering { get; init; }

    private void DeclareInFrame()
    {
        ClrType[] types =
        [
            .. method.Parameters,
            .. method.Definition.Body.Variables.Select(variable => method.Resolve(variable.VariableType)),
        ];
        int size = types.Sum(Room);
        frame = Filtering is null ? function.NewSlot(size) : function.Parameter(1);
        int offset = 0;
        foreach ((int index, ClrType type) in types.Index())
        {
            (index < method.Parameters.Length ? arguments : locals).Add((type, b.Add(frame, offset)));
            offset += Room(type);
        }

        if (Filtering is not null)
        {
            stack.Push(new(values.Types.Object, function.Parameter(0)));
            return;
        }

        b.Fill(frame, b.Int(0), b.Int(size));
        foreach ((Operand given, (ClrType type, Node address)) in values.Parameters(method.Parameters).Zip(arguments))
        {
            values.Store(type, address, given);
        }

        static int Room(ClrType type) => TypeLayout.Align(type.Size, 8);
    }

    private Operand CallFilters(string name, params Operand[] args) =>
        values.CallLibrary(typeof(Filters), name, [], args);

    private Clause NewClause(ExceptionHandler handler)
    {
        Node caught = function.NewSlot(4);
        ClrType type = handler.CatchType is null ? values.Types.Object : method.Resolve(handler.CatchType);
        var target = new Target(handler.HandlerStart, function.NewBlock(), [(type, [(caught, WasmType.I32)])]);
        pending.Enqueue(targets[handler.HandlerStart] = target);
        return new(target.Block, type, caught, function.NewSlot(values.Types.Library(typeof(ActiveClause)).Size));
    }

    private void RememberCallersClauses()
    {
        if (Objects is not null && Filtering is null && Handlers.Any(Catches))
        {
            b.Store(callersClauses = function.NewSlot(4), CallFilters(nameof(Filters.Innermost)).Node);
        }
    }

    private Node InnermostOf(IEnumerable<ExceptionHandler> handlers) =>
        handlers.FirstOrDefault(Catches) is { } handler
            ? ((Clause)RegionOf(handler)).Record
            : b.Load(Scalar.I32, callersClauses!);

    private void ResumeClauses(Instruction at)
    {
        if (callersClauses is not null)
        {
            CallFilters(nameof(Filters.Resume), InnermostOf(Protecting(at)));
        }
    }

    private void AnnounceClauses(Instruction start)
    {
        if (Handlers.Any(handler => handler.HandlerStart == start))
        {
            ResumeClauses(start);
        }

        foreach (
            ExceptionHandler handler in Protecting(start)
                .Where(found => found.TryStart == start && Catches(found))
                .Reverse()
        )
        {
            var clause = (Clause)RegionOf(handler);
            Node test = b.Symbol(new CodeAddress(TestOf(handler, clause)));
            CallFilters(nameof(Filters.Enter), clause.Record, InnermostOf(Around(handler)), test, frame ?? b.Int(0));
        }
    }

    private Function TestOf(ExceptionHandler handler, Clause clause)
    {
        Compilation compilation = values.Compilation;
        if (handler.HandlerType == ExceptionHandlerType.Catch)
        {
            return compilation.Declare(values.Types.Library(typeof(Filters)).Method(nameof(Filters.Is), clause.Type));
        }

        Objects!.Features.Add(Feature.Filters);
        ClrType[] parameters = [values.Types.Object, values.Types.Int32.ByRef()];
        return compilation.Generate(
            (method, handler),
            $"a filter in {method}",
            parameters,
            values.Types.Int32,
            (inner, _) =>
            {
                inner.B.Function.Blocks.Clear();
                new MethodImporter(compilation, method, inner.B.Function) { Filtering = handler }.Run(
                    handler.FilterStart
                );
                return null;
            }
        );
    }

    /// <returns>The block that throws the exception again.</returns>
    private Block ConnectClause(ExceptionHandler handler, Clause clause, Node fault)
    {
        CallFilters(nameof(Filters.Resume), InnermostOf(Around(handler)));
        Node exception = values.CallLibrary(typeof(Exceptions), nameof(Exceptions.Of), [], fault).Node;
        b.Store(clause.Caught, exception);
        Operand takes =
            handler.HandlerType == ExceptionHandlerType.Filter
                ? CallFilters(nameof(Filters.Passes), clause.Record, exception)
                : CallFilters(nameof(Filters.Confirms), clause.Record, values.IsInstance(clause.Type, exception));
        Block rethrowing = function.NewBlock();
        b.Block.Branch(takes.Node, clause.Start, rethrowing);
        rethrowing.End(Op.Throw, [exception], []);
        return rethrowing;
    }

    private void Rethrow(Instruction at) =>
        b.Block.End(Op.Throw, [b.Load(Scalar.I32, ((Clause)RegionHolding(at, catches: true)).Caught)], []);

    /// <param name="Caught">The slot of the exception.</param>
    /// <param name="Record">The slot of its <see cref="ActiveClause"/>.</param>
    private sealed record Clause(Block Start, ClrType Type, Node Caught, Node Record) : Region(Start);
}

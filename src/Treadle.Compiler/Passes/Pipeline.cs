using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>The order of the passes.</summary>
internal sealed class Pipeline(CompilerOptions options)
{
    private const int MostRounds = 3;

    /// <summary>Makes a freshly read function fit to be inlined or written. The result is shared by all kernels that call it.</summary>
    public void Finish(Function function, Action<Invocation> finishCallee)
    {
        Trace("read", function);
        Reducer.Run(function);
        Clean(function, "promoted");
        if (function.Nodes.Any(node => node.Op == Op.Call))
        {
            Inliner.Run(function, finishCallee, options.Optimize);
            Clean(function, "inlined");
        }

        if (options.Optimize && function.Blocks.Count > 1)
        {
            Repeat(function, JumpThreading.Run, "threaded");
            Repeat(function, IfConversion.Run, "branches converted");
            Repeat(function, LoopUnrolling.Run, "unrolled");
        }

        ScratchScopes.Run(function);
        function.MayFault = function.Nodes.Any(node =>
            node.Op is Op.Check or Op.Throw or Op.StackAlloc
            || (node.Op == Op.Call && node.Call.Callee.MayFault)
            || Array.Exists(node.Args, arg => arg.Op == Op.Slot)
        );
        function.WritesMemory = function.Nodes.Any(node => node.WritesMemory);
        function.IsFinished = true;
    }

    /// <summary>Tunes one kernel's own copy of a function, with what is known about that kernel as a whole.</summary>
    public void Tune(Function function)
    {
        Clean(function, "linked");
        if (!options.Optimize)
        {
            return;
        }

        Apply(function, LoadForwarding.Run, "loads forwarded");
        Apply(function, RangeAnalysis.Run, "checks proved");
        if (function.Blocks.Exists(block => block.IsLoopHeader))
        {
            Apply(function, InvariantMotion.Run, "hoisted");
            Apply(function, LoopVersioning.Run, "versioned");
            Repeat(function, IfConversion.Run, "branches converted");
            Apply(function, InvariantMotion.Run, "hoisted");
            Apply(function, LoopVectorizer.Run, "vectorised");
            Apply(function, LoopRotation.Run, "rotated");
        }

        Apply(function, AddressSplitting.Run, "addresses split");
        Apply(function, InvariantMotion.Run, "hoisted");
    }

    private void Apply(Function function, Action<Function> pass, string stage)
    {
        pass(function);
        Clean(function, stage);
    }

    private void Repeat(Function function, Func<Function, bool> pass, string stage)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            bool changed = pass(function);
            Clean(function, stage);
            if (!changed)
            {
                break;
            }
        }
    }

    // Promoting one slot can free another, whose address it held.
    private void Clean(Function function, string stage)
    {
        FlowGraph.Order(function);
        Promoter.Run(function);
        do
        {
            Simplifier.Run(function);
        } while (Promoter.Run(function));
        Trace(stage, function);
    }

    private void Trace(string stage, Function function) => options.Trace?.Invoke(stage, function);
}

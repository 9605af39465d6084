using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>A call that could be inlined.</summary>
/// <param name="IsCold">Its block ends in a throw.</param>
internal readonly record struct CallPlace(Node Call, Function Caller, int CallerSize, bool InLoop, bool IsCold)
{
    public Function Callee => Call.Call.Callee;

    public bool PassesSlot => Array.Exists(Call.Args, arg => arg.Op == Op.Slot);
}

/// <summary>Each rule gives the size, in nodes, of the largest callee that is inlined at a call.</summary>
internal static class InliningRules
{
    private const int Nothing = 0;
    private const int Trivial = 2;
    private const int NoLargerThanCall = 6;
    private const int Tiny = 24;
    private const int Small = 60;
    private const int Medium = 160;
    private const int WorthIt = 500;
    private const int Asked = 3000;
    private const int LargestCaller = 12_000;

    /// <summary>Only what is needed to tell which code is reachable.</summary>
    public static int Necessary(CallPlace place) => Demanded(place) ?? Trivial;

    public static int WithoutObjects(CallPlace place) =>
        Demanded(place)
        ?? (
            place.CallerSize > LargestCaller ? Tiny
            : place.Callee.Inlining == Inlining.Eager ? Asked
            : place.InLoop || place.Call.Call.Origin is null || place.PassesSlot ? WorthIt
            : Small
        );

    /// <summary>Most of such a program is the framework's code, and most of that is seldom run.</summary>
    public static int WithObjects(CallPlace place)
    {
        bool isHot = place.InLoop || place.PassesSlot;
        return Demanded(place)
            ?? (
                place.IsCold || place.Callee.NeverReturns ? NoLargerThanCall
                : place.CallerSize > LargestCaller ? Tiny
                : place.Callee.Inlining == Inlining.Eager
                    ? (
                        place.Callee.IsApplication ? Asked
                        : place.Caller.IsApplication ? Medium
                        : Small
                    )
                : !place.Caller.IsApplication ? (isHot ? Small : Tiny)
                : place.Callee.IsApplication ? (isHot ? WorthIt : Small)
                : place.InLoop ? Medium
                : Tiny
            );
    }

    /// <summary>Once virtual calls and type tests have their bodies.</summary>
    /// <param name="hasOneCall">The callee goes away if it is inlined here.</param>
    public static int WhenLinked(CallPlace place, bool hasOneCall) =>
        place.Callee.Inlining == Inlining.Never ? Nothing
        : place.IsCold || place.Callee.NeverReturns ? NoLargerThanCall
        : place.CallerSize > LargestCaller / 4 ? Tiny
        : hasOneCall ? Medium
        : place.InLoop && (place.Caller.IsApplication || place.Callee.IsApplication) ? Medium
        : place.Callee.Inlining == Inlining.WhenLinked && (place.InLoop || place.Caller.IsApplication) ? Small
        : place.Callee.Inlining == Inlining.WhenLinked ? Tiny
        : NoLargerThanCall * 2;

    private static int? Demanded(CallPlace place)
    {
        // A helper that throws with the message that it is given: only the caller knows the constant.
        Function callee = place.Callee;
        bool needsConstants =
            callee.Size <= WorthIt
            && callee.Nodes.Any(node =>
                node.Op == Op.Fault && !Array.TrueForAll(node.Args, arg => arg.Op is Op.Const or Op.Blob)
            );
        bool isDecided = callee.Inlining == Inlining.ForConstant && place.Call.Args[^1].IsConst;
        return needsConstants || isDecided || callee.Inlining == Inlining.Always ? int.MaxValue
            : callee.Inlining is Inlining.Never or Inlining.WhenLinked ? Nothing
            : null;
    }
}

using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Library;

/// <summary>A catch clause whose try block is running. It lies in its method's frame.</summary>
internal unsafe struct ActiveClause
{
    public ActiveClause* Outer;
    public delegate* <object, byte*, bool> Test;
    public byte* Frame;
}

/// <summary>
/// .NET runs filters before any finally block. So when an exception first reaches a finally block, the clause that will
/// take it is searched for, and that verdict travels with it. In a program without filters all of this folds away.
/// </summary>
internal static unsafe class Filters
{
    private const int Unsearched = 0;
    private const int Uncaught = 1;

    private static ActiveClause* innermost;

    // One of the constants, or the address of the clause.
    private static int verdict;

    private static bool Exist => Runtime.Has(Feature.Filters);

    public static bool Is<T>(object exception, byte* frame) => exception is T;

    [InlineWhenLinked]
    public static ActiveClause* Innermost() => Exist ? innermost : null;

    [InlineWhenLinked]
    public static void Resume(ActiveClause* clause)
    {
        if (Exist)
        {
            innermost = clause;
        }
    }

    [InlineWhenLinked]
    public static void Enter(
        ActiveClause* clause,
        ActiveClause* outer,
        delegate* <object, byte*, bool> test,
        byte* frame
    )
    {
        if (Exist)
        {
            *clause = new()
            {
                Outer = outer,
                Test = test,
                Frame = frame,
            };
            innermost = clause;
        }
    }

    /// <returns>The fault, as an object if a filter has seen it.</returns>
    [InlineWhenLinked]
    public static byte* Search(byte* fault) => Exist && verdict == Unsearched ? SearchAll(fault) : fault;

    /// <summary>A finally block keeps the verdict aside, since it may throw and catch exceptions of its own.</summary>
    [InlineWhenLinked]
    public static int TakeVerdict()
    {
        int taken = Exist ? verdict : Unsearched;
        GiveVerdict(Unsearched);
        return taken;
    }

    [InlineWhenLinked]
    public static void GiveVerdict(int taken)
    {
        if (Exist)
        {
            verdict = taken;
        }
    }

    /// <summary>Whether a clause without a filter takes the exception.</summary>
    [InlineWhenLinked]
    public static bool Confirms(ActiveClause* clause, bool isOfType) =>
        Exist && verdict != Unsearched ? Claims(clause) : isOfType;

    /// <summary>Whether a clause with a filter does.</summary>
    public static bool Passes(ActiveClause* clause, object exception) =>
        verdict != Unsearched ? Claims(clause) : Evaluate(clause, exception);

    private static bool Claims(ActiveClause* clause)
    {
        bool isChosen = verdict == (int)clause;
        verdict = isChosen ? Unsearched : verdict;
        return isChosen;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static byte* SearchAll(byte* fault)
    {
        Exception exception = Exceptions.Of(fault);
        ActiveClause* clause = innermost;
        while (clause != null && !Evaluate(clause, exception))
        {
            clause = clause->Outer;
        }

        verdict = clause == null ? Uncaught : (int)clause;
        return Runtime.AddressOf(exception);
    }

    // A filter that throws has said no.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Evaluate(ActiveClause* clause, object exception)
    {
        try
        {
            return clause->Test(exception, clause->Frame);
        }
        catch (Exception)
        {
            return false;
        }
    }
}

using Treadle.Compiler.Ir;
using Treadle.Compiler.Passes;

namespace Treadle.Compiler.Tests;

/// <summary>One pass at a time: IR in, IR out.</summary>
public class PassTextTests
{
    [Fact]
    public void A_load_takes_the_value_that_was_stored_unless_another_store_may_hit_it() =>
        AssertTurns(
            LoadForwarding.Run,
            """
            function F(i32, i32) -> (i32)
            block0:
              store.I32+0 p0, 7
              store.I32+4 p0, 8
              v0 = load.I32+0 p0
              store.I32+0 p1, v0
              v1 = load.I32+4 p0
              return v1
            """,
            """
            function F(i32, i32) -> (i32)
            block0:
              store.I32+0 p0, 7
              store.I32+4 p0, 8
              store.I32+0 p1, 7
              v0 = load.I32+4 p0
              return v0
            """
        );

    [Fact]
    public void A_branch_between_cheap_values_becomes_a_select() =>
        AssertTurns(
            function => IfConversion.Run(function),
            """
            function F(i32, i32) -> (i32)
            block0:
              branch p0 -> block1, block2
            block1: from block0
              v0 = add.i32 p1, 1
              jump -> block2
            block2: from block0, block1
              v1 = phi.i32 p1, v0
              return v1
            """,
            """
            function F(i32, i32) -> (i32)
            block0:
              v0 = add.i32 p1, 1
              v1 = select.i32 v0, p1, p0
              return v1
            """
        );

    [Fact]
    public void A_check_that_an_earlier_one_implies_is_dropped() =>
        AssertTurns(
            RangeAnalysis.Run,
            """
            function F(i32) -> ()
            block0:
              v0 = leu.i32 10, p0
              check IndexOutOfRange if v0
              v1 = leu.i32 20, p0
              check IndexOutOfRange if v1
              v2 = leu.i32 5, p0
              check IndexOutOfRange if v2
              return
            """,
            """
            function F(i32) -> ()
            block0:
              v0 = leu.i32 10, p0
              check IndexOutOfRange if v0
              v1 = leu.i32 5, p0
              check IndexOutOfRange if v1
              return
            """
        );

    [Fact]
    public void A_product_leaves_its_loop_but_a_load_that_the_loop_may_change_stays() =>
        AssertTurns(
            InvariantMotion.Run,
            """
            function F(i32, i32) -> ()
            block0:
              jump -> block1
            block1: from block0, block1
              v0 = mul.i32 p1, p1
              v1 = load.I32+0 p0
              store.I32+0 v1, v0
              branch v1 -> block1, block2
            block2: from block1
              return
            """,
            """
            function F(i32, i32) -> ()
            block0:
              v0 = mul.i32 p1, p1
              jump -> block1
            block1: from block0, block1
              v1 = load.I32+0 p0
              store.I32+0 v1, v0
              branch v1 -> block1, block2
            block2: from block1
              return
            """
        );

    [Fact]
    public void The_verifier_names_an_operand_of_the_wrong_type()
    {
        Function function = IrReader.Read(
            """
            function F(i64) -> (i32)
            block0:
              v0 = add.i32 p0, 1
              return v0
            """
        );

        var error = Assert.Throws<InvalidOperationException>(() => IrVerifier.Check("test", function));
        Assert.Contains("gives I32 from (I64, I32)", error.Message, StringComparison.Ordinal);
    }

    private static void AssertTurns(Action<Function> pass, string before, string after)
    {
        Function function = IrReader.Read(before);
        IrVerifier.Check("parsed", function);
        pass(function);
        new Pipeline(new(Trace: IrVerifier.Check), isOwn: null).Clean(function, "the pass");
        Assert.Equal(after, IrPrinter.Print(function).TrimEnd(), ignoreLineEndingDifferences: true);
    }
}

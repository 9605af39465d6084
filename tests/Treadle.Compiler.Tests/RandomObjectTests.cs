using Treadle.Compiler.Tests.Generator;

namespace Treadle.Compiler.Tests;

public class RandomObjectTests
{
    private const int Batch = 50;

    // The CLR's optimiser crashes on about one of these programs in 5,000.
    private const string Unoptimised =
        "[assembly: System.Diagnostics.Debuggable(true, isJITOptimizerDisabled: true)]\n";

    // The CLR tests the receiver of a generic virtual call for null before it evaluates the arguments. C# says after.
    private static readonly int[] WrongOnTheClr = [6933];

    // Batches take turns, so a quarter of the programs collect at every allocation.
    private static readonly ObjectDifferential.Setting[] Settings =
    [
        ObjectDifferential.Stressed,
        ObjectDifferential.Debug,
        ObjectDifferential.Release,
        ObjectDifferential.Release,
    ];

    [Fact]
    public void Random_programs_with_objects_do_what_they_do_on_the_CLR()
    {
        (int first, int last) = RandomProgramTests.Seeds(quick: 100);
        var failures = new List<string>();
        foreach (int[] seeds in Enumerable.Range(first, last - first + 1).Except(WrongOnTheClr).Chunk(Batch))
        {
            using var toolchain = new Toolchain();
            var differential = new ObjectDifferential(toolchain) { Inputs = [0, 1, 2, 3, 8] };
            differential.CheckProgram(
                Source(seeds, Unoptimised),
                "Program.cs",
                Settings[(seeds[0] - 1) / Batch % Settings.Length]
            );
            Assert.Equal(seeds.Length * differential.Inputs.Length, differential.CallsThatReturned);
            failures.AddRange(differential.Failures);
            TestContext.Current.SendDiagnosticMessage(
                "Seeds {0}-{1}. {2}",
                seeds[0],
                seeds[^1],
                string.Join('\n', differential.Failures)
            );
        }

        Assert.True(
            failures.Count == 0,
            string.Join('\n', [.. failures, first == last ? RandomObjects.Write(first) : ""])
        );
    }

    /// <summary>The browser tests put these programs into an app.</summary>
    [Fact]
    public void Random_programs_are_written_where_TREADLE_WRITE_says()
    {
        string? path = Environment.GetEnvironmentVariable("TREADLE_WRITE");
        Assert.SkipWhen(path is null, "TREADLE_WRITE is not set.");
        (int first, int last) = RandomProgramTests.Seeds(quick: 40);
        File.WriteAllText(path, Source(Enumerable.Range(first, last - first + 1)));
    }

    private static string Source(IEnumerable<int> seeds, string attributes = "") =>
        "using System.Text;\n" + attributes + RandomObjects.Prelude + string.Concat(seeds.Select(RandomObjects.Write));
}

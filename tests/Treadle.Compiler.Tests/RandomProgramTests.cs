using System.Globalization;
using Treadle.Compiler.Tests.Generator;

namespace Treadle.Compiler.Tests;

public class RandomProgramTests
{
    private const int Batch = 50;

    /// <summary>TREADLE_SEEDS=FIRST-LAST picks the programs. A single seed also prints its source.</summary>
    internal static (int First, int Last) Seeds(int quick)
    {
        string range = Environment.GetEnvironmentVariable("TREADLE_SEEDS")
            ?? (LongMode.IsOn ? "1-20000" : $"1-{quick}");
        int[] ends = Array.ConvertAll(range.Split('-'), seed => int.Parse(seed, CultureInfo.InvariantCulture));
        return (ends[0], ends[^1]);
    }

    [Fact]
    public void Random_programs_do_what_they_do_on_the_CLR()
    {
        (int first, int last) = Seeds(quick: 150);
        var failures = new List<string>();
        (int calls, int returned) = (0, 0);
        foreach (int[] seeds in Enumerable.Range(first, last - first + 1).Chunk(Batch))
        {
            using var toolchain = new Toolchain();
            var differential = new Differential(toolchain) { Rounds = 9, MustReturn = false };
            differential.CheckProgram(RandomProgram.Prelude + string.Concat(seeds.Select(RandomProgram.Write)));
            Assert.Equal(seeds.Length, differential.Methods);
            failures.AddRange(differential.Failures);
            (calls, returned) = (calls + differential.Calls, returned + differential.CallsThatReturned);
            TestContext.Current.SendDiagnosticMessage(
                "Seeds {0}-{1}: {2} of {3} calls returned. {4}",
                seeds[0],
                seeds[^1],
                differential.CallsThatReturned,
                differential.Calls,
                string.Join('\n', differential.Failures)
            );
        }

        Assert.True(
            failures.Count == 0,
            string.Join('\n', [.. failures, first == last ? RandomProgram.Write(first) : ""])
        );
        Assert.True(
            last - first < Batch || returned > calls / 3,
            "So many calls throw that most statements are never reached."
        );
    }

    [Fact]
    public void Many_of_the_random_loops_are_vectorised()
    {
        int[] seeds = [.. Enumerable.Range(1, 60).Select(i => 3 * i)];
        BuiltProgram program = Toolchain.Shared.Build(
            RandomProgram.Prelude + string.Concat(seeds.Select(RandomProgram.Write)),
            release: true
        );
        int vectorised = seeds.Count(seed =>
        {
            bool hasVectors = false;
            program.Compile(
                $"Seed{seed}Kernels",
                "Run",
                new(Trace: (_, function) => hasVectors |= function.Nodes.Any(node => node?.Type == Ir.WasmType.V128))
            );
            return hasVectors;
        });
        TestContext.Current.SendDiagnosticMessage("{0} vectorised", vectorised);
        Assert.InRange(vectorised, seeds.Length / 4, seeds.Length);
    }

    [Fact]
    public void A_seed_always_gives_the_same_program()
    {
        Assert.Equal(RandomProgram.Write(7), RandomProgram.Write(7));
        Assert.NotEqual(
            RandomProgram.Write(7),
            RandomProgram.Write(8).Replace("Seed8", "Seed7", StringComparison.Ordinal)
        );
    }
}

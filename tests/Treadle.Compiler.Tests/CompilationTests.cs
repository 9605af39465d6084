using System.Text;
using Treadle.Compiler.Tests.Generator;

namespace Treadle.Compiler.Tests;

public class CompilationTests
{
    [Fact]
    public void A_module_depends_on_its_source_alone()
    {
        string source = RandomProgram.Prelude + string.Concat(Enumerable.Range(1, 20).Select(RandomProgram.Write));
        Assert.Equal(Modules(), Modules());

        List<string> Modules()
        {
            using var toolchain = new Toolchain();
            BuiltProgram program = toolchain.Build(source, release: true);
            var compilation = new Compilation(toolchain.Types, new());
            return
            [
                .. Enumerable
                    .Range(1, 20)
                    .Select(seed =>
                        Convert.ToHexString(
                            compilation.Compile(new(program.Method($"Seed{seed}Kernels", "Run"))).Module
                        )
                    ),
            ];
        }
    }

    [Fact]
    public void Callees_may_live_in_another_assembly()
    {
        var differential = new Differential(Toolchain.Shared);
        differential.CheckProgram(
            "public static class CallerKernels { public static long Run(Range2<long> range, int n) => range.Clamp(Tables.Square(n)); }",
            library: """
            public struct Range2<T> where T : INumber<T> { T low, high; public T Clamp(T x) => T.Clamp(x, low, high); }
            public static class Tables { static readonly int[] Squares = [0, 1, 4, 9, 16, 25, 36]; public static int Square(int n) => Squares[n]; }
            """
        );
        differential.AssertNoFailures();
    }

    [Fact]
    public void A_refused_kernel_leaves_the_next_one_unharmed()
    {
        BuiltProgram program = Toolchain.Shared.Build(
            """
            class Two
            {
                static int Bad(int n) => Shared(n) + Deeper<int>(n);
                static int Good(int n) => Shared(n);
                static int Shared(int n) => n < 2 ? n : Shared(n - 1) + Shared(n - 2);
                static int Deeper<T>(int n) => Deeper<T[]>(n);
            }
            """,
            release: true
        );
        var compilation = new Compilation(Toolchain.Shared.Types, new());
        Assert.NotEmpty(compilation.Compile(new(program.Method("Two", "Bad"))).Errors);
        Assert.Equal(
            program.Compile("Two", "Good").Module,
            compilation.Compile(new(program.Method("Two", "Good"))).Module
        );
    }

    [Fact]
    public void Only_what_may_be_written_is_reported_as_written()
    {
        CompiledKernel kernel = Toolchain
            .Shared.Build(
                """
                class Closure
                {
                    int[] read, written; int count;
                    void Run(Span<int> from, Span<int> to) { to[0] = written[count++] = read[0] + from[0]; }
                }
                """,
                release: false
            )
            .Compile("Closure", "Run");
        Assert.Equal([false, false, true], kernel.WrittenArguments);
        Assert.Equal(
            [("count", true, false), ("read", false, false), ("written", false, true)],
            kernel
                .Bindings.Select(bound => (bound.Field.Definition.Name, bound.IsWritten, bound.IsContentWritten))
                .Order()
        );
    }

    [Fact]
    public void Functions_carry_their_names_for_profilers()
    {
        CompiledKernel kernel = Toolchain
            .Shared.Build(
                "class Tree { static int Run(int n) => Walk<long>(n); static int Walk<T>(int n) => n < 2 ? n : Walk<T>(n - 1) + Walk<T>(n - 2); }",
                true
            )
            .Compile("Tree", "Run");
        Assert.Contains("Tree.Walk<long>", Encoding.UTF8.GetString(kernel.Module), StringComparison.Ordinal);
    }

    // The comparison must be able to fail.
    [Theory]
    [InlineData("int Run(int n) => n + Wrong;", "the result")]
    [InlineData("float Run() => Wrong == 0 ? 0f : -0f;", "the result")]
    [InlineData("void Run(Span<Vector2> a) => a[^1].Y += Wrong;", "argument 0")]
    [InlineData("int Run(int n) => n / (1 - Wrong);", "DivideByZeroException")]
    [InlineData(
        "int Run(int n) => n > 3 ? n : Wrong == 0 ? throw new Exception(\"a\") : throw new Exception(\"b\");",
        "Exception: b"
    )]
    public void The_harness_notices_a_difference(string member, string report)
    {
        var differential = new Differential(Toolchain.Shared);
        differential.CheckProgram(
            $"public static class WrongKernels {{ static int Wrong => OperatingSystem.IsBrowser() ? 1 : 0; public static {member} }}"
        );
        Assert.Contains(report, Assert.Single(differential.Failures), StringComparison.Ordinal);
    }
}

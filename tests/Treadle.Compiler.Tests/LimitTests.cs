using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Tests;

/// <summary>Work is measured in bytes allocated, which follows time closely and does not depend on the machine's load.</summary>
public class LimitTests
{
    private const long Gigabyte = 1L << 30;

    [Theory]
    [InlineData(
        "static int Deeper<T>(int n) => n == 0 ? 0 : Deeper<(T, T, T, T, T)>(n - 1);",
        "nest generic arguments more than 12 deep"
    )]
    [InlineData("static int Deeper<T>(int n) => n == 0 ? 0 : Deeper<T[]>(n - 1) + Deeper<List<T>>(n - 1);", "generic")]
    [InlineData(
        "static int Deeper<T>(int n) => n == 0 ? 0 : Deeper<(T, int)>(n - 1) + Deeper<(T, long)>(n - 1) + Deeper<(int, T)>(n - 1);",
        "more than 5000 methods"
    )]
    public void TRD1012_endless_generics(string member, string problem) =>
        AssertRefusedQuickly("static int Run(int n) => Deeper<int>(n);\n" + member, problem);

    [Fact]
    public void TRD1012_more_parameters_than_browsers_allow() =>
        AssertRefusedQuickly(
            $"static int Run((int, int, int, int) v) => Wide({Repeat(250, _ => "v,")} 1);"
                + $"[MethodImpl(MethodImplOptions.NoInlining)] static int Wide({Repeat(250, i => $"(int, int, int, int) v{i},")} int n) => n;",
            "more than 1000 numbers"
        );

    [Fact]
    public void TRD1012_too_many_methods() =>
        AssertRefusedQuickly(
            "static int Run(int n) => Level0<int, int>(n);\nstatic int Level9<T, U>(int n) => n;\n"
                + Repeat(9, i =>
                    $"static int Level{i}<T, U>(int n) => Level{i + 1}<(T, int), U>(n) + Level{i + 1}<(T, long), U>(n) + Level{i + 1}<(T, byte), U>(n);"
                ),
            "more than 5000 methods"
        );

    [Fact]
    public void TRD1012_a_huge_method() =>
        AssertRefusedQuickly(
            $"static void Run(int[] a) {{ {Repeat(15_000, i => $"a[{i}] += {i};")} }}",
            "more than 200 KB"
        );

    [Fact]
    public void TRD1012_a_huge_struct() =>
        AssertRefusedQuickly(
            "static int Run(int n) { Outer all = default; all[n][n] = 1; return all[0][0]; }\n[InlineArray(60_000)] struct Inner { int item; }\n[InlineArray(60_000)] struct Outer { Inner item; }",
            "struct of more than"
        );

    [Fact]
    public void TRD1012_a_struct_padded_to_be_huge() =>
        AssertRefusedQuickly(
            "static int Run(int n) { Padded one = default; return Unsafe.Add(ref one.First, n); }\n[StructLayout(LayoutKind.Sequential, Size = 2_000_000)] struct Padded { public int First; }",
            "struct of more than"
        );

    [Fact]
    public void TRD1012_too_many_values() =>
        AssertRefusedQuickly(
            $"static void Run(ref Wide from, ref Wide to, int n) {{ {Repeat(1600, i => $"Wide held{i} = Unsafe.Add(ref from, {i});")} if (n > 0) {{ {Repeat(1600, i => $"Unsafe.Add(ref to, {i}) = held{i};")} }} }}"
                + "[InlineArray(32)] struct Wide { int item; }",
            "more than 50000 values"
        );

    [Theory]
    [InlineData("methods", 50)]
    [InlineData("loops", 20)]
    [InlineData("branches", 150)]
    [InlineData("statements", 300)]
    [InlineData("calls", 100)]
    public void Work_grows_about_linearly_with_the_code(string shape, int count)
    {
        string Source(int n) =>
            shape switch
            {
                "methods" => $"static void Run(Span<float> a, int n) {{ {Repeat(n, i => $"Part{i}(a, n);")} }}"
                    + Repeat(n, i =>
                        $"static void Part{i}(Span<float> a, int n) {{ for (int y = 0; y < n; y++) for (int x = 1; x < n; x++) a[y * n + x] += MathF.Max(a[x - 1], {i}) * a[y]; }}"
                    ),
                "loops" =>
                    $"static void Run(Span<int> a, int n) {{ {Repeat(n, i => $"for (int i = 0; i < n; i++) a[i] += a[i + {i}] * {i};")} }}",
                "branches" =>
                    $"static void Run(Span<int> a, int n) {{ {Repeat(n, i => $"if (a[n & {i}] > {i}) n += a[{i}]; else a[n] = {i};")} }}",
                "statements" =>
                    $"static void Run(int[] a, int n) {{ {Repeat(n, i => $"a[n + {i}] = n = n * {i} + a[{i}];")} }}",
                _ => $"static int Run(int n) => Call{n - 1}(n); static int Call0(int n) => n;"
                    + Repeat(n - 1, i => $"static int Call{i + 1}(int n) => Call{i}(n + 1) ^ Call{i}(n / 3);"),
            };
        Work(Source(2));
        (CompiledKernel small, long little) = Work(Source(count));
        (CompiledKernel large, long much) = Work(Source(10 * count));
        Assert.Empty(small.Errors.Concat(large.Errors));
        Assert.InRange((double)much / little, 2, 16);
        Assert.Null(WasmHost.Validate(large));
    }

    [Theory]
    [InlineData("static int Run(int n) => Run(n + 1) + 1;")]
    [InlineData(
        "static int Run(int n) { Span<int> room = stackalloc int[100]; room[n % 100] = n; return Run(n + 1) + room[7]; }"
    )]
    [InlineData("static int Run(int n) { Span<int> room = stackalloc int[n + 100_000_000]; return room[n]; }")]
    public void Running_out_of_stack_is_a_fault(string source) =>
        AssertFaults(source, FaultCode.InsufficientExecutionStack);

    [Theory]
    [InlineData("static int Run(int n) => new long[int.MaxValue - n].Length;")]
    [InlineData("static int Run(int n) => new int[70_000 + n, 70_000].Length;")]
    [InlineData("static int Run(int n) => new byte[n + 100_000_000].Length;")]
    public void Running_out_of_memory_is_a_fault(string source) => AssertFaults(source, FaultCode.OutOfMemory);

    private static string Repeat(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static (CompiledKernel Kernel, long Bytes) Work(string members)
    {
        BuiltProgram program = Toolchain.Shared.Build($"class Big {{ {members} }}", release: true);
        (long before, TimeSpan started) = (GC.GetTotalAllocatedBytes(precise: true), Environment.CpuUsage.TotalTime);
        CompiledKernel kernel = program.Compile("Big", "Run");
        long bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        TestContext.Current.SendDiagnosticMessage(
            "{0} characters: {1} MB, {2:F0} ms of processor time",
            members.Length,
            bytes >> 20,
            (Environment.CpuUsage.TotalTime - started).TotalMilliseconds
        );
        return (kernel, bytes);
    }

    private static void AssertRefusedQuickly(string members, string problem)
    {
        (CompiledKernel kernel, long bytes) = Work(members);
        Diagnostic error = Assert.Single(kernel.Errors);
        Assert.Equal(("TRD1012", "Program.cs"), (error.Code, error.Location?.File));
        Assert.Contains(problem, error.Problem, StringComparison.Ordinal);
        Assert.InRange(error.Format("").Length, 0, 20_000);
        Assert.InRange(bytes, 0, Gigabyte);
    }

    private static void AssertFaults(string members, FaultCode expected)
    {
        BuiltProgram program = Toolchain.Shared.Build($"class Big {{ {members} }}", release: true);
        CompiledKernel kernel = program.Compile("Big", "Run");
        using var host = new WasmHost(kernel);
        Assert.Equal(expected, new KernelCall(host, kernel, program.Method("Big", "Run"), program.Assembly, [1]).Fault);
    }
}

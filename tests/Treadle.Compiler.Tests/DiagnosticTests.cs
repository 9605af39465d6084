using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests;

/// <summary>Each case is the body of a method that the kernel calls, and is refused alike as Debug and as Release.</summary>
public class DiagnosticTests
{
    private const string Declarations = """
        public interface IShape { int Sides(); int Corners() => Sides(); }
        public struct Square : IShape { public int Sides() => 4; }
        public class Animal : IComparer<int> { public int[] Legs; public Exception Failure; public virtual int Speed() => 1; public int Compare(int x, int y) => y - x; }
        public static class Native { [DllImport("c")] public static extern int abs(int x); [ThreadStatic] public static int Depth; public static int Twice(int x) => 2 * x; }
        public static class Lazily { public static IEnumerable<int> Count() { yield return 1; } }
        public sealed class Bird : Animal { }
        """;

    [Theory]
    [InlineData("string", "\"a\"", "return string")]
    [InlineData("int[,]", "new int[1, 1]", "return int[,]")]
    [InlineData("(int[], int)", "default", "return ValueTuple<int[], int>")]
    public void TRD1001_a_result_that_holds_objects(string type, string value, string problem) =>
        AssertSays(
            OnlyError($"static {type} Step() => {value};"),
            "TRD1001",
            3,
            problem,
            "fill an array that the caller passes in"
        );

    [Theory]
    [InlineData("Native.abs(n);", "call Native.abs, which is native code", "outside the kernel")]
    [InlineData("Console.WriteLine(n);", "call Console.WriteLine, which needs the .NET runtime", "WorkerPool")]
    [InlineData(
        "n = HashCode.Combine(n, n);",
        "HashCode.Combine<int, int>, which has a random seed",
        "outside the kernel"
    )]
    [InlineData("n = char.ToUpper((char)n);", "call char.ToUpper, which would use a culture", "invariant form")]
    [InlineData("n = Random.Shared.Next();", "Random.Shared", "xorshift")]
    [InlineData("n = (int)DateTime.UtcNow.Ticks;", "call DateTime.UtcNow", "outside the kernel")]
    [InlineData("n = numbers.Distinct().Count();", "call Enumerable.Distinct<int>", "Write it as a loop")]
    [InlineData(
        "System.Runtime.Intrinsics.X86.Sse2.Add(Vector128.Create(n), Vector128.Create(n));",
        "Sse2.Add, an instruction of another processor",
        "Sse2.IsSupported"
    )]
    public void TRD1002_a_call_without_code_to_compile(string body, string problem, string remedy) =>
        AssertRefused("TRD1002", body, problem, remedy);

    [Theory]
    [InlineData("animal.Speed();", "Animal.Speed, a virtual method", "static or sealed")]
    [InlineData("Unsafe.As<IShape>(shape).Sides();", "IShape.Sides, an interface method", "generic argument")]
    [InlineData("numbers.AsSpan().BinarySearch(n, animal);", "hand an Animal to .NET", "IComparable<T>")]
    [InlineData("n = ((IReadOnlyList<int>)numbers)[n];", "an interface method", "as an array or a span")]
    [InlineData(
        "Array.Sort(new Square[n]);",
        "call Array.Sort<Square>, which would compare values of Square",
        "Implement IComparable<Square>"
    )]
    public void TRD1003_a_call_whose_target_is_unknown(string body, string problem, string remedy) =>
        AssertRefused("TRD1003", body, problem, remedy);

    [Fact]
    public void TRD1003_an_override_that_fits_two_methods() =>
        AssertSays(
            OnlyError(
                "static int Step(Leaf leaf) => leaf.F(1); class Root<T> { public virtual int F(T a) => 1; public virtual int F(int a) => 2; } "
                    + "class Stem<T> : Root<T> { public override int F(T a) => 3; } sealed class Leaf : Stem<int>;"
            ),
            "TRD1003",
            3,
            "a virtual method",
            "static or sealed"
        );

    [Theory]
    [InlineData("new List<float>().Add(n);", "create a List<float>, which lives on the managed heap", "Use stackalloc")]
    [InlineData("new Animal().Compare(n, n);", "create an Animal", "Make Animal a struct")]
    [InlineData("n = new { Size = n }.Size;", "create an anonymous object", "tuple")]
    [InlineData(
        "IEnumerable<int> all = [n, n]; shape = all;",
        "give a collection expression the type of an interface",
        "array or a span"
    )]
    [InlineData(
        "foreach (int i in Lazily.Count()) numbers[i]++;",
        "call Lazily.Count, which would create the state of an iterator",
        "MoveNext"
    )]
    [InlineData("new Random(n).Next();", "create a Random", "xorshift")]
    public void TRD1004_a_new_object(string body, string problem, string remedy) =>
        AssertRefused("TRD1004", body, problem, remedy);

    [Theory]
    [InlineData("shape = new Square();", "box a Square", "generic parameter")]
    [InlineData("new Square().Equals(null);", "box a Square to call object.Equals", "Implement Equals in Square")]
    [InlineData("if (shape is Animal) numbers[0] = 1;", "cast an object to Animal", "outside the kernel")]
    [InlineData(
        "if ((n > 0 ? Unsafe.As<Bird>(shape) : animal) is Bird) numbers[0] = 1;",
        "cast an object to Bird",
        "outside the kernel"
    )]
    [InlineData(
        "if ((n > 0 ? animal : Unsafe.As<Bird>(shape)) is Bird) numbers[0] = 1;",
        "cast an object to Bird",
        "outside the kernel"
    )]
    public void TRD1005_a_box_or_a_cast(string body, string problem, string remedy) =>
        AssertRefused("TRD1005", body, problem, remedy);

    [Theory]
    [InlineData("Func<int, int> twice = x => 2 * x; twice(n);")]
    [InlineData("Func<int> captured = () => numbers[n]; captured();")]
    [InlineData("numbers.Select(x => x + 1).ToArray();")]
    [InlineData("delegate*<int, int> twice = &Native.Twice; twice(n);")]
    public void TRD1006_a_delegate(string body) =>
        AssertRefused("TRD1006", body, "a delegate, a lambda or a function pointer", "local function");

    [Fact]
    public void TRD1007_a_catch_block() =>
        AssertRefused(
            "TRD1007",
            "try { numbers[n] = 1; } catch (IndexOutOfRangeException) { }",
            "catch an exception",
            "around the call of the kernel"
        );

    [Theory]
    [InlineData(
        "throw new FormatException(text);",
        "create a FormatException from values that are computed at run time"
    )]
    [InlineData(
        "throw new ArgumentOutOfRangeException(nameof(n), n, \"Too large.\");",
        "create an ArgumentOutOfRangeException from values"
    )]
    public void TRD1008_an_exception_with_computed_arguments(string body, string problem) =>
        AssertRefused("TRD1008", body, problem, "constant message");

    [Fact]
    public void TRD1008_an_exception_from_outside() =>
        AssertRefused("TRD1008", "throw animal.Failure;", "use an Exception that was created outside it", "throw new");

    [Fact]
    public void TRD1008_an_exception_inside_an_argument() =>
        AssertSays(
            OnlyError("static void Step((Exception Error, int) result) => throw result.Error;"),
            "TRD1008",
            3,
            "created outside it",
            "throw new"
        );

    [Fact]
    public void TRD1009_a_reference_stored_in_an_object() =>
        AssertRefused("TRD1009", "animal.Legs = new int[n];", "store a reference", "copy the elements");

    [Theory]
    [InlineData("static Span<int> Step(int n) => new int[n];", "hand back a span")]
    [InlineData("static void Step(out Span<int> made) => made = new int[3];", "hand back a span")]
    [InlineData("static void Step(ref int[] a) => Array.Resize(ref a, 3);", "Array.Resize<int>")]
    [InlineData("static void Step(int[][] rows) => (rows[0], rows[1]) = (rows[1], rows[0]);", "store a reference")]
    [InlineData("static void Step(int[][] rows) => Array.Reverse(rows);", "store a reference")]
    [InlineData("static void Step(int[][] rows) => Array.Copy(rows, 0, rows, 1, 1);", "store a reference")]
    [InlineData(
        "struct Grid { public int[][] Rows; } Grid grid; void Step() => grid.Rows[0] = new int[1];",
        "store a reference"
    )]
    [InlineData("static void Step(Span<(int, int[])> pairs) => pairs[0].Item2 = null;", "store a reference")]
    [InlineData("static int[] kept; static void Step(int[] a) => kept = a;", "store a reference")]
    public void TRD1009_a_reference_that_outlives_the_call(string member, string problem) =>
        AssertSays(OnlyError(member), "TRD1009", 3, problem, " the ");

    [Theory]
    [InlineData("n = list[0];", "use a List<int>", "CollectionsMarshal.AsSpan")]
    [InlineData("foreach (int item in list) numbers[0] += item;", "use a List<int>", "CollectionsMarshal.AsSpan")]
    public void TRD1010_a_class_of_the_framework(string body, string problem, string remedy) =>
        AssertRefused("TRD1010", body, problem, remedy);

    [Theory]
    [InlineData("static int Step(Packet[] packets) => packets[1].Id;")]
    [InlineData("static Packet[][] queues; static int Step() => queues.Length;")]
    public void TRD1010_a_struct_whose_fields_are_hidden(string member) =>
        AssertSays(
            OnlyError(member + " struct Packet { public System.IO.Pipelines.ReadResult Bytes; public int Id; }"),
            "TRD1010",
            3,
            "hold a ReadResult",
            "a struct of your own"
        );

    [Theory]
    [InlineData("lock (animal) numbers[0]++;", "take a lock")]
    [InlineData("shape = typeof(List<>);", "use reflection")]
    [InlineData("n = __refvalue(__makeref(n), int);", "use a typed reference")]
    public void TRD1013_a_construct_that_needs_the_runtime(string body, string problem) =>
        AssertRefused("TRD1013", body, problem, "WorkerPool");

    [Theory]
    [InlineData("Native.Depth++;", "static field Native.Depth, which belongs to one .NET thread")]
    [InlineData("shape = DBNull.Value;", "static field DBNull.Value, which only the .NET runtime can set up")]
    public void TRD1014_a_static_field_out_of_reach(string body, string problem) =>
        AssertRefused("TRD1014", body, problem, "pass its value in");

    [Theory]
    [InlineData("n = n.ToString().Length;")]
    [InlineData("n = (text + \"!\").Length;")]
    [InlineData("throw new ArgumentException($\"{n} is too large.\");")]
    public void TRD1015_a_string_made_at_run_time(string body) =>
        AssertRefused("TRD1015", body, "build a string", "constant string");

    [Fact]
    public void TRD1016_a_pointer_captured_by_a_parallel_loop()
    {
        ClrMethod body = Toolchain
            .Shared.Build(
                "unsafe class Closure\n{\n    int* cells; A tree; void Body(int i) => cells[i] += tree.All.Length;\n}\nstruct A { public B[] All; } struct B { A[] all; }",
                true,
                "Physics.cs"
            )
            .Method("Closure", "Body");
        var compilation = new Compilation(Toolchain.Shared.Types, new());
        Assert.Empty(compilation.Compile(new(body)).Errors);
        AssertSays(
            Assert.Single(compilation.Compile(new(body, new Dictionary<ClrType, ClrMethod>())).Errors),
            "TRD1016",
            3,
            "capture the pointer Closure.cells",
            "SharedArray<T>"
        );
    }

    [Fact]
    public void An_error_is_one_line_in_the_form_that_MSBuild_reads() =>
        Assert.Equal(
            "Physics.cs(6,9): error TRD1004: A kernel cannot create a List<float>, which lives on the managed heap. "
                + "Use stackalloc or an array, or pass in a Span<T>. Reached from Physics.Step -> Physics.Neighbours.",
            Errors("new List<float>().Add(n);", release: true)[0].Format("unknown")
        );

    [Fact]
    public void Errors_on_different_paths_are_reported_together() =>
        Assert.Equal(
            ["TRD1002", "TRD1003"],
            Errors("if (n > 0) Native.abs(n);\nelse animal.Speed();", release: true).Select(error => error.Code).Order()
        );

    [Fact]
    public void Code_that_cannot_be_reached_is_not_refused() =>
        Assert.Empty(
            Errors(
                "bool logs = !OperatingSystem.IsBrowser(); if (logs) Console.WriteLine(new List<int>());",
                release: false
            )
        );

    [Theory]
    [InlineData(
        "static int Step((Exception Error, int Value)[] rows, int i, ref int n) { try { return rows[i].Value / n; } finally { n++; } }"
    )]
    [InlineData(
        "static int Step(Leaf leaf) => ThrowIfNull(leaf).F(); static T ThrowIfNull<T>(T value) => value; "
            + "class Root { public virtual int F() => 1; } sealed class Leaf : Root { public override int F() => 2; }"
    )]
    public void What_only_resembles_a_refused_program_compiles(string members) => Assert.Empty(Errors(members));

    private static Diagnostic OnlyError(string members) => Assert.Single(Errors(members));

    private static IEnumerable<Diagnostic> Errors(string members) =>
        Toolchain
            .Shared.Build($"class Physics\n{{\n    {members}\n}}", true, "Physics.cs")
            .Compile("Physics", "Step")
            .Errors;

    private static IReadOnlyList<Diagnostic> Errors(string body, bool release)
    {
        const string Parameters = "int n, int[] numbers, string text, Animal animal, ref object shape, List<int> list";
        string source = $$"""
            unsafe class Physics
            {
                static void Step({{Parameters}}) => Neighbours(n, numbers, text, animal, ref shape, list);
                static void Neighbours({{Parameters}})
                {
                    {{body}}
                }
            }
            {{Declarations}}
            """;
        return Toolchain.Shared.Build(source, release, "Physics.cs").Compile("Physics", "Step").Errors;
    }

    private static void AssertRefused(string code, string body, string problem, string remedy)
    {
        foreach (bool release in (bool[])[false, true])
        {
            Diagnostic error = Assert.Single(Errors(body, release));
            AssertSays(error, code, 6, problem, remedy);
            Assert.Equal(["Physics.Step", "Physics.Neighbours"], error.Chain);
        }
    }

    private static void AssertSays(Diagnostic error, string code, int line, string problem, string remedy) =>
        Assert.True(
            (error.Code, error.Location?.File, error.Location?.Line) == (code, "Physics.cs", line)
                && error.Problem.Contains(problem, StringComparison.Ordinal)
                && error.Remedy.Contains(remedy, StringComparison.Ordinal),
            error.Format("unknown")
        );
}

using Mono.Cecil;

namespace Treadle.Build.Tests.Workers;

public sealed class WorkerCheckTests
{
    private const string Component = ": Microsoft.AspNetCore.Components.ComponentBase";

    [Theory]
    [InlineData(
        "Func<int> next = () => 1; await pool.RunAsync(() => next());",
        "'next', whose type is Func<Int32>. A delegate"
    )]
    [InlineData(
        "var steps = new List<Action>(); await pool.RunAsync(async () => { await Task.Yield(); return steps.Count; });",
        "'steps'"
    )]
    [InlineData(
        "Microsoft.JSInterop.IJSObjectReference js = null; await pool.MapAsync(new int[1], x => js.ToString());",
        "'js', whose type is IJSObjectReference. A JavaScript"
    )]
    [InlineData(
        "var source = new CancellationTokenSource(); foreach (int i in new int[1]) await pool.RunAsync(() => source.CancelAfter(i));",
        "'source'"
    )]
    [InlineData(
        "Action done = null; void Local() => done(); await pool.RunAsync(() => new[] { 1 }.Select(x => { Local(); return x; }).Sum());",
        "'done'"
    )]
    [InlineData(
        "Action done = null; Func<int> work = () => done.GetHashCode(); await Task.Yield(); await pool.RunAsync(work);",
        "'done'"
    )]
    [InlineData("Remote<string> remote = null; await remote.RunAsync(text => pool.Status.Queued);", "'pool'")]
    [InlineData("Action done = null; new WorkerPoolOptions().ConfigureServices = services => done();", "'done'")]
    [InlineData(
        "var http = new System.Net.Http.HttpClient(); await pool.RunAsync(http.CancelPendingRequests);",
        "HttpClient that 'CancelPendingRequests'"
    )]
    public void TRD2001_names_a_variable_that_cannot_cross(string body, string message) => Expect(2001, message, body);

    [Theory]
    [InlineData(
        Component,
        "await pool.RunAsync(() => number % 2);",
        "'this' (Page), which it needs for 'number'. A component stays on the page. Copy"
    )]
    [InlineData(
        Component,
        "int n = 1; await pool.RunAsync(async () => { await Task.Yield(); return Twice(n); });",
        "'this' (Page), which it needs for 'Twice'"
    )]
    [InlineData(Component, "await pool.MapAsync(new int[1], Twice);", "'this' (Page), which it needs for 'Twice'")]
    [InlineData(
        "(WorkerPool own)",
        "_ = own; await pool.RunAsync(() => Name);",
        "needs for 'Name', because its field 'own' is of type WorkerPool"
    )]
    public void TRD2001_names_the_member_that_needs_this(string bases, string body, string message) =>
        Expect(2001, message, body, bases);

    [Theory]
    [InlineData("(System.Net.Http.HttpClient http)")]
    [InlineData("(System.Net.Http.HttpClient http) " + Component)]
    public void TRD2001_advises_no_local_copy_of_a_field_that_cannot_cross(string bases) =>
        Expect(
            2001,
            "'http', whose type is HttpClient. It belongs to the runtime that made it. Create it inside the worker",
            "await pool.RunAsync(() => number + http.Timeout.Days);",
            bases
        );

    [Theory]
    [InlineData("int total = 0; await pool.RunAsync(() => { total = 1; });", "total")]
    [InlineData("int total = 0; await pool.MapAsync(new int[1], x => total += x);", "total")]
    [InlineData(
        "int total = 0; await pool.RunAsync(async () => { await Task.Yield(); Interlocked.Increment(ref total); });",
        "total"
    )]
    [InlineData("int total = 0; await pool.RunAsync(() => int.TryParse(\"1\", out total));", "total")]
    [InlineData("(int X, int Y) point = default; await pool.RunAsync(() => { point.X += 2; });", "point")]
    [InlineData("DateTime when = default; await pool.RunAsync(() => { when = default; });", "when")]
    [InlineData("await pool.RunAsync(() => { number++; });", "number")]
    [InlineData("await pool.RunAsync(async () => { await Task.Yield(); Name = \"x\"; });", "Name")]
    public void TRD2002_names_a_captured_variable_that_is_assigned(string body, string variable) =>
        Expect(2002, $"assign to '{variable}'", body);

    [Theory]
    [InlineData(
        "await pool.RunAsync(() => ValueTask.FromResult(1));",
        "return a value of type ValueTask<Int32>. Await it"
    )]
    [InlineData("await pool.MapAsync(new Func<int>[1], f => f());", "be sent a value of type Func<Int32>")]
    public void TRD2003_names_a_type_that_cannot_go_in_or_come_out(string body, string message) =>
        Expect(2003, message, body);

    [Theory]
    [InlineData(
        "int n = 1, total = 0; Action other = () => total += number; Action both = () => other(); await pool.RunAsync(() => n);"
    )]
    [InlineData(
        "int n = 1, total = 0; for (int i = 0; i < 2; i++) { await Task.Run(() => total += n); await pool.RunAsync(() => n); }"
    )]
    [InlineData(
        "int n = 1; await pool.RunAsync(() => { int sum = 0; Array.ForEach(new int[1], x => sum += x + n); return sum; });"
    )]
    [InlineData(
        "int n = 1; var when = DateTime.Now; await pool.RunAsync(() => n.ToString() + when.Year + Volatile.Read(in n));"
    )]
    [InlineData(
        "var token = CancellationToken.None; var progress = new Progress<int>(); IProgress<string> log = null; await pool.RunAsync(() => $\"{token}{progress}{log}\");"
    )]
    [InlineData("int[] items = [2, 1]; await pool.RunAsync(() => { items[0] = Twice(number); return items; });")]
    [InlineData(
        "await using var remote = await pool.CreateAsync(() => new System.Net.Http.HttpClient()); await remote.RunAsync(http => { http.Timeout = default; });"
    )]
    public void What_can_cross_is_accepted(string body)
    {
        Assert.Empty(Snippet.Build(Source(body), release: false).Diagnostics);
        Assert.Empty(Snippet.Build(Source(body), release: true).Diagnostics);
    }

    [Fact]
    public void Token_checks_are_redirected_in_Release_and_left_alone_in_Debug()
    {
        string source = Source(
            "var token = CancellationToken.None; await pool.RunAsync(() => { while (!token.IsCancellationRequested) token.ThrowIfCancellationRequested(); });"
        );
        Snippet debug = Snippet.Build(source, release: false);
        Assert.Equal(debug.Before, debug.After);
        using var release = ModuleDefinition.ReadModule(new MemoryStream(Snippet.Build(source, release: true).After));
        Assert.Equal(
            ["WorkerCancellation", "WorkerCancellation"],
            release
                .GetMemberReferences()
                .Where(member => member.Name.EndsWith("Requested", StringComparison.Ordinal))
                .Select(member => member.DeclaringType.Name)
        );
    }

    private static string Source(string body, string bases = "") =>
        $$"""
            class Page {{bases}} {
                int number; string Name { get; set; } event Action Changed; int Twice(int x) => 2 * x;
                async Task Run(WorkerPool pool) {
                    {{body}}
                }
            }
            """;

    private static void Expect(int id, string message, string body, string bases = "")
    {
        foreach (bool release in (bool[])[false, true])
        {
            var diagnostic = Assert.Single(Snippet.Build(Source(body, bases), release).Diagnostics);
            Assert.Equal((id, "Snippet.cs", 4), (diagnostic.Id, diagnostic.Location?.File, diagnostic.Location?.Line));
            Assert.Contains(message, diagnostic.Format(""), StringComparison.Ordinal);
        }
    }
}

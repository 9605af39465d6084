namespace Treadle.Compiler.Tests.Generator;

/// <summary>Random statements for the method <c>Work</c> of <see cref="RandomObjects"/>.</summary>
internal sealed class ObjectStatements(Random random, int classes)
{
    private int names;

    public string Block(int depth, int count) =>
        string.Concat(Enumerable.Range(0, count).Select(_ => Statement(depth) + "\n"));

    private string Pick(params Func<string>[] choices) => choices[random.Next(choices.Length)]();

    private string One(params string[] choices) => choices[random.Next(choices.Length)];

    private string Class() => $"C{random.Next(classes)}";

    private string Inner(int depth) => $"{{ {Block(depth - 1, random.Next(1, 3))} }}";

    private string Statement(int depth) => depth > 0 && random.Next(5) < 2 ? Compound(depth, $"v{names++}") : Simple();

    private string Compound(int depth, string name) =>
        Pick(
            () => $"if ({Condition(2)}) {Inner(depth)} else {Inner(depth)}",
            () =>
                $"for (int {name} = 0; {name} < 3; {name}++) {{ y += {name}; if ({Condition(1)}) {One("break", "continue")}; {Inner(depth)} }}",
            () => $"foreach (int {name} in s.Walk({Node(1)}, 3)) {{ x ^= {name}; {Inner(depth)} }}",
            () =>
                $"foreach (Node {name} in s.List{One("", ".ToArray()")}) {{ if (s.List.Count > 6) break; q = {name}; {Inner(depth)} }}",
            () => $"using (new Scope(s, {random.Next(9)})) {Inner(depth)}",
            () => $"try {Inner(depth)} finally {{ s.Note(y); {Simple()} }}",
            () => $"try {Inner(depth)} {Clauses(depth, name)}",
            () => $"try {Inner(depth)} {Clauses(depth, name)} finally {{ s.Note(x); }}",
            () =>
                $"{{ ref int {name} = ref {One("s.Numbers[x & 3]", "p.Number", "new Leaf().Number", "(new int[2])[1]")}; {Inner(depth)} y += ++{name}; }}",
            () =>
                $"switch ({Any(1)}) {{ case {Class()} {name}: y += {name}.Step(s, 1); break; case IValued: {Inner(depth)} break; case string or null: x++; break; }}"
        );

    private string Clauses(int depth, string name) =>
        string.Concat(
            random.Next(2) == 0
                ? $"catch (Trouble {name}) when (s.Note({name}.Code) > {Number(1)}) {{ p = {name}.At ?? p; }} "
                : "",
            random.Next(3) == 0
                ? $"catch ({One("NullReference", "InvalidCast", "Arithmetic", "Argument")}Exception) {Inner(depth)} "
                : "",
            random.Next(4) == 0
                ? $"catch (Exception) when ({Condition(1)}) {{ s.Note(7); {One("throw;", "throw new WorseTrouble(y);", "")} }}"
                : $"catch (Exception {name}) {{ s.Note({name}.GetType().Name.Length); }}"
        );

    private string Simple() =>
        Pick(
            () => $"{One("x", "y", "State.Shared", "s.Numbers[y & 3]")} {One("=", "+=", "^=")} {Number(3)};",
            () => $"s.Note({Number(3)});",
            () => $"{One("p", "q", "s.A", "s.B", "p.Next", "q.Cell.Owner", "s.Array[x & 1]")} = {Node(2)};",
            () => $"{One("t", "s.Text", "p.Text")} = State.Short({Text(2)});",
            () => $"s.Any = {Any(2)};",
            () => $"({Node(1)}).{One("Number", "Wide")} += {Number(2)};",
            () => $"s.List.{One("Add(", "Insert(0, ", "Remove(")}{Node(2)});",
            () => $"s.Table[State.Short({Text(1)})] = {Node(1)};",
            () => $"s.Table.Remove({Text(1)});",
            () => $"s.Set.{One("Add", "Add", "Remove")}(new({Node(1)}, x & 1));",
            () => $"s.Stack.Push({Number(2)});",
            () =>
                $"f = {One("v => v + y++", "(Func<int, int>)s.Note + f", "p.Value", "boxed.Doubled", "static v => v * 3", "v => (q = new Leaf { Next = q }).Value(v)")};",
            () => $"boxed = {One("p.Cell", "q", "(IValued)s.Any", "new Cell { Owner = p }")};",
            () => $"s.Array = {One($"new {Class()}[3]", "[q, p, null]", "(Node[])s.Array.Clone()")};",
            () => "s.List.Sort((l, r) => l.Number.CompareTo(r.Number));",
            () =>
                $"if ({Condition(1)}) throw {One("new Trouble(x, p)", "new WorseTrouble(y)", "new ArgumentException(t)")};"
        );

    private string Condition(int depth) =>
        Pick(
            () => $"{Number(depth)} % {random.Next(2, 5)} == 0",
            () => $"{Node(depth)} is {One(Class(), "Own", "Leaf", "{ Next: not null }")}",
            () => $"{Any(depth)} is {One("int", "IValued", "ISource<object>", "Pair<string>", "Cell")}",
            () => $"{Node(depth)} == {Node(depth)}",
            () => $"{Text(depth)} {One("==", "!=")} {Text(0)}",
            () => $"s.Table.ContainsKey({Text(0)})",
            () => $"Equals({Any(0)}, {Any(depth)})"
        );

    private string Number(int depth) =>
        depth == 0
            ? One("x", "y", "s.Trace", "State.Shared", "s.List.Count", "t.Length", $"{random.Next(1, 9)}")
            : Pick(
                () => $"({Number(depth - 1)} {One("+", "-", "^", "&")} {Number(depth - 1)})",
                () => $"(x / ({Number(depth - 1)} & 7 | y & 1))",
                () => $"{Node(depth - 1)}.Value({Number(depth - 1)})",
                () => $"(({Node(depth - 1)} as Own)?.Step(s, {Number(depth - 1)}) ?? 0)",
                () => $"((IValued){Node(depth - 1)}).Doubled({Number(0)})",
                () => $"{Node(depth - 1)}.Pick({Number(depth - 1)}, {Number(0)})",
                () => $"{One("boxed", "p.Cell")}.Value({Number(depth - 1)})",
                () => $"f({Number(depth - 1)})",
                () => $"({Any(depth - 1)} as int? ?? 2)",
                () => $"({Condition(depth - 1)} ? {Number(depth - 1)} : {Number(0)})",
                () =>
                    One(
                        "s.List.Where(e => e?.Number > y).Sum(e => e.Number & 255)",
                        "s.Walk(p, 4).Select(f).LastOrDefault()",
                        "(s.Stack.TryPop(out y) ? 1 : 0)"
                    )
            );

    private string Node(int depth) =>
        depth == 0
            ? One("p", "q", "s.A", "s.B", "s.Array[y & 1]")
            : Pick(
                () => Node(0),
                () => $"((Node)new {Class()} {{ Number = {Number(depth - 1)}, Next = {Node(depth - 1)} }})",
                () => $"({Node(depth - 1)}.Next ?? q)",
                () => $"(((ISource<object>){Node(depth - 1)}).Get() as Node)",
                () => $"{Node(depth - 1)}.Pick({Node(depth - 1)}, {Node(0)})",
                () => $"({Condition(depth - 1)} ? {Node(depth - 1)} : new Leaf())",
                () =>
                    One(
                        "s.List[x & 1]",
                        "s.Table.GetValueOrDefault(t, p)",
                        $"((Node)({Class()})p)",
                        "(s.Any as Node ?? p)"
                    )
            );

    private string Text(int depth) =>
        depth == 0
            ? One("t", "s.Text", "\"ab\"", "q.Text")
            : Pick(
                () => $"({Text(depth - 1)} + {Number(depth - 1)})",
                () => $"$\"{{({Number(0)}) & 15:x}}{{({Text(0)})}}\"",
                () => $"(({Node(depth - 1)} as {One("Own", Class())})?.Name ?? \"none\")",
                () => $"{Node(depth - 1)}.Pick({Text(depth - 1)}, {Text(0)})",
                () => $"{Text(depth - 1)}{One(".ToUpperInvariant()", "[1..]", ".Replace('a', 'b')", ".PadLeft(3)")}"
            );

    private string Any(int depth) =>
        depth == 0
            ? One("s.Any", "((object)x)", "((object)p)", "((object)t)")
            : Pick(
                () => Any(0),
                () => $"((object){Number(depth - 1)})",
                () => $"((object){Node(depth - 1)})",
                () => "((object)q.Cell)",
                () => $"((object)new Pair<string>({Text(0)}, 1))"
            );
}

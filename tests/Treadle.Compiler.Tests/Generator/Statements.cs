namespace Treadle.Compiler.Tests.Generator;

/// <summary>Random C# statements, which always end: a loop that is not bounded by its shape burns the variable "fuel".</summary>
/// <param name="helpers">The methods that may be called.</param>
/// <param name="exit">The statement that returns.</param>
internal sealed class Statements(Random random, Expressions e, IReadOnlyList<string> helpers, string exit)
{
    private int names,
        loops;
    private bool inFinally;

    public string Block(int depth, int most = 2) =>
        $"{{\n{string.Concat(Enumerable.Range(0, random.Next(most) + 1).Select(_ => Any(depth - 1) + "\n"))}}}";

    public string Any(int depth) =>
        (depth <= 0 ? random.Next(11) : random.Next(4, 23)) switch
        {
            < 6 => Assignment(),
            6 => StructsAndReferences(),
            7 when e.Lane is not null => $"{e.Pick("v", "w")} = {e.Vector(2)};",
            8 when helpers.Count > 0 =>
                $"{e.Pick(e.Places.FindAll(place => place.Type == "int")).Name} += (int){e.Pick(helpers)}({Arguments()});",
            9 when !inFinally =>
                $"if ({e.Condition(1)}) {(loops > 0 && !e.OneIn(4) ? e.Pick("break;", "continue;") : e.OneIn(4) ? "throw new InvalidOperationException(\"Thrown.\");" : exit)}",
            7 or 8 => StructsAndReferences(),
            9 or 10 => Assignment(),
            11 or 12 => $"if ({e.Condition(2)}) {Block(depth)}" + (e.OneIn(2) ? $" else {Block(depth)}" : ""),
            13 or 14 or 15 => CountedLoop(depth),
            16 => WildLoop(depth),
            17 =>
                $"switch ({e.Of(e.Pick("int", "int", "byte"), 1)}{e.Pick("", " & 3", " % 5")}) {{\ncase 0: {Block(depth, 1)} {e.Pick("break", "goto default")};\n"
                    + $"case 1: case {e.Pick(3, 4, 200)}: {Block(depth, 1)} break;\ncase 2: {e.Pick("break", "goto case 0")};\ndefault: {Block(depth, 1)} break;\n}}",
            18 => Jumps(depth),
            19 => TryFinally(depth),
            _ => ElementWiseLoop(),
        };

    private string Arguments() =>
        $"{e.Of("int", 1)}, b, c, {e.Pick("n", "3")}, m, {e.Pick("xs", "ys")}, {e.Pick("fs", "gs")}, bs, ds, ref {e.Pick("o", "s")}";

    private string Assignment()
    {
        (string type, string name) = e.Place(2);
        return $"{name} {(Expressions.IsReal(type) ? e.Pick("=", "=", "+=", "*=") : e.Pick("=", "=", "=", "+=", "-=", "^=", "|="))} {e.Of(type, random.Next(1, 4))};";
    }

    private string StructsAndReferences()
    {
        string Integer() => e.Pick("s.Count", "o.Count", "a", "xs[1]", "ys[0]", "u.High", "r");
        return random.Next(11) switch
        {
            0 => e.Pick(
                "s = o;",
                "o = s;",
                "(s, o) = (o, s);",
                "s.Inner = o.Inner;",
                "s = default;",
                "u = default;",
                "o.Inner = new(s.Inner.Small, fs[0]);"
            ),
            1 =>
                $"{e.Pick("s", "o")} = {e.Condition(0)} ? {e.Pick("s", "o")}.With({e.Of("int", 1)}) : {e.Pick("s", "o")} + s;",
            2 => $"{e.Pick("s", "o")}.{e.Pick("Stir", "StirApart")}(ref {Integer()});",
            3 => $"r = ref {Integer()};",
            4 => $"r = ref {e.Condition(0)} ? ref {Integer()} : ref {Integer()};",
            5 => $"Swap(ref {Integer()}, ref {Integer()});",
            6 =>
                $"{e.Pick("xs", "ys")}.Slice({e.Pick("0", "1", "m & 1")}, {e.Pick("2", "3", "n & 3")}).{e.Pick("CopyTo(ys)", "CopyTo(xs[1..])", "Clear()", "Reverse()", $"Fill({e.Of("int", 0)})")};",
            7 =>
                $"MemoryMarshal.Cast<int, {e.Pick("byte", "short", "long")}>({e.Pick("xs", "ys")})[{e.Pick("0", "1", "n & 1")}] {e.Pick("=", "^=")} {e.Of("byte", 1)};",
            8 => $"(Vector128.Create<int>(xs) + Vector128.Create({e.Of("int", 0)})).CopyTo(ys);",
            9 =>
                $"{{ Table t{++names} = default; t{names}[{e.Pick("1", "n & 3")}] = {e.Of("int", 1)}; Table q{names} = t{names}; t{names}[1]++; r += q{names}[{e.Pick("1", "m & 3")}] - t{names}[1]; }}",
            _ => $"{{ int[] t{++names} = [a, r, {e.Of("int", 1)}]; r ^= t{names}[n & 1] + t{names}[2]; }}",
        };
    }

    private string CountedLoop(int depth)
    {
        string i = $"i{++names}",
            length = e.Pick(e.Spans).Name + ".Length";
        string header = e.OneIn(4)
            ? $"int {i} = {e.Pick($"{length} - 1", $"{length} - 1", length, "n", "3")}; {i} {e.Pick(">=", ">")} {e.Pick("0", "0", "1", "m")}; {i} -= {e.Pick("1", "1", "2", "(m & 3) + 1")}"
            : $"int {i} = {e.Pick(["0", "0", "0", "1", "m", .. e.Counters.Select(outer => outer + " & 7")])}; {i}{e.Pick("", "", "", " + 1")} {e.Pick("<", "<", "<", "<", "<=")} "
                + $"{e.Pick(length, length, $"{length} - 1", $"{length} / 2", "n", "2", "4")}; {i} += {e.Pick("1", "1", "1", "2", "3", "(n & 3) + 1")}";
        return $"for ({header}) {Body(i, depth)}";
    }

    // Any bounds and any step, so that counters wrap around.
    private string WildLoop(int depth)
    {
        string i = $"i{++names}",
            cast = e.Pick("", "", "(uint)");
        string Value() => e.OneIn(2) ? e.Constant("int") : e.Of("int", 0);
        string test = $"{cast}{i} {e.Pick("<", "<=", ">", ">=", "!=")} unchecked({cast}({Value()}))";
        return e.OneIn(4)
            ? $"{{ int {i} = {Value()}; do {Body(i, depth)} while (--fuel > 0 && ({i} += {Value()}) != 7 && {test}); }}"
            : $"for (int {i} = {Value()}; {test}; {i} += {(e.OneIn(2) ? e.Pick("1", "-1") : Value())}) {{ if (--fuel < 0) break;\n{Body(i, depth)} }}";
    }

    private string ElementWiseLoop()
    {
        string i = $"i{++names}";
        (string type, string span) = e.Pick(e.Spans);
        string Statement()
        {
            (string total, string name) = e.Pick(e.Places);
            return e.OneIn(5) && total != "char"
                ? $"{name} {(e.OneIn(3) ? $"= Math.Max({name}, " : Expressions.IsReal(total) ? "+= (" : e.Pick("+= (", "+= (", "^= ("))}{e.ElementWise(total, i, 1)});"
                : $"{span}[{i}{e.Pick("", "", "", "", " + 1", " - 1")}] {e.Pick("=", "=", "+=")} {e.ElementWise(type, i, 2)};";
        }

        string limit = e.Pick($"{span}.Length", $"{span}.Length - 1", $"{span}.Length - 9", "n * 3", "20");
        return $"for (int {i} = {e.Pick("0", "1", "1", "m")}; {i} < {limit}; {i}++) {{ {Statement()} {(e.OneIn(4) ? Statement() : "")} }}";
    }

    private string Body(string counter, int depth)
    {
        e.Counters.Add(counter);
        loops++;
        string body = Block(depth);
        loops--;
        e.Counters.Remove(counter);
        return body;
    }

    // Jumps in any direction, which makes loops with several entries.
    private string Jumps(int depth)
    {
        string label = $"l{++names}_";
        string Jump() => $"if ({e.Condition(0)} && --fuel > 0) goto {label}{random.Next(3)};";
        return $"{{ {Jump()}\n{string.Concat(Enumerable.Range(0, 3).Select(i => $"{label}{i}: {Any(depth - 2)} {Jump()}\n"))}}}";
    }

    private string TryFinally(int depth)
    {
        string body = Block(depth, 3);
        (int outerLoops, bool outer) = (loops, inFinally);
        (loops, inFinally) = (0, true);
        string cleanup = Block(depth - 1);
        (loops, inFinally) = (outerLoops, outer);
        return $"try {body} finally {cleanup}";
    }
}

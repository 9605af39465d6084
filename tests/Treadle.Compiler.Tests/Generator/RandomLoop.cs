namespace Treadle.Compiler.Tests.Generator;

/// <summary>
/// One simple loop over spans that may overlap. Its arithmetic is in C#'s promoted types, on values of any width, so
/// that it tries what a vectoriser may conclude about ranges, signs and order.
/// </summary>
internal sealed class RandomLoop
{
    private static readonly string[] Types =
    [
        "byte",
        "byte",
        "sbyte",
        "short",
        "ushort",
        "int",
        "int",
        "uint",
        "long",
        "ulong",
        "float",
        "float",
        "double",
    ];

    private readonly Random random;
    private readonly Expressions e;
    private readonly string first,
        second;

    private RandomLoop(Random random)
    {
        (this.random, e) = (random, new(random));
        first = e.Pick(Types);
        second = e.OneIn(2) ? first : e.Pick(Types);
    }

    public static string Method(Random random) => new RandomLoop(random).Method();

    private static string Promoted(string type) => type is "byte" or "sbyte" or "short" or "ushort" ? "int" : type;

    private string Method()
    {
        // Nothing may read a float's bytes as an integer, or the other way around: they could be those of a NaN.
        bool overlays = e.OneIn(6) && (first == second || !(Expressions.IsReal(first) || Expressions.IsReal(second)));
        string total = Promoted(e.OneIn(4) ? e.Pick(Types) : first);
        string limit = e.OneIn(6)
            ? e.Pick("x.Length", "n * 3", "33")
            : "Math.Min(Math.Min(x.Length, y.Length), z.Length) - 3";
        string header = random.Next(10) switch
        {
            0 => "int i = end - 1; i >= 1; i--",
            1 => "int i = 1; i < end; i += 2",
            2 => "int i = m; i <= end; i++",
            _ => "int i = 1; i < end; i++",
        };
        return $$"""
            static ({{total}}, int) Run(Span<{{first}}> x, {{second}}[] array, Span<{{first}}> other, {{first}} p, int q, int n, int m)
            {
            Span<{{second}}> y = {{(overlays ? $"MemoryMarshal.Cast<{first}, {second}>(x)" : "array")}};
            Span<{{first}}> z = {{e.Pick("other", "other", "other", "x[(n & 7)..]")}};
            {{total}} total = ({{total}})p;
            int end = {{limit}}, at = 0;
            for ({{header}}) { {{Statement(total)}} {{(e.OneIn(3) ? Statement(total) : "")}} }
            return (total, at);
            }
            """;
    }

    private string Statement(string total)
    {
        (string type, string element) = Element();
        string value = $"({type}){Value(Promoted(e.OneIn(5) ? second : type), random.Next(1, 4))}";
        return random.Next(14) switch
        {
            0 or 1 =>
                $"total {(Expressions.IsReal(total) ? "+=" : e.Pick("+=", "+=", "-=", "^=", "|=", "&=", "*="))} {Value(total, 2)};",
            2 => $"total = Math.{e.Pick("Min", "Max")}(total, {Value(total, 1)});",
            3 => $"if ({Condition(1)}) {e.Pick("total++;", "at = i;", $"{element} = {value};")}",
            4 => $"{e.Pick("x", "z")}[{e.Pick("at++", "(at += 1) - 1", "0")}] = ({first}){Value(Promoted(first), 1)};",
            _ => $"{element} {e.Pick("=", "=", "=", "+=")} {value};",
        };
    }

    private (string Type, string Name) Element()
    {
        string span = e.Pick("x", "y", "z");
        return (
            span == "y" ? second : first,
            $"{span}[{(e.OneIn(3) ? e.Pick("i + 1", "i - 1", "i + 2", "i + (m & 1)", "2") : "i")}]"
        );
    }

    private string Condition(int depth)
    {
        string type = Promoted(e.Pick(first, first, second, e.OneIn(2) ? "uint" : first));
        string comparison =
            $"({Value(type, depth)} {e.Pick("<", "<=", ">", ">=", "==", "!=")} {Operand(type, depth - 1)})";
        return e.OneIn(6) ? $"({comparison} {e.Pick("&", "|", "&&")} {Condition(0)})" : comparison;
    }

    private string Operand(string type, int depth) =>
        e.OneIn(2) ? Value(type, depth)
        : e.OneIn(3) ? e.Constant(type)
        : $"({type}){e.Pick(1, 2, 3, 5, 77, 127, 128, 150, 255, 256, 32767)}";

    private string Value(string type, int depth)
    {
        string Any() => Value(type, depth - 1);
        string body = (depth <= 0 ? -1 : random.Next(16)) switch
        {
            -1 => e.OneIn(6) ? e.Pick("i", "p", "q", "(byte)q", "n") : Element().Name,
            0 or 1 => $"Math.{e.Pick("Min", "Max")}({Any()}, {Operand(type, depth - 1)})",
            2 => $"{Condition(depth - 1)} ? {Any()} : {Operand(type, depth - 1)}",
            3 => $"({e.Pick(Types)}){Any()}",
            4 => $"Math.Clamp({Any()}, ({type})0, ({type}){e.Pick(1, 100, 255, 65535)})",
            5 or 6 => $"{Any()} {e.Pick("/", "/", "/", "%")} {e.Pick(2, 3, 4, 7, 9, 16, 255, 1000)}",
            7 or 8 when Expressions.IsReal(type) =>
                $"{e.Pick("-", $"{type}.Sqrt", $"{type}.Abs", $"{type}.Floor", $"{type}.Round")}({Any()})",
            7 or 8 =>
                $"{Any()} {e.Pick("<<", ">>", ">>", ">>>")} {e.Pick("1", "2", "4", "7", "8", "9", "15", "16", "31", "33", "n")}",
            9 or 10 when !Expressions.IsReal(type) => e.OneIn(6)
                ? $"{type}.RotateLeft({Any()}, {random.Next(40)})"
                : $"{Any()} {e.Pick("&", "|", "^")} {Operand(type, depth - 1)}",
            _ => $"{Any()} {e.Pick("+", "+", "-", "*")} {Operand(type, depth - 1)}",
        };
        return $"(({type})({body}))";
    }
}

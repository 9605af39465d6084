namespace Treadle.Compiler.Tests.Generator;

/// <summary>
/// Random C# expressions. None is a C# constant, which Roslyn would fold or reject, and none exposes the bits of a NaN.
/// Constants reach the compiler as operands and through variables.
/// </summary>
internal sealed class Expressions(Random random)
{
    public static readonly string[] Numbers =
    [
        "int",
        "int",
        "int",
        "uint",
        "long",
        "ulong",
        "byte",
        "sbyte",
        "short",
        "ushort",
        "char",
        "float",
        "float",
        "double",
    ];

    private static readonly long[] Edges =
    [
        0,
        1,
        1,
        2,
        3,
        4,
        5,
        7,
        8,
        10,
        15,
        16,
        24,
        31,
        32,
        33,
        63,
        64,
        100,
        127,
        128,
        255,
        256,
        32767,
        32768,
        65535,
        65536,
        -1,
        -1,
        -2,
        -8,
        -128,
        -129,
        -32768,
        int.MaxValue,
        int.MaxValue - 1,
        int.MinValue,
        int.MinValue + 1,
        uint.MaxValue,
        1L << 32,
        (1L << 53) + 1,
        long.MaxValue,
        long.MinValue,
        0x5DEECE66D,
    ];

    private static readonly string[] Reals =
    [
        "0.0",
        "-0.0",
        "1.0",
        "-1.0",
        "0.5",
        "2.0",
        "0.1",
        "3.75",
        "255.5",
        "1e10",
        "-3e9",
        "1e-42",
        "1e38",
        "4294967296.0",
        "double.NaN",
        "double.PositiveInfinity",
    ];

    /// <summary>What may be read and assigned.</summary>
    public List<(string Type, string Name)> Places { get; } = [];

    public List<(string Element, string Name)> Spans { get; } = [];

    /// <summary>The variables of the enclosing loops.</summary>
    public List<string> Counters { get; } = [];

    /// <summary>The element type of the vectors v and w, if there are any.</summary>
    public string? Lane { get; set; }

    public static bool IsReal(string type) => type is "float" or "double";

    public T Pick<T>(params IReadOnlyList<T> items) => items[random.Next(items.Count)];

    public bool OneIn(int odds) => random.Next(odds) == 0;

    public string Constant(string type, bool nonZero = false)
    {
        long value = Pick(Edges);
        return IsReal(type)
            ? $"({type})({Pick(Reals)})"
            : $"unchecked(({type})({(nonZero && (byte)value == 0 && (value == 0 || type is not ("long" or "ulong")) ? 6 : value)}L))";
    }

    public (string Type, string Name) Place(int depth) => OneIn(3) ? Element(depth) : Pick(Places);

    public (string Type, string Name) Element(int depth)
    {
        (string element, string span) = Pick(Spans);
        string index = random.Next(16) switch
        {
            < 8 when Counters.Count > 0 => Pick(Counters)
                + Pick(
                    "",
                    "",
                    "",
                    "",
                    " + 1",
                    " - 1",
                    " + m",
                    " * 2",
                    " / 2",
                    " & 7",
                    " % 5",
                    $" + {Pick(Counters)} * 3"
                ),
            8 => Pick("m", "n", $"{span}.Length - n", "^1"),
            9 or 10 => $"{random.Next(4)}",
            11 or 12 => $"{Of("int", depth - 1)} & 3",
            _ => $"(int)({Of("uint", depth - 1)} % (uint){span}.Length)",
        };
        return (element, $"{span}[{index}]");
    }

    public string Of(string type, int depth)
    {
        if (depth <= 0)
        {
            var same = Places.FindAll(place => place.Type == type);
            return Counters.Count > 0 && OneIn(3) ? $"({type}){Pick(Counters)}"
                : same.Count > 0 && !OneIn(4) ? Pick(same).Name
                : $"({type}){Pick(Places).Name}";
        }

        string Any() => Of(type, depth - 1 - random.Next(2));
        string Operand() => OneIn(2) ? Constant(type) : Any();
        string Either(string op) => OneIn(4) ? $"{Operand()} {op} {Any()}" : $"{Any()} {op} {Operand()}";
        string body = random.Next(20) switch
        {
            < 4 => Either(Pick("+", "-", "*")),
            4 => Of(Pick(Numbers), depth - 1),
            5 => $"{Condition(depth - 1)} ? {Any()} : {Operand()}",
            6 or 7 => Element(depth).Name,
            8 =>
                $"{Any()} {Pick("/", "%")} {(OneIn(5) ? Any() : OneIn(3) && !IsReal(type) ? $"({type})({Any()} | 1)" : Constant(type, nonZero: true))}",
            9 when type != "char" => $"Math.{Pick("Min", "Max")}({Any()}, {Operand()})",
            10 when OneIn(3) => OneIn(2)
                ? $"checked(({type})({Either(Pick("+", "-", "*"))}))"
                : $"checked(({type})Same({Of(Pick(Numbers), depth - 1)}))",
            11 when Lane is not null => OneIn(3)
                ? $"Vector128.Sum({Vector(depth - 1)})"
                : $"{Vector(depth - 1)}[{(OneIn(3) ? "n & 1" : random.Next(2))}]",
            12 when OneIn(2) => Pick(Places).Name + Pick("++", "--"),
            _ when IsReal(type) => OneIn(2)
                ? Either(Pick("+", "-", "*", "/"))
                : Pick("-", "Math.Sqrt", $"{type}.Abs", $"{type}.Floor", $"{type}.Round", $"{type}.Truncate")
                    + $"({Any()})",
            13 or 14 =>
                $"{Any()} {Pick("<<", ">>", ">>>")} {(OneIn(3) ? Of("int", depth - 1) : (int)Pick(Edges) % 70)}",
            15 => Pick("~", type == "ulong" ? "~" : "-") + $"({Any()})",
            16 when type != "char" => OneIn(2)
                ? $"{type}.{Pick("PopCount", "LeadingZeroCount", "TrailingZeroCount")}({Any()})"
                : $"{type}.RotateLeft({Any()}, {Of("int", 0)})",
            _ => Either(Pick("&", "|", "^")),
        };
        return $"(({type})({body}))";
    }

    public string Condition(int depth)
    {
        string type = OneIn(2) ? Pick(Places).Type : "int",
            comparison = Pick("<", "<=", ">", ">=", "==", "!=");
        return random.Next(12) switch
        {
            < 2 when depth > 0 =>
                $"({Condition(depth - 1)} {Pick("&&", "||", "&&", "||", "&", "|", "^")} {Condition(depth - 1)})",
            2 when depth > 0 => $"!{Condition(depth - 1)}",
            3 => $"({Pick("", "(uint)")}{Of("int", 0)} {comparison} {Pick("", "(uint)")}{Pick(Spans).Name}.Length)",
            4 when Lane is not null =>
                $"Vector128.{Pick("Equals", "LessThan", "GreaterThanOrEqual")}{Pick("Any", "All")}({Vector(depth - 1)}, {Vector(0)})",
            _ => $"({Of(type, depth)} {comparison} {(OneIn(2) ? Constant(type) : Of(type, depth - 1))})",
        };
    }

    public string Vector(int depth)
    {
        string lane = Lane!;
        string Any() => Vector(depth - 1);
        string index = lane switch
        {
            "float" => "int",
            "double" => "long",
            _ => lane,
        };
        return depth <= 0
            ? Pick("v", "w")
            : random.Next(10) switch
            {
                0 => $"Vector128.Create({(OneIn(2) ? Constant(lane) : Of(lane, depth - 1))})",
                1 => $"{Any()}.WithElement({(OneIn(3) ? "m & 1" : random.Next(2))}, {Of(lane, depth - 1)})",
                2 => $"Vector128.{Pick("Min", "Max")}({Any()}, {Any()})",
                3 =>
                    $"Vector128.ConditionalSelect(Vector128.{Pick("Equals", "LessThan", "GreaterThanOrEqual")}({Any()}, {Vector(0)}), {Any()}, {Vector(0)})",
                4 =>
                    $"Vector128.Shuffle({Any()}, Vector128.CreateSequence(({index}){random.Next(4)}, ({index}){random.Next(3)}))",
                5 => $"Vector128.{Pick("Abs", "Negate")}({Any()})",
                6 when !IsReal(lane) => $"({Any()} {Pick("<<", ">>", ">>>")} {Of("int", 0)})",
                7 => $"({Any()} {(IsReal(lane) ? "/" : Pick("&", "|", "^"))} {Any()})",
                _ => $"({Any()} {Pick("+", "-", "*")} {Any()})",
            };
    }

    /// <summary>The kind of expression that a vectoriser takes on: neighbouring elements, the counter and fixed values.</summary>
    public string ElementWise(string type, string counter, int depth)
    {
        string Any() => ElementWise(type, counter, depth - 1);
        var same = Spans.FindAll(span => span.Element == type);
        string body = (depth <= 0 ? random.Next(6) : random.Next(2, 18)) switch
        {
            < 4 =>
                $"{Pick(same.Count == 0 || OneIn(6) ? Spans : same).Name}[{counter}{Pick("", "", "", "", " + 1", " - 1", " + m")}]",
            4 => OneIn(3) ? counter : Pick(Places).Name,
            5 =>
                $"({type}){Pick(same.Count == 0 ? Spans : same).Name}[{counter}] {Pick("+", "*", "-")} {Constant(type)}",
            6 => $"Math.{Pick("Min", "Max")}({Any()}, {(OneIn(2) ? Constant(type) : Any())})",
            7 => $"{Any()} {Pick("<", ">=", "==", "!=")} {Any()} ? {Any()} : {Constant(type)}",
            8 => ElementWise(Pick("int", "float", "byte", "uint", "double"), counter, depth - 1),
            9 or 10 when IsReal(type) => OneIn(2)
                ? $"{Any()} / {Any()}"
                : $"{Pick("-", $"{type}.Sqrt", $"{type}.Abs", $"{type}.Floor")}({Any()})",
            9 or 10 => OneIn(4)
                ? $"({Any()} + {Any()}) / {Pick(2, 3, 4)}"
                : $"({Any()}{(OneIn(2) ? $" + {Any()}" : "")}) {Pick("<<", ">>", ">>>")} {Pick("1", "3", "8", "9", "17", "n")}",
            11 or 12 when !IsReal(type) => $"{Any()} {Pick("&", "|", "^")} {Any()}",
            _ => $"{Any()} {Pick("+", "-", "*")} {Any()}",
        };
        return $"(({type})({body}))";
    }
}

namespace Treadle.Compiler.Tests.Generator;

/// <summary>A C# program that depends on its seed alone. Its spans and references overlap in ways that only show at run time.</summary>
internal static class RandomProgram
{
    /// <summary>What all programs use.</summary>
    public const string Prelude = """
        global using static Common;

        public record struct Inner(short Small, float Real);

        public struct State
        {
            public byte Tag;
            public Inner Inner;
            public long Wide;
            public int Count;
            public readonly State With(int count) => this with { Count = count, Tag = (byte)(Tag + 1) };
            public void Stir(ref int other) { Count += other; other ^= Tag; Wide = Wide * 3 + Count; }
            [MethodImpl(MethodImplOptions.NoInlining)] public void StirApart(ref int other) => Stir(ref other);
            public static State operator +(State x, in State y) { x.Wide += y.Count; x.Inner.Real -= y.Inner.Real; return x; }
        }

        [StructLayout(LayoutKind.Explicit)]
        public struct Union
        {
            [FieldOffset(0)] public ulong Whole;
            [FieldOffset(1)] public sbyte Second;
            [FieldOffset(3)] public ushort Across;
            [FieldOffset(4)] public int High;
        }

        [InlineArray(4)]
        public struct Table { int item; }

        public static class Common
        {
            public static T Same<T>(T value) => value;
            public static void Swap(ref int x, ref int y) => (x, y) = (y, x);
        }

        """;

    private const string Parameters =
        "int a, long b, double c, int n, int m, Span<int> xs, Span<float> fs, byte[] bs, double[] ds, ref State o";

    public static string Write(int seed)
    {
        var random = new Random(seed);
        if (seed % 3 == 0)
        {
            return $"public static class Seed{seed}Kernels\n{{\npublic {RandomLoop.Method(random)}\n}}\n";
        }

        string[] helpers = random.Next(6) == 0 ? ["Helper"] : [];
        string helper =
            helpers.Length == 0
                ? ""
                : (random.Next(2) == 0 ? "[MethodImpl(MethodImplOptions.NoInlining)] " : "")
                    + Method(random, "Helper", []);
        return $"public static class Seed{seed}Kernels\n{{\npublic {Method(random, "Run", helpers)}\n{helper}\n}}\n";
    }

    private static string Method(Random random, string name, string[] helpers)
    {
        var e = new Expressions(random);
        e.Places.AddRange([("int", "a"), ("long", "b"), ("double", "c")]);
        e.Spans.AddRange([
            ("int", "xs"),
            ("int", "ys"),
            ("float", "fs"),
            ("float", "gs"),
            ("byte", "bs"),
            ("double", "ds"),
        ]);
        List<(string Type, string Name)> locals =
        [
            .. Enumerable.Range(0, 3).Select(i => (e.Pick(Expressions.Numbers), $"x{i}")),
        ];
        string declarations = string.Concat(
            locals.Select(local =>
                $"{local.Type} {local.Name} = {(e.OneIn(2) ? e.Constant(local.Type) : e.Of(local.Type, 0))};\n"
            )
        );
        e.Places.AddRange([.. locals, .. locals]);
        (string, string)[] fields =
        [
            ("byte", "s.Tag"),
            ("long", "s.Wide"),
            ("int", "s.Count"),
            ("int", "o.Count"),
            ("long", "o.Wide"),
            ("ulong", "u.Whole"),
            ("sbyte", "u.Second"),
            ("ushort", "u.Across"),
            ("int", "r"),
        ];
        e.Places.AddRange(fields.Where(_ => e.OneIn(3)));
        if (e.OneIn(3))
        {
            string overlaid = e.Pick("byte", "short", "ushort", "long", "uint");
            declarations +=
                $"Span<{overlaid}> zs = MemoryMarshal.Cast<{e.Pick($"int, {overlaid}>(xs", $"byte, {overlaid}>(bs.AsSpan()")});\n";
            e.Spans.Add((overlaid, "zs"));
        }

        List<(string Type, string Name)> results =
        [
            .. locals,
            ("(long, int)", "(b + (long)u.Whole, a + r + (ys.IsEmpty ? 0 : ys[0] ^ ys[^1]))"),
            ("State", "s"),
            ("double", "c"),
        ];
        if (e.OneIn(4))
        {
            string lane = e.Lane = e.Pick("int", "float", "float", "byte", "short", "ulong", "double");
            declarations +=
                $"Vector128<{lane}> v = Vector128.CreateSequence(({lane})a, ({lane})c), w = Vector128.Create({e.Of(lane, 0)});\n";
            results.Add(($"Vector128<{lane}>", "v - w"));
        }

        bool isHelper = name == "Helper";
        string label = $"done{name}";
        var statements = new Statements(random, e, helpers, e.OneIn(2) && isHelper ? "return a;" : $"goto {label};");
        return $$"""
            static {{(
                isHelper ? "long" : $"({string.Join(", ", results.Select(result => result.Type))})"
            )}} {{name}}({{Parameters}})
            {
            int fuel = 24;
            State s = {{e.Pick("o", "default")}};
            Union u = default;
            scoped ref int r = ref {{e.Pick("a", "o.Count", "s.Count")}};
            scoped Span<int> ys = {{e.Pick(
                "xs",
                "xs[(xs.Length / 16)..]",
                "xs[(xs.Length / 8)..]",
                "stackalloc int[4]",
                "stackalloc int[24]",
                "new int[n + 22]"
            )}};
            Span<float> gs = {{e.Pick("fs", "fs[(fs.Length / 16)..]", "fs[(fs.Length / 8)..]")}};
            {{declarations}}{{string.Join(
                '\n',
                Enumerable.Range(0, random.Next(1, isHelper ? 3 : 4)).Select(_ =>
                    statements.Any(isHelper ? 1 : Math.Max(1, random.Next(1, 11) / 3))
                )
            )}}
            {{label}}: return {{(
                isHelper ? "b + a + (long)x0" : $"({string.Join(", ", results.Select(result => result.Name))})"
            )}};
            }
            """;
    }
}

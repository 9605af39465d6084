using System.Globalization;

namespace Treadle.Compiler.Ir;

/// <summary>A WebAssembly instruction, by its name in the specification.</summary>
/// <param name="Prefix">0 for the one-byte opcodes.</param>
internal sealed record Instruction(string Name, byte Prefix, int Opcode)
{
    // Each run starts at a hexadecimal opcode. "name." sets the prefix of the names that follow, and "-" skips an
    // opcode.
    private const string Comparisons = "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u";
    private const string FloatComparisons = "eq ne lt gt le ge";
    private const string Integer =
        "clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr";
    private const string Float = "abs neg ceil floor trunc nearest sqrt add sub mul div min max copysign";
    private const string Conversions = "convert_i32_s convert_i32_u convert_i64_s convert_i64_u";
    private const string Saturations = "trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u";
    private const string Shifts = "shl shr_s shr_u";
    private const string Sums = "add add_sat_s add_sat_u sub sub_sat_s sub_sat_u";
    private const string Extremes = "min_s min_u max_s max_u";
    private const string VectorFloat = "abs neg - sqrt add sub mul div min max pmin pmax";

    private static readonly Dictionary<string, Instruction> Table = new[]
    {
        Run(0, 0x28, "i32. load i64. load f32. load f64. load i32. load8_s load8_u load16_s load16_u"),
        Run(0, 0x36, "i32. store i64. store f32. store f64. store i32. store8 store16"),
        Run(0, 0x45, $"i32. eqz {Comparisons} i64. eqz {Comparisons} f32. {FloatComparisons} f64. {FloatComparisons}"),
        Run(0, 0x67, $"i32. {Integer} i64. {Integer} f32. {Float} f64. {Float} i32. wrap_i64"),
        Run(
            0,
            0xAC,
            $"i64. extend_i32_s extend_i32_u - - - - f32. {Conversions} demote_f64 f64. {Conversions} promote_f32"
        ),
        Run(
            0,
            0xBC,
            "i32. reinterpret_f32 i64. reinterpret_f64 f32. reinterpret_i32 f64. reinterpret_i64 i32. extend8_s extend16_s"
        ),
        Run(0xFC, 0x00, $"i32. {Saturations} i64. {Saturations} - - memory. copy fill"),
        Run(0xFD, 0x00, "v128. load load8x8_s load8x8_u load16x4_s load16x4_u load32x2_s load32x2_u"),
        Run(0xFD, 0x07, "v128. load8_splat load16_splat load32_splat load64_splat store const"),
        Run(
            0xFD,
            0x0D,
            "i8x16. shuffle swizzle splat i16x8. splat i32x4. splat i64x2. splat f32x4. splat f64x2. splat"
        ),
        Run(
            0xFD,
            0x15,
            "i8x16. extract_lane_s extract_lane_u replace_lane i16x8. extract_lane_s extract_lane_u replace_lane"
        ),
        Run(0xFD, 0x1B, "i32x4. extract_lane replace_lane i64x2. extract_lane replace_lane"),
        Run(0xFD, 0x1F, "f32x4. extract_lane replace_lane f64x2. extract_lane replace_lane"),
        Run(
            0xFD,
            0x23,
            $"i8x16. {Comparisons} i16x8. {Comparisons} i32x4. {Comparisons} f32x4. {FloatComparisons} f64x2. {FloatComparisons}"
        ),
        Run(0xFD, 0x4D, "v128. not and andnot or xor bitselect any_true"),
        Run(0xFD, 0x5C, "v128. load32_zero load64_zero f32x4. demote_f64x2_zero f64x2. promote_low_f32x4"),
        Run(
            0xFD,
            0x60,
            "i8x16. abs neg popcnt all_true bitmask narrow_i16x8_s narrow_i16x8_u f32x4. ceil floor trunc nearest"
        ),
        Run(0xFD, 0x6B, $"i8x16. {Shifts} {Sums} f64x2. ceil floor i8x16. {Extremes} f64x2. trunc i8x16. avgr_u"),
        Run(
            0xFD,
            0x7C,
            "i16x8. extadd_pairwise_i8x16_s extadd_pairwise_i8x16_u i32x4. extadd_pairwise_i16x8_s extadd_pairwise_i16x8_u"
        ),
        Run(
            0xFD,
            0x80,
            $"i16x8. abs neg q15mulr_sat_s all_true bitmask narrow_i32x4_s narrow_i32x4_u {Halves("extend", "i8x16")} {Shifts} {Sums}"
        ),
        Run(0xFD, 0x94, $"f64x2. nearest i16x8. mul {Extremes} - avgr_u {Halves("extmul", "i8x16")}"),
        Run(
            0xFD,
            0xA0,
            $"i32x4. abs neg - all_true bitmask - - {Halves("extend", "i16x8")} {Shifts} add - - sub - - - mul {Extremes}"
        ),
        Run(0xFD, 0xBA, $"i32x4. dot_i16x8_s - {Halves("extmul", "i16x8")}"),
        Run(
            0xFD,
            0xC0,
            $"i64x2. abs neg - all_true bitmask - - {Halves("extend", "i32x4")} {Shifts} add - - sub - - - mul"
        ),
        Run(
            0xFD,
            0xD6,
            $"i64x2. eq ne lt_s gt_s le_s ge_s {Halves("extmul", "i32x4")} f32x4. {VectorFloat} f64x2. {VectorFloat}"
        ),
        Run(0xFD, 0xF8, "i32x4. trunc_sat_f32x4_s trunc_sat_f32x4_u f32x4. convert_i32x4_s convert_i32x4_u"),
        Run(
            0xFD,
            0xFC,
            "i32x4. trunc_sat_f64x2_s_zero trunc_sat_f64x2_u_zero f64x2. convert_low_i32x4_s convert_low_i32x4_u"
        ),
        Run(0xFE, 0x03, "atomic. fence"),
        Run(
            0xFE,
            0x10,
            "i32.atomic. load i64.atomic. load i32.atomic. load8_u load16_u - - - store i64.atomic. store i32.atomic. store8 store16"
        ),
        Run(
            0xFE,
            0x1E,
            string.Join(
                ' ',
                "add sub and or xor xchg cmpxchg"
                    .Split(' ')
                    .Select(op =>
                        $"i32.atomic. rmw.{op} i64.atomic. rmw.{op} i32.atomic. rmw8.{op}_u rmw16.{op}_u - - -"
                    )
            )
        ),
    }
        .SelectMany(run => run)
        .ToDictionary(instruction => instruction.Name);

    public WasmType Result { get; } = ResultOf(Name);

    public static Instruction Named(string name) => Table[name];

    public static Instruction? Find(string name) => Table.GetValueOrDefault(name);

    /// <summary>
    /// The one name among <c>name</c>, <c>name_s</c> and <c>name_u</c> that exists for this signedness.
    /// </summary>
    public static Instruction? Find(string name, bool signed) => Find(name) ?? Find(name + (signed ? "_s" : "_u"));

    /// <summary>The instruction behind an arithmetic or comparison node with operands of this type.</summary>
    public static Instruction Of(Op op, WasmType type) => Find($"{type.Name()}.{Stem(op)}", signed: !IsUnsigned(op))!;

    public static string Stem(Op op) => op.ToString().TrimEnd('U').ToLowerInvariant();

    public static bool IsUnsigned(Op op) => op is Op.DivU or Op.RemU or Op.ShrU or Op.LtU or Op.LeU;

    public override string ToString() => Name;

    private static string Halves(string op, string shape) =>
        $"{op}_low_{shape}_s {op}_high_{shape}_s {op}_low_{shape}_u {op}_high_{shape}_u";

    private static IEnumerable<Instruction> Run(byte prefix, int opcode, string names)
    {
        string group = "";
        foreach (string name in names.Split(' '))
        {
            if (name.EndsWith('.'))
            {
                group = name;
                continue;
            }

            if (name != "-")
            {
                yield return new(group + name, prefix, opcode);
            }

            opcode++;
        }
    }

    private static WasmType ResultOf(string name)
    {
        string[] parts = name.Split('.');
        return parts[^1] is "all_true" or "any_true" or "bitmask" ? WasmType.I32
            : parts[0] is "memory" or "atomic" || parts[^1].StartsWith("store", StringComparison.Ordinal)
                ? WasmType.Void
            : parts[0].Length == 3 ? Enum.Parse<WasmType>(parts[0].ToUpper(CultureInfo.InvariantCulture))
            : WasmType.V128;
    }
}

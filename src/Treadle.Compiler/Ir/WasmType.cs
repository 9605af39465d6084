namespace Treadle.Compiler.Ir;

/// <summary>The type of a value. Addresses are <see cref="I32"/>.</summary>
internal enum WasmType
{
    Void,
    I32,
    I64,
    F32,
    F64,
    V128,
}

/// <summary>How a value is held in memory, or in a lane of a vector.</summary>
internal enum Scalar
{
    I8,
    U8,
    I16,
    U16,
    I32,
    I64,
    F32,
    F64,
    V128,
}

internal static class TypeFacts
{
    public static bool IsFloat(this WasmType type) => type is WasmType.F32 or WasmType.F64;

    public static bool IsInteger(this WasmType type) => type is WasmType.I32 or WasmType.I64;

    public static int Bits(this WasmType type) => type.ToScalar().Size() * 8;

    public static string Name(this WasmType type) => type.ToString().ToLowerInvariant();

    public static Scalar ToScalar(this WasmType type) => Scalar.I32 + (type - WasmType.I32);

    public static WasmType ToType(this Scalar scalar) =>
        scalar <= Scalar.I32 ? WasmType.I32 : WasmType.I32 + (scalar - Scalar.I32);

    public static int Size(this Scalar scalar) =>
        scalar switch
        {
            Scalar.I8 or Scalar.U8 => 1,
            Scalar.I16 or Scalar.U16 => 2,
            Scalar.I32 or Scalar.F32 => 4,
            Scalar.I64 or Scalar.F64 => 8,
            _ => 16,
        };

    /// <summary>The widest integer or vector of at most this many bytes.</summary>
    public static Scalar Covering(int bytes) =>
        bytes switch
        {
            >= 16 => Scalar.V128,
            >= 8 => Scalar.I64,
            >= 4 => Scalar.I32,
            >= 2 => Scalar.U16,
            _ => Scalar.U8,
        };

    /// <summary>The prefix of the SIMD instructions with lanes of this kind, such as <c>f32x4</c>.</summary>
    public static string Shape(this Scalar lane) =>
        $"{(lane.ToType().IsFloat() ? 'f' : 'i')}{lane.Size() * 8}x{16 / lane.Size()}";
}

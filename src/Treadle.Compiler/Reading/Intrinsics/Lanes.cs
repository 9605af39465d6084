using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>
/// SIMD on vectors of one element type. Each method gives null where WebAssembly has no instruction for it.
/// </summary>
internal sealed class Lanes(Values values, ClrType element)
{
    private readonly Builder b = values.B;

    public ClrType Element { get; } = element;

    public Scalar Lane => Element.Scalar;

    public int Count => 16 / Element.Size;

    public bool IsFloat => Lane.ToType().IsFloat();

    public bool IsSigned => !Element.IsUnsigned;

    /// <summary>The integer lanes of the same size.</summary>
    public string IntegerShape => TypeFacts.Covering(Element.Size).Shape();

    /// <summary>The element type of a <c>Vector128&lt;T&gt;</c> or a <c>Vector&lt;T&gt;</c>.</summary>
    public static ClrType? ElementOf(ClrType type) =>
        type.FullName is "System.Runtime.Intrinsics.Vector128`1" or "System.Numerics.Vector`1"
        && IsSupported(type.Arguments[0])
            ? type.Arguments[0]
            : null;

    public static bool IsSupported(ClrType element) =>
        element is { Kind: TypeKind.Primitive, IsEnum: false, FullName: not ("System.Boolean" or "System.Char") };

    /// <summary>A letter for each parameter: v for a vector, s for a number, p for an address.</summary>
    public static string Signature(ClrMethod method) =>
        string.Concat(
            method.Parameters.Select(type =>
                ElementOf(type) is not null ? 'v'
                : type.Kind == TypeKind.Primitive ? 's'
                : type.Kind is TypeKind.ByRef or TypeKind.Pointer ? 'p'
                : '?'
            )
        );

    public Node? Apply(string name, params Node[] args) =>
        Instruction.Find($"{Lane.Shape()}.{name}", IsSigned) is { } found ? b.Wasm(found, args) : null;

    public Node Splat(Node value) => b.Splat(Lane, value);

    public Node Create(IReadOnlyList<Node> lanes) =>
        Enumerable.Range(1, Count - 1).Aggregate(Splat(lanes[0]), (vector, i) => b.Replace(Lane, vector, i, lanes[i]));

    /// <param name="name">eq, ne, lt, le, gt or ge.</param>
    public Node Compare(string name, Node x, Node y)
    {
        if (Apply(name, x, y) is { } direct)
        {
            return direct;
        }

        // Unsigned 64-bit lanes compare like signed ones with the top bit flipped.
        Node Flip(Node vector) => b.Wasm("v128.xor", vector, Splat(b.Long(long.MinValue)));
        return b.Wasm($"i64x2.{name}_s", Flip(x), Flip(y));
    }

    public Node Extreme(string name, Node x, Node y) =>
        Apply(name, x, y) ?? b.Wasm("v128.bitselect", x, y, Compare(name == "min" ? "lt" : "gt", x, y));

    public Node? Multiply(Node x, Node y) =>
        Element.Size > 1
            ? Apply("mul", x, y)
            : b.Shuffle(
                Scalar.U8,
                b.Wasm("i16x8.extmul_low_i8x16_u", x, y),
                b.Wasm("i16x8.extmul_high_i8x16_u", x, y),
                i => 2 * i
            );

    public Node Shift(string name, Node vector, Node count) => b.Wasm($"{IntegerShape}.{name}", vector, count);

    public Node All(Node mask) => b.Wasm($"{IntegerShape}.all_true", mask);

    public Node? Widen(string half, Node vector) =>
        Lane == Scalar.F32
            ? b.Wasm(
                "f64x2.promote_low_f32x4",
                half == "low" ? vector : b.Shuffle(Lane, vector, vector, i => (i + 2) % 4)
            )
            : Widening("extend_" + half, vector);

    /// <summary>An instruction whose result has lanes twice as wide.</summary>
    public Node? Widening(string name, params Node[] args) =>
        Instruction.Find($"{TypeFacts.Covering(2 * Element.Size).Shape()}.{name}_{Lane.Shape()}", IsSigned) is { } found
            ? b.Wasm(found, args)
            : null;

    public Node Narrow(Node lower, Node upper) =>
        Lane == Scalar.F64
            ? b.Shuffle(
                Scalar.I64,
                b.Wasm("f32x4.demote_f64x2_zero", lower),
                b.Wasm("f32x4.demote_f64x2_zero", upper),
                i => 2 * i
            )
            : b.Shuffle(TypeFacts.Covering(Element.Size / 2), lower, upper, i => 2 * i);

    /// <summary>In pairs, which is the order that decides a floating-point sum in .NET.</summary>
    public Node Sum(Node vector)
    {
        Node Part(int start, int count) =>
            count == 1
                ? b.Extract(Lane, vector, start)
                : b.Add(Part(start, count / 2), Part(start + (count / 2), count / 2));
        return b.Narrow(Lane, Part(0, Count));
    }

    /// <summary>
    /// Picks lanes by index, with zero for an index out of range. Constant indices fold to one shuffle.
    /// </summary>
    public Node Shuffle(Node vector, Node indices)
    {
        int size = Element.Size;
        Scalar index = TypeFacts.Covering(size);
        Node bytes = indices;
        for (int i = 0; size > 1 && i < Count; i++)
        {
            Node from = b.Extract(index, indices, i);
            long ones =
                size == 8 ? 0x0101010101010101
                : size == 4 ? 0x01010101
                : 0x0101;
            Node picked = b.Add(b.Binary(Op.Mul, from, ones * size), 0x0706050403020100);
            bytes = b.Replace(index, bytes, i, b.Select(b.Binary(Op.LtU, from, Count), picked, b.Const(from.Type, -1)));
        }

        return b.Wasm("i8x16.swizzle", vector, bytes);
    }

    // Through a slot: it turns back into a lane instruction once the index is known to be a constant.
    public Node Get(Node vector, Node index) =>
        index is { IsConst: true, Value: >= 0 } && index.Value < Count
            ? b.Extract(Lane, vector, index.Value)
            : b.Load(Lane, LaneAddress(vector, index).Lane);

    public Node With(Node vector, Node index, Node value)
    {
        (Node slot, Node lane) = LaneAddress(vector, index);
        b.Store(new(Lane), lane, 0, value);
        return b.Load(Scalar.V128, slot);
    }

    private (Node Slot, Node Lane) LaneAddress(Node vector, Node index)
    {
        Node slot = b.Function.NewSlot(16);
        b.Check(b.Binary(Op.LeU, b.Int(Count), index), FaultCode.ArgumentOutOfRange);
        b.Store(slot, vector);
        return (slot, values.Offset(slot, index, Element.Size));
    }
}

using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>
/// Some bytes of a slot that become one variable. Where accesses overlap, the smaller are bits or lanes of the larger.
/// </summary>
internal sealed class SlotPiece(int offset, int size, Scalar form)
{
    public WasmType Type => form.ToType();

    /// <summary>The value at the point that renaming has reached. Null is zero.</summary>
    public Node? Current { get; set; }

    public List<Block> Writers { get; } = [];

    /// <summary>Whether some block reads it before writing it.</summary>
    public bool CrossesBlocks { get; private set; }

    private int Offset => offset;

    /// <returns>Null if accesses overlap in a way that no variable can hold.</returns>
    public static List<SlotPiece>? Partition(List<Node> accesses)
    {
        static long End(Node access) => access.Value + access.Access.Scalar.Size();
        List<Node> sorted = [.. accesses.OrderBy(access => access.Value)];
        var pieces = new List<SlotPiece>();
        for (int first = 0, next; first < sorted.Count; first = next)
        {
            long start = sorted[first].Value,
                end = End(sorted[first]);
            for (next = first + 1; next < sorted.Count && sorted[next].Value < end; next++)
            {
                end = Math.Max(end, End(sorted[next]));
            }

            List<Node> group = sorted[first..next];
            int size = (int)(end - start);
            if (
                size > 16
                || (size > 8 && group.Exists(access => (access.Value - start) % access.Access.Scalar.Size() != 0))
            )
            {
                return null;
            }

            bool alike = group.TrueForAll(access => access.Access.Scalar.Size() == size);
            Scalar form =
                alike ? (group.Find(access => access.Op == Op.Load) ?? group[0]).Access.Scalar
                : size > 8 ? Scalar.V128
                : size > 4 ? Scalar.I64
                : Scalar.I32;
            pieces.Add(new((int)start, size, form));
        }

        return pieces;
    }

    public static SlotPiece At(List<SlotPiece> pieces, Node access) =>
        pieces.FindLast(piece => piece.Offset <= access.Value)!;

    /// <summary>Takes in the accesses, block by block and in order.</summary>
    public void Note(Node access)
    {
        bool written = Writers is [.., var last] && last == access.Block;
        CrossesBlocks |=
            !written && (access.Op == Op.Load || (access.Op == Op.Store && access.Access.Scalar.Size() < size));
        if (!written && access.Op != Op.Load)
        {
            Writers.Add(access.Block!);
        }
    }

    public Node Value(Builder b) => Current?.Resolved ?? b.Zero(Type);

    public Node Read(Builder b, Node load)
    {
        Scalar scalar = load.Access.Scalar;
        long at = load.Value - offset;
        Node whole = Value(b);
        return scalar == form && scalar.Size() == size ? whole
            : form == Scalar.V128 ? b.Extract(scalar, whole, at / scalar.Size())
            : b.Narrow(
                scalar,
                b.Reinterpret(
                    load.Type,
                    scalar.Size() == form.Size() && at == 0
                        ? whole
                        : b.Resize(WasmType.I32, b.Binary(Op.ShrU, whole, 8 * at), false)
                )
            );
    }

    public Node Write(Builder b, Node store)
    {
        Scalar scalar = store.Access.Scalar;
        long at = store.Value - offset;
        Node value = store.Args[1].Resolved;
        if (scalar.Size() == size)
        {
            return b.Narrow(form, b.Reinterpret(Type, value));
        }

        if (form == Scalar.V128)
        {
            return b.Replace(scalar, Value(b), at / scalar.Size(), value);
        }

        long mask = (1L << (8 * scalar.Size())) - 1;
        Node bits = b.Resize(Type, b.Binary(Op.And, b.Reinterpret(WasmType.I32, value), mask), signed: false);
        return b.Binary(Op.Or, b.Binary(Op.And, Value(b), ~(mask << (int)(8 * at))), b.Binary(Op.Shl, bits, 8 * at));
    }
}

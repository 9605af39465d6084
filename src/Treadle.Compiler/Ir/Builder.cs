namespace Treadle.Compiler.Ir;

/// <summary>Appends nodes to a block, folding each as it is made.</summary>
internal sealed class Builder(Function function, Block block)
{
    public Function Function { get; } = function;

    public Block Block { get; set; } = block;

    /// <summary>Lets a pass answer with an earlier, equal node. Whatever it returns null for is appended.</summary>
    public Func<Node, Node?>? FindEqual { get; set; }

    public Node Emit(Node node) => Folder.Fold(node, this) ?? FindEqual?.Invoke(node) ?? Block.Append(node);

    public Node Emit(Op op, WasmType type, Node[] args, long value = 0, object? data = null) =>
        Emit(new Node(op, type, args, value, data));

    /// <param name="bits">An integer's value, or a floating-point number's bits.</param>
    public Node Const(WasmType type, long bits) =>
        Function.Leaf(Op.Const, type, type is WasmType.I32 or WasmType.F32 ? (int)bits : bits);

    public Node Int(int value) => Const(WasmType.I32, value);

    public Node Bool(bool value) => Int(value ? 1 : 0);

    public Node Long(long value) => Const(WasmType.I64, value);

    public Node Real(WasmType type, double value) =>
        Const(
            type,
            type == WasmType.F32 ? BitConverter.SingleToInt32Bits((float)value) : BitConverter.DoubleToInt64Bits(value)
        );

    public Node Vector(UInt128 bits) => Emit(Op.Vector, WasmType.V128, [], 0, bits);

    public Node Zero(WasmType type) => type == WasmType.V128 ? Vector(0) : Const(type, 0);

    public Node Binary(Op op, Node left, Node right) => Emit(op, op >= Op.Eq ? WasmType.I32 : left.Type, [left, right]);

    public Node Binary(Op op, Node left, long right) => Binary(op, left, Const(left.Type, right));

    public Node Add(Node left, Node right) => Binary(Op.Add, left, right);

    public Node Add(Node left, long right) => Binary(Op.Add, left, right);

    public Node Not(Node condition) => Binary(Op.Eq, condition, 0);

    public Node Select(Node condition, Node whenTrue, Node whenFalse) =>
        Emit(Op.Select, whenTrue.Type, [whenTrue, whenFalse, condition]);

    public Node Wasm(string name, params Node[] args) => Wasm(Instruction.Named(name), args);

    public Node Wasm(Instruction instruction, params Node[] args) =>
        Emit(Op.Wasm, instruction.Result, args, 0, instruction);

    public Node Splat(Scalar lane, Node value) => Emit(Op.Splat, WasmType.V128, [value], 0, lane);

    public Node Extract(Scalar lane, Node vector, long index) => Emit(Op.Extract, lane.ToType(), [vector], index, lane);

    public Node Replace(Scalar lane, Node vector, long index, Node value) =>
        Emit(Op.Replace, WasmType.V128, [vector, value], index, lane);

    /// <param name="source">
    /// For each lane of the result, the index of a lane of the two vectors laid end to end.
    /// </param>
    public Node Shuffle(Scalar lane, Node first, Node second, Func<int, int> source)
    {
        UInt128 bytes = 0;
        for (int i = 0, size = lane.Size(); i < 16; i++)
        {
            bytes |= (UInt128)(uint)((source(i / size) * size) + (i % size)) << (8 * i);
        }

        return Emit(Op.Shuffle, WasmType.V128, [first, second], 0, bytes);
    }

    public Node Load(Access access, Node address, long offset = 0) =>
        Emit(Op.Load, access.Scalar.ToType(), [address], offset, access);

    public Node Load(Scalar scalar, Node address, long offset = 0) => Load(new Access(scalar), address, offset);

    public void Store(Access access, Node address, long offset, Node value) =>
        Emit(Op.Store, WasmType.Void, [address, value], offset, access);

    public void Store(Node address, Node value) => Store(new Access(value.Type.ToScalar()), address, 0, value);

    public void Copy(Node to, Node from, Node bytes, Access? access = null) =>
        Emit(Op.Copy, WasmType.Void, [to, from, bytes], 0, access ?? new(Scalar.U8));

    public void Fill(Node to, Node value, Node bytes, Access? access = null) =>
        Emit(Op.Fill, WasmType.Void, [to, value, bytes], 0, access ?? new(Scalar.U8));

    public Node Address(Blob blob) => Function.Leaf(Op.Blob, WasmType.I32, 0, blob);

    public Node Symbol(object symbol) => Emit(Op.Symbol, WasmType.I32, [], 0, symbol);

    public Node GetGlobal(Global global) => Emit(Op.GetGlobal, WasmType.I32, [], 0, global);

    public void SetGlobal(Global global, Node value) => Emit(Op.SetGlobal, WasmType.Void, [value], 0, global);

    public void Check(Node fails, FaultCode fault) => Emit(Op.Check, WasmType.Void, [fails], (int)fault);

    public Node[] Call(Invocation site, Node[] args)
    {
        Node call = Emit(Op.Call, WasmType.Void, args, 0, site);
        return [.. site.Callee.Results.Select((type, i) => Emit(Op.Result, type, [call], i))];
    }

    /// <summary>Cuts an integer down to what memory of this kind would give back.</summary>
    public Node Narrow(Scalar scalar, Node value) =>
        scalar switch
        {
            Scalar.I8 => Wasm("i32.extend8_s", value),
            Scalar.I16 => Wasm("i32.extend16_s", value),
            Scalar.U8 => Binary(Op.And, value, 0xFF),
            Scalar.U16 => Binary(Op.And, value, 0xFFFF),
            _ => value,
        };

    /// <summary>Changes an integer's width.</summary>
    public Node Resize(WasmType type, Node value, bool signed) =>
        value.Type == type
            ? value
            : Wasm(
                type == WasmType.I32 ? "i32.wrap_i64"
                    : signed ? "i64.extend_i32_s"
                    : "i64.extend_i32_u",
                value
            );

    /// <summary>The same bits as another type of the same size.</summary>
    public Node Reinterpret(WasmType type, Node value) =>
        value.Type == type ? value : Wasm($"{type.Name()}.reinterpret_{value.Type.Name()}", value);
}

using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;

namespace Treadle.Compiler.Reading;

/// <summary>
/// Emits what .NET does with typed values: loading, storing, passing them to calls, and indexing arrays.
/// </summary>
internal sealed class Values(Compilation compilation, Builder builder)
{
    private static readonly Access Fixed = new(Scalar.I32, IsInvariant: true);
    private static readonly Access Length = Fixed with { IsLength = true };

    public Compilation Compilation { get; } = compilation;

    public Builder B { get; } = builder;

    public ClrTypes Types => Compilation.Types;

    /// <summary>Null in a kernel without objects.</summary>
    public ObjectModel? Objects => Compilation.Objects;

    /// <summary>The IL instruction being read.</summary>
    public Origin? Origin { get; set; }

    /// <summary>
    /// A value travels as its parts. A large one travels by address, and a large result through one more parameter.
    /// </summary>
    public static Function Declare(string name, IEnumerable<ClrType> parameters, ClrType result) =>
        new(
            name,
            [.. parameters.SelectMany(Carriers), .. result.Layout.Parts is null ? Carriers(result) : []],
            result.Layout.Parts is null ? [] : [.. Carriers(result)]
        )
        {
            StoresReferences =
                parameters.Any(LeadsToReferences) || result.Layout is { Parts: null, Holds: not Holds.Number },
            ReturnsReferences = result.Layout.Holds != Holds.Number,
            ResultKinds = [.. result.Layout.Parts?.Select(part => part.Access.Holds) ?? []],
        };

    public static IEnumerable<WasmType> Carriers(ClrType type) =>
        type.Layout.Parts?.Select(part => part.Type) ?? [WasmType.I32];

    public Node Temporary(ClrType type) => B.Function.NewSlot(type.Size);

    public Operand Load(ClrType type, Node address, int offset = 0)
    {
        // Inside a kernel an exception is only a fault code, so one that .NET made must not get in.
        if (Objects is null && address.Op != Op.Slot && type.IsException)
        {
            throw Refusals.HostException(type);
        }

        if (type.Layout.Parts is { } parts)
        {
            return new(type, Array.ConvertAll(parts, part => B.Load(part.Access, address, offset + part.Offset)));
        }

        Node copy = Temporary(type);
        B.Copy(copy, B.Add(address, offset), B.Int(type.Size), new(Scalar.U8, type.Layout.Holds));
        return new(type, copy);
    }

    public void Store(ClrType type, Node address, Operand value, int offset = 0)
    {
        Node[] nodes = Coerce(type, value);
        if (type.Layout.Parts is not { } parts)
        {
            B.Copy(B.Add(address, offset), nodes[0], B.Int(type.Size), Traced(new(Scalar.U8, type.Layout.Holds)));
            return;
        }

        for (int i = 0; i < parts.Length; i++)
        {
            B.Store(Traced(parts[i].Access), address, offset + parts[i].Offset, nodes[i]);
        }
    }

    public void Clear(ClrType type, Node address)
    {
        if (address.Op == Op.Slot || type.Layout.Parts is not { } parts)
        {
            B.Fill(address, B.Int(0), B.Int(type.Size), Traced(new(Scalar.U8, type.Layout.Holds)));
        }
        else
        {
            Store(type, address, new(type, Array.ConvertAll(parts, part => B.Zero(part.Type))));
        }
    }

    /// <summary>Puts a value in memory. The slot usually melts away again.</summary>
    public Node Spill(ClrType type, Operand value)
    {
        Node slot = Temporary(type);
        Store(type, slot, value);
        return slot;
    }

    /// <summary>Applies the conversions that IL leaves implicit.</summary>
    public Node[] Coerce(ClrType type, Operand value) =>
        type.Kind == TypeKind.Struct ? value.Parts : [Coerce(type.Scalar.ToType(), value.Node)];

    public Node Coerce(WasmType type, Node value) =>
        value.Type == type ? value
        : type.IsFloat() ? B.Wasm(type == WasmType.F32 ? "f32.demote_f64" : "f64.promote_f32", value)
        : B.Resize(type, value, signed: true);

    public Operand Call(ClrMethod method, params Operand[] arguments) =>
        Intrinsics.TryEmit(this, method, arguments) ?? CallDirectly(method, arguments);

    public Operand CallDirectly(ClrMethod method, Operand[] arguments) =>
        Call(Compilation.Declare(method), Arguments(method, arguments), method.Return);

    public Node[] Arguments(ClrMethod method, Operand[] arguments) =>
        [.. method.Parameters.SelectMany((type, i) => Coerce(type, arguments[i]))];

    public Operand Call(Function callee, Node[] arguments, ClrType result)
    {
        if (result.Layout.Parts is not null)
        {
            return new(result, B.Call(new(callee, Origin), arguments));
        }

        Node slot = Temporary(result);
        B.Call(new(callee, Origin), [.. arguments, slot]);
        return new(result, slot);
    }

    public Operand CallLibrary(Type type, string name, ClrType[] generics, params Operand[] arguments) =>
        Call(Types.Library(type).Method(name, generics), arguments);

    public void Return(ClrType type, Operand value)
    {
        Node[] results = type.Kind == TypeKind.Void ? [] : Coerce(type, value);
        if (type.Layout.Parts is null)
        {
            Store(type, B.Function.Parameter(B.Function.Parameters.Count - 1), new(type, results));
            results = [];
        }

        B.Block.End(Op.Return, results, []);
    }

    /// <summary>The parameters of the function being written, as values of these types.</summary>
    public Operand[] Parameters(IEnumerable<ClrType> types)
    {
        int next = 0;
        return
        [
            .. types.Select(type => new Operand(type, [.. Carriers(type).Select(_ => B.Function.Parameter(next++))])),
        ];
    }

    public Node NotNull(Node reference)
    {
        B.Check(B.Not(reference), FaultCode.NullReference);
        return reference;
    }

    public void CheckIndex(Node index, Node length) =>
        B.Check(B.Binary(Op.LeU, length, index), FaultCode.IndexOutOfRange);

    public Node ArrayLength(Node array) => B.Load(Length, NotNull(array), ObjectLayout.ArrayLength);

    public Node StringLength(Node text) => B.Load(Length, NotNull(text), ObjectLayout.StringLength);

    /// <summary>One dimension of a rectangular array.</summary>
    public (Node Length, Node LowerBound) Dimension(Node array, Node dimension)
    {
        Node bounds = Offset(B.Load(Fixed, NotNull(array), ObjectLayout.ArrayBounds), dimension, 8);
        return dimension.IsConst
            ? (B.Load(Length, bounds), B.Load(Fixed, bounds, 4))
            : (B.Load(Scalar.I32, bounds), B.Load(Scalar.I32, bounds, 4));
    }

    public Node Offset(Node start, Node index, int size) =>
        B.Add(start, B.Binary(Op.Mul, Coerce(WasmType.I32, index), size));

    public Node Element(ClrType element, Node array, Node index)
    {
        CheckIndex(index, ArrayLength(array));
        return B.Add(Offset(array, index, element.Size), ObjectLayout.ArrayData);
    }

    public Operand NewArray(ClrType element, Node length) =>
        Objects is not null
            ? this.NewHeapArray(element, length)
            : new(
                element.ArrayOf(),
                B.Emit(
                    Op.Sized,
                    WasmType.I32,
                    [CallLibrary(typeof(Library.Scratch), "NewArray", [], length, B.Int(element.Size)).Node, length]
                )
            );

    // The fields of classes do not count: a kernel may not store references in them.
    public static bool LeadsToReferences(ClrType type) =>
        type.Element is { } element
            ? element.Layout.Holds != Holds.Number
            : type.Kind == TypeKind.Struct && type.InstanceFields.Any(field => LeadsToReferences(field.Type));

    private Access Traced(Access access) =>
        access.Holds == Holds.Object && Objects is null ? access with { Origin = Origin } : access;
}

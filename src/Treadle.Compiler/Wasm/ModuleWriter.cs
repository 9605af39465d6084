using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Wasm;

/// <summary>Writes a kernel's module. docs/architecture.md describes what it imports and exports.</summary>
internal sealed class ModuleWriter
{
    private const int ImportedGlobals = 3;
    private static readonly WasmType[] Pair = [WasmType.I32, WasmType.I32];

    private readonly IReadOnlyDictionary<Function, Function> functions;
    private readonly List<ClrField> bindings;
    private readonly Dictionary<Function, int> indices = [];
    private readonly List<Node> imports;
    private readonly List<byte[]> types = [];
    private readonly DataSegment data;

    /// <param name="functions">
    /// Each function as calls name it, with the kernel's own copy of it. The entry is first.
    /// </param>
    /// <param name="data">Its data, where the linker has placed some already.</param>
    public ModuleWriter(
        IReadOnlyDictionary<Function, Function> functions,
        List<ClrField> bindings,
        DataSegment? data = null
    )
    {
        this.data = data ?? new();
        this.functions = functions;
        this.bindings = bindings;
        imports =
        [
            .. functions
                .Values.SelectMany(function => function.Nodes)
                .Where(node => node.Op is Op.HostMath or Op.HostScratch or Op.HostStore or Op.HostNative)
                .DistinctBy(NameOf),
        ];
        foreach (Function function in functions.Keys)
        {
            indices[function] = imports.Count + indices.Count;
        }
    }

    /// <summary>The bytes of each function, once the module is written.</summary>
    public IReadOnlyList<int> Sizes { get; private set; } = [];

    public bool NamesAll { get; init; }

    public int DataSize => data.Length;

    /// <summary>Such a module can end a call by a trap, and then finds the reason in its fault global.</summary>
    public bool HasObjects { get; init; }

    public int IndexOf(Function function) => indices[function];

    public int IndexOf(ClrField binding) => bindings.IndexOf(binding);

    public int IndexOfImport(Node call) => imports.FindIndex(import => NameOf(import) == NameOf(call));

    public int OffsetOf(Blob blob) => data.Place(blob);

    public byte[] Write()
    {
        var bodies = functions.Values.Select(function => FunctionWriter.Write(function, this)).ToList();
        Sizes = bodies.ConvertAll(body => body.Body.Length);
        int run = imports.Count + functions.Count;
        ByteWriter imported = Imports();
        int[] signatures =
        [
            .. functions.Values.Select(function => TypeOf(function.Parameters, function.Results)),
            TypeOf(Pair, [WasmType.I32]),
        ];

        ByteWriter module = new ByteWriter().Bytes("\0asm\x01\0\0\0"u8);
        void Section(byte id, ByteWriter content) => module.Bytes(id).Sized(content.Span);
        Section(1, new ByteWriter().List(types, (writer, type) => writer.Bytes(type)));
        Section(2, imported);
        Section(3, new ByteWriter().List(signatures, (writer, type) => writer.Unsigned(type)));
        Section(
            6,
            new ByteWriter().List(Enum.GetValues<Global>()[ImportedGlobals..], (writer, _) =>
                writer.Type(WasmType.I32).Bytes(1).Int(0).Op(Opcode.End)
            )
        );
        Section(7, new ByteWriter().Unsigned(1).Name("run").Bytes(0).Unsigned(run));
        var hinted = bodies
            .Select((body, i) => (Index: imports.Count + i, body.Unlikely))
            .Where(function => function.Unlikely.Length > 0)
            .ToList();
        Section(
            0,
            new ByteWriter()
                .Name("metadata.code.branch_hint")
                .List(hinted, (writer, function) =>
                    writer
                        .Unsigned(function.Index)
                        .List(function.Unlikely, (hints, offset) => hints.Unsigned(offset).Bytes(1, 0))
                )
        );
        Section(
            10,
            new ByteWriter().List([.. bodies.Select(body => body.Body), Run()], (writer, body) => writer.Sized(body))
        );
        if (data.Length > 0)
        {
            Section(11, new ByteWriter().Unsigned(1).Bytes(0).Get(Global.Data).Op(Opcode.End).Sized(data.Span));
        }

        Section(
            0,
            new ByteWriter()
                .Name("name")
                .Bytes(1)
                .Sized(
                    new ByteWriter()
                        .List(Named(), (writer, named) => writer.Unsigned(named.Value).Name(named.Key.Name))
                        .Span
                )
        );
        return [.. module.Span];
    }

    private static string NameOf(Node import) =>
        import.Op switch
        {
            Op.HostScratch => "scratch",
            Op.HostStore => "store",

            _ => (string)import.Data!,
        };

    // The memory comes first, so that the host can find its flags and mark it as shared.
    private ByteWriter Imports()
    {
        ByteWriter section = new ByteWriter().Unsigned(1 + ImportedGlobals + imports.Count);
        section.Name("env").Name("memory").Bytes(2, 1, 0).Unsigned(65536);
        foreach (string name in (string[])["data", "stackLow", "stackHigh"])
        {
            section.Name("env").Name(name).Bytes(3).Type(WasmType.I32).Bytes(0);
        }

        foreach (Node import in imports)
        {
            string name = NameOf(import);
            section
                .Name(import.Op != Op.HostMath || name == "fmod" ? "env" : "Math")
                .Name(name)
                .Bytes(0)
                .Unsigned(
                    TypeOf([.. import.Args.Select(arg => arg.Type)], import.Type == WasmType.Void ? [] : [import.Type])
                );
        }

        return section;
    }

    // Every call starts afresh, so that nothing is left of one that the engine stopped.
    private byte[] Run()
    {
        ByteWriter code = new ByteWriter()
            .Unsigned(0)
            .Get(Global.StackHigh)
            .Set(Global.Stack)
            .Op(Opcode.LocalGet, 1)
            .Set(Global.Bindings);
        if (HasObjects)
        {
            // Such a module has no bindings, and is given the fault of the last call in their place.
            code.Get(Global.Fault).Set(Global.Bindings);
        }

        code.Int(0).Set(Global.Fault).Int(0).Set(Global.ScratchNext).Int(0).Set(Global.ScratchEnd);
        return [.. code.Op(Opcode.LocalGet, 0).Op(Opcode.Call, imports.Count).Get(Global.Fault).Op(Opcode.End).Span];
    }

    // Profilers show these. The framework's names would be a fifth of a module with objects.
    private List<KeyValuePair<Function, int>> Named() =>
        [.. indices.Where(named => !HasObjects || named.Key.IsApplication || NamesAll)];

    private int TypeOf(IReadOnlyList<WasmType> parameters, IReadOnlyList<WasmType> results)
    {
        static void Write(ByteWriter writer, WasmType type) => writer.Type(type);
        byte[] encoded = [.. new ByteWriter().Bytes(0x60).List(parameters, Write).List(results, Write).Span];
        int index = types.FindIndex(type => type.AsSpan().SequenceEqual(encoded));
        if (index < 0)
        {
            types.Add(encoded);
        }

        return index < 0 ? types.Count - 1 : index;
    }
}

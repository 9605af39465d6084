using System.Numerics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>
/// Which of the host's data each address may point into, and so what a kernel may write. It errs toward "may":
/// calls of one function are not told apart, and a reference read from memory may be any that was ever stored.
/// </summary>
internal sealed class Provenance
{
    // A set of sources is a set of bits: two for each field (itself, and what it refers to), then one for each argument
    // of the entry.
    private const int BitsPerField = 2;
    private const int Widest = 8;

    private static readonly int[] Widths = [1, 2, 4];

    private readonly Node frame;
    private readonly IReadOnlyDictionary<Function, Function> functions;
    private readonly List<ClrField> fields;
    private readonly BigInteger fieldsThemselves,
        withReferences;
    private readonly Dictionary<Node, BigInteger> sources = [];
    private readonly Dictionary<(Function, long), BigInteger> results = [];

    // For each of the widths, what is written in pieces that are no wider.
    private readonly BigInteger[] writtenNarrowly = new BigInteger[Widths.Length];
    private BigInteger stored,
        written;
    private bool changed = true;

    public Provenance(IReadOnlyDictionary<Function, Function> functions, List<ClrField> fields, ClrMethod entry)
    {
        this.functions = functions;
        this.fields = fields;
        fieldsThemselves = fields.Aggregate(BigInteger.Zero, (all, field) => all | Itself(field));
        withReferences = fields
            .Where(field => field.Type.Layout.Holds != Holds.Number)
            .Select(Itself)
            .Concat(fields.Where(field => Values.LeadsToReferences(field.Type)).Select(ContentOf))
            .Concat(
                entry
                    .Parameters.Append(entry.Return.ByRef())
                    .Select((type, i) => Values.LeadsToReferences(type) ? Argument(i) : 0)
            )
            .Aggregate(BigInteger.Zero, (all, source) => all | source);
        frame = functions.Values.First().Parameter(0);
        while (changed)
        {
            changed = false;
            foreach (Function function in functions.Values)
            {
                function.ForEachNode(node => Visit(function, node));
            }
        }
    }

    /// <summary>The field whose address this is.</summary>
    public static ClrField? FieldAt(Node address) =>
        (
            address
                is { Op: Op.Add, Args: [_, { Op: Op.Binding, Data: ClrField { Definition.IsStatic: false } } offset] }
                ? offset
                : address
        )
            is { Op: Op.Binding } binding
            ? (ClrField)binding.Data!
            : null;

    public bool IsWritten(ClrField field) => !(written & Itself(field)).IsZero;

    public bool IsContentWritten(ClrField field) => !(written & ContentOf(field)).IsZero;

    /// <summary>The fewest bytes, up to 8, that are written at once to a field or to what it refers to.</summary>
    public int NarrowestWrite(ClrField field) =>
        Array.FindIndex(writtenNarrowly, set => !(set & (Itself(field) | ContentOf(field))).IsZero)
            is >= 0
                and int index
            ? Widths[index]
            : Widest;

    public bool IsWrittenThrough(int argument) => !(written & Argument(argument)).IsZero;

    /// <summary>
    /// Whether the address may be that of a reference in the host's data. An array of numbers has none.
    /// </summary>
    public bool MayBeHostsReference(Node address) => !(Of(address) & withReferences).IsZero;

    private BigInteger Itself(ClrField field) => BigInteger.One << (BitsPerField * fields.IndexOf(field));

    private BigInteger ContentOf(ClrField field) => Content(Itself(field));

    private BigInteger Argument(int index) => BigInteger.One << ((BitsPerField * fields.Count) + index);

    private BigInteger Of(Node node) => sources.GetValueOrDefault(node);

    private BigInteger Content(BigInteger set) => (set & ~fieldsThemselves) | ((set & fieldsThemselves) << 1);

    private void Visit(Function function, Node node)
    {
        int bytes = node.Op switch
        {
            Op.Store => node.Access.Scalar.Size(),
            Op.Copy or Op.Fill => 1,
            _ => Widest,
        };
        for (int i = 0; i < writtenNarrowly.Length; i++)
        {
            Grow(ref writtenNarrowly[i], bytes <= Widths[i] ? Of(node.Args[0]) : 0);
        }

        switch (node.Op)
        {
            case Op.Binding or Op.Add when FieldAt(node) is { } field:
                Grow(sources, node, Itself(field));
                break;
            case Op.Load when node.Args[0] == frame:
                Grow(sources, node, Argument((int)node.Value / sizeof(int)));
                break;
            case Op.Load when node.Access.Holds != Holds.Number:
                Grow(sources, node, Content(Of(node.Args[0])) | (FieldAt(node.Args[0]) is null ? stored : 0));
                break;
            case Op.Store when node.Access.Holds != Holds.Number:
                Grow(ref written, Of(node.Args[0]));
                Grow(ref stored, Of(node.Args[1]));
                break;
            case Op.Store or Op.Atomic when node.Name?.Contains("load", StringComparison.Ordinal) != true:
                // An address that is stored as a plain number is lost from sight.
                Grow(ref written, node.Args.Aggregate(BigInteger.Zero, (all, arg) => all | Of(arg)));
                break;
            case Op.Copy or Op.Fill:
                Grow(ref written, Of(node.Args[0]));
                Grow(ref stored, node.Access.Holds == Holds.Number ? 0 : Content(Of(node.Args[1])));
                break;
            case Op.Call or Op.Return:
                for (int i = 0; i < node.Args.Length; i++)
                {
                    if (node.Op == Op.Call)
                    {
                        Grow(sources, functions[node.Call.Callee].Parameter(i), Of(node.Args[i]));
                    }
                    else
                    {
                        Grow(results, (function, i), Of(node.Args[i]));
                    }
                }

                break;
            case Op.Result:
                Grow(sources, node, results.GetValueOrDefault((functions[node.Args[0].Call.Callee], node.Value)));
                break;
            case Op.Load or Op.Atomic or >= Op.Eq and <= Op.LeU:
                break;
            default:
                Array.ForEach(node.Args, arg => Grow(sources, node, node.Type == WasmType.Void ? 0 : Of(arg)));
                break;
        }
    }

    private void Grow<TKey>(Dictionary<TKey, BigInteger> sets, TKey key, BigInteger more)
        where TKey : notnull
    {
        if (!more.IsZero)
        {
            Grow(ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(sets, key, out _), more);
        }
    }

    private void Grow(ref BigInteger set, BigInteger more)
    {
        changed |= !(more & ~set).IsZero;
        set |= more;
    }
}

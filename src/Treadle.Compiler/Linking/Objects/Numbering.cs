using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Objects;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>
/// Gives a closed world's symbols their values: a number to each type and function, and a place to each field.
/// </summary>
internal sealed class Numbering
{
    private readonly ClosedWorld world;
    private readonly ObjectModel objects;
    private readonly Dictionary<ClrField, int> offsets = [];
    private readonly Dictionary<ClrType, int> ends = [];
    private readonly Dictionary<Function, int> codes = [];

    public Numbering(ClosedWorld world, Compilation compilation)
    {
        this.world = world;
        objects = compilation.Objects!;
        Add(compilation.Types.String);
        Add(compilation.Types.RuntimeType);

        // A class is followed by all that derive from it, so that a test for it is one of a range.
        ILookup<ClrType?, ClrType> children = world
            .Constructed.All.SelectMany(type => type.Lineage)
            .Distinct()
            .ToLookup(type => type.Base);
        AddTree(compilation.Types.Object);
        LastConstructed = Ids.Count;
        world.Mentioned.Keys.ToList().ForEach(Add);
        for (int i = 0; i < Ids.Count; i++)
        {
            ClrType type = Ids.GetAt(i).Key;
            Array.ForEach(
                type.IsArray ? [type.Element!]
                    : type.IsEnum ? [TypeIntrinsics.Underlying(type), .. type.Arguments]
                    : type.Arguments,
                Add
            );
        }

        void AddTree(ClrType type)
        {
            if (world.Constructed.Contains(type))
            {
                Add(type);
            }

            children[type].ToList().ForEach(AddTree);
        }
    }

    public OrderedDictionary<ClrType, int> Ids { get; } = [];

    public int LastConstructed { get; }

    public int CodeOf(Function function) =>
        codes.TryGetValue(function, out int code) ? code : codes[function] = codes.Count + 1;

    public int SizeOf(ClrType type) =>
        TypeLayout.Align(type.IsValueType ? TypeInfo.HeaderBytes + type.Size : EndOf(type), 8);

    public int OffsetOf(ClrField field)
    {
        EndOf(field.Owner);
        return offsets[field];
    }

    public int ValueOf(object symbol) =>
        symbol switch
        {
            TypeId id => Ids[id.Type],
            InstanceSize size => SizeOf(size.Type),
            FieldOffset offset => OffsetOf(offset.Field),
            CodeAddress address => CodeOf(address.Function),
            _ => objects.Features.Contains((Feature)symbol) ? 1 : 0,
        };

    private void Add(ClrType type) => Ids.TryAdd(type, Ids.Count + 1);

    // Wide fields go first, unless a narrow one fills the gap before them.
    private int EndOf(ClrType type)
    {
        if (ends.TryGetValue(type, out int end))
        {
            return end;
        }

        end = type.Base is { } parent ? EndOf(parent) : TypeInfo.HeaderBytes;
        List<ClrField> left =
        [
            .. type
                .InstanceFields.Where(world.Fields.ContainsKey)
                .OrderByDescending(field => field.Type.Layout.Alignment),
        ];
        while (left.Count > 0)
        {
            ClrField next = left.Find(field => end % field.Type.Layout.Alignment == 0) ?? left[0];
            offsets[next] = TypeLayout.Align(end, next.Type.Layout.Alignment);
            end = offsets[next] + next.Type.Size;
            left.Remove(next);
        }

        return ends[type] = end;
    }
}

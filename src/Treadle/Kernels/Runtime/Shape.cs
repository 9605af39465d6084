namespace Treadle.Kernels;

/// <summary>Reads the shape that starts at a place among an image's numbers: see <see cref="KernelImage"/>.</summary>
internal readonly struct Shape(int[] numbers, int place)
{
    public int Place => place;

    public bool IsObject => numbers[place] == KernelImage.ObjectKind;

    public int MemberCount => numbers[place + 1];

    public ShapeMember FirstMember => new(numbers, place + 2);

    /// <summary>Above 0 only for an array.</summary>
    public int Rank => numbers[place];

    public int ElementSize => numbers[place + 1];

    public ShapeReferences ElementReferences => new(numbers, place + 2);
}

/// <summary>A field, or an argument.</summary>
internal readonly struct ShapeMember(int[] numbers, int place)
{
    /// <summary>For an argument, its index.</summary>
    public int Binding => numbers[place];

    public int Size => numbers[place + 1];

    public MemberFlags Flags => (MemberFlags)numbers[place + 2];

    public ShapeReferences References => new(numbers, place + 3);

    public ShapeMember Next => new(numbers, References.End);
}

/// <summary>The references in a value.</summary>
internal readonly struct ShapeReferences(int[] numbers, int place)
{
    public int Count => numbers[place];

    public int End => PlaceOf(Count);

    public int OffsetOf(int index) => numbers[PlaceOf(index)];

    public Shape ShapeOf(int index) => new(numbers, numbers[PlaceOf(index) + 1]);

    private int PlaceOf(int index) => place + 1 + (2 * index);
}

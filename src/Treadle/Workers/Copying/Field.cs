using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Treadle.Workers.Copying;

/// <summary>
/// An instance field, reached by its offset: reflection would box each value, and cost the interpreter ten times as
/// much. Trimming cannot break a copy made field by field, since both sides run the same trimmed assemblies.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2070",
    Justification = "A field that was trimmed is missing on both sides."
)]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2075",
    Justification = "A field that was trimmed is missing on both sides."
)]
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "The type has instances already.")]
internal sealed class Field
{
    public const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;

    public readonly ValueCodec Codec;
    private readonly int offset;
    private readonly FieldInfo info;

    /// <summary>
    /// The owner is the concrete type that has the field. <paramref name="beyond"/> reaches the later elements of an
    /// inline array.
    /// </summary>
    public Field(Type owner, FieldInfo info, ValueCodec? codec = null, int beyond = 0)
    {
        this.info = info;
        Codec = codec
            ?? (
                IsCaptured && info.FieldType == typeof(CancellationTokenSource)
                    ? new Calls.TokenSourceCodec()
                    : ValueCodec.For(info.FieldType)
            );
        offset = OffsetOf(owner, info) + beyond;
    }

    private bool IsFramework => TypeFacts.IsFramework(info.DeclaringType!);

    public bool IsCaptured => CompilerNames.IsScope(info.DeclaringType!.Name);

    /// <summary>
    /// The name as the user wrote it, or null for a field that is the framework's, ours or the compiler's.
    /// </summary>
    public string? Name =>
        CompilerNames.IsScope(info.FieldType.Name)
        || info.DeclaringType!.Assembly == typeof(Field).Assembly
        || (IsFramework && info.Name[0] == '_')
            ? null
            : CompilerNames.Variable(info.Name);

    /// <summary>The instance fields of a type and of its bases that cross, in an order that both sides share.</summary>
    public static List<FieldInfo> All(Type type)
    {
        List<FieldInfo> fields = [];
        for (Type? level = type; level is not null; level = level.BaseType)
        {
            fields.AddRange(InOrder(level.GetFields(Declared)).FindAll(field => !StaysBehind(field)));
        }

        return fields;
    }

    /// <summary>
    /// Reflection promises no order. An insertion sort keeps the framework's sort out of a small app.
    /// </summary>
    public static List<FieldInfo> InOrder(FieldInfo[] fields)
    {
        List<FieldInfo> sorted = [];
        foreach (FieldInfo field in fields)
        {
            sorted.Insert(sorted.FindLastIndex(each => each.MetadataToken < field.MetadataToken) + 1, field);
        }

        return sorted;
    }

    public static FieldInfo? Find(Type type, string name) => All(type).Find(field => field.Name == name);

    /// <summary>The first byte after an object's header, from which offsets count.</summary>
    public static ref byte DataOf(object instance) => ref Unsafe.As<StrongBox<byte>>(instance).Value;

    /// <summary>
    /// Writes the fields at <paramref name="data"/>, which are those of <paramref name="owner"/> unless they are a
    /// struct's.
    /// </summary>
    public static void Write(PacketWriter writer, Field[] fields, object? owner, ref byte data)
    {
        foreach (Field field in fields)
        {
            if (!field.Codec.IsBits)
            {
                writer.Trail.Here.Field = field;
            }

            field.Codec.Write(
                writer,
                ref field.offset >= 0 ? ref Unsafe.Add(ref data, field.offset) : ref Block.StartOf(field.CellFor(owner))
            );
        }
    }

    public static void Read(PacketReader reader, Field[] fields, object? owner, ref byte data)
    {
        foreach (Field field in fields)
        {
            if (field.offset >= 0)
            {
                field.Codec.Read(reader, ref Unsafe.Add(ref data, field.offset));
            }
            else
            {
                Array cell = field.CellFor(owner);
                field.Codec.Read(reader, ref Block.StartOf(cell));
                field.info.SetValue(owner, cell.GetValue(0));
            }
        }
    }

    /// <summary>Makes an object that others already refer to the same as another of its type.</summary>
    public static void Overwrite(object target, object source) =>
        All(target.GetType()).ForEach(field => field.SetValue(target, field.GetValue(source)));

    /// <summary>Negative for a field that hot reload may have added, which would live outside its object.</summary>
    public static int OffsetOf(Type owner, FieldInfo field)
    {
        if (!OperatingSystem.IsBrowser() && Type.GetType("Mono.RuntimeStructs") is null)
        {
            return Measure(owner, field);
        }

        // Mono aborts when it is asked about such a field, and does not tell which they are.
        return HotReload.MayHaveEdited && !owner.IsValueType && !TypeFacts.IsFramework(field.DeclaringType!)
            ? -1
            : AskMono(field);
    }

    private static bool StaysBehind(FieldInfo field)
    {
        const FieldAttributes NotSerialized = (FieldAttributes)0x80;
        Type owner = field.DeclaringType!;
        bool isMarked = (field.Attributes & NotSerialized) != 0;

        // The compiler keeps an event's listeners in a field of the same name.
        if (owner.GetEvent(field.Name, Declared) is not null)
        {
            return true;
        }

        if (!TypeFacts.IsFramework(owner))
        {
            return isMarked;
        }

        // The framework's marked fields rely on callbacks that only BinaryFormatter made, unless they hold listeners.
        return isMarked ? field.FieldType.IsSubclassOf(typeof(Delegate)) : CachesHashCode(field);
    }

    /// <summary>
    /// Each runtime seeds its hash codes anew. These types work theirs out again when the field is empty.
    /// </summary>
    private static bool CachesHashCode(FieldInfo field) =>
        (field.DeclaringType!.Name, field.Name)
            is
                ("IPAddress", "_hashCode")
                or
                ("HttpMethod", "_hashcode")
                or
                ("XmlQualifiedName", "_hash")
                or
                ("CngProperty", "_lazyHashCode");

    /// <summary>Gives the value of a field with no offset an address.</summary>
    private Array CellFor(object? owner)
    {
        var cell = Array.CreateInstanceFromArrayType(info.FieldType.MakeArrayType(), 1);
        cell.SetValue(info.GetValue(owner), 0);
        return cell;
    }

    [DynamicDependency("GetFieldOffset", "System.Reflection.RuntimeFieldInfo", "System.Private.CoreLib")]
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2037",
        Justification = "Only Mono has the method, and only Mono comes here."
    )]
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2036",
        Justification = "Only Mono has the type, and only Mono comes here."
    )]
    private static int AskMono(FieldInfo field) =>
        (int)
            (
                field.GetType().GetMethod("GetFieldOffset", Declared)
                ?? throw new PlatformNotSupportedException(
                    "This version of .NET is too new for this version of Treadle's workers."
                )
            ).Invoke(field, null)!;

    private static unsafe int Measure(Type owner, FieldInfo field)
    {
        var method = new DynamicMethod(
            "Offset",
            typeof(int),
            [typeof(object), typeof(byte).MakeByRefType()],
            typeof(Field).Module,
            skipVisibility: true
        );
        ILGenerator il = method.GetILGenerator();
        il.Emit(owner.IsValueType ? OpCodes.Ldarg_1 : OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldflda, field);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Ret);
        var measure = method.CreateDelegate<Measurer>();
        object Sample() =>
            owner.IsValueType
                ? new byte[RuntimeHelpers.SizeOf(owner.TypeHandle)]
                : RuntimeHelpers.GetUninitializedObject(owner);
        object first = Sample(),
            second = Sample();
        fixed (
            byte* one = &DataOf(first),
                other = &DataOf(second)
        )
        {
            // Cells outside the objects are made on first use. In the opposite order, they cannot lie at the same
            // distance.
            int offset = measure(second, ref *other);
            return offset == measure(first, ref *one) ? offset : -1;
        }
    }

    private delegate int Measurer(object instance, ref byte data);
}

using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;

namespace Treadle.Workers.Copying;

/// <summary>Copies the objects of one runtime type.</summary>
internal abstract class ObjectCodec
{
    private static readonly Dictionary<Type, ObjectCodec> Known = [];

    public Type Type = null!;

    /// <summary>Whether the copy may be of another class than the original.</summary>
    public bool ChangesType;

    private Name? name;

    public Name Name => name ??= new(Type.AssemblyQualifiedName!, this);

    public abstract void Write(PacketWriter writer, object value);

    /// <summary>
    /// An object that what it holds may refer back to is first put under its <paramref name="number"/>.
    /// </summary>
    public abstract object Read(PacketReader reader, int number);

    public static ObjectCodec For(Type type)
    {
        lock (Known)
        {
            if (!Known.TryGetValue(type, out ObjectCodec? codec))
            {
                codec = Create(type);
                codec.Type = type;
                Known[type] = codec;
            }

            return codec;
        }
    }

    public static void ForgetAll()
    {
        lock (Known)
        {
            Known.Clear();
        }
    }

    protected static ref T At<T>(object owner, int offset) =>
        ref Unsafe.As<byte, T>(ref Unsafe.Add(ref Field.DataOf(owner), offset));

    private static ObjectCodec Create(Type type)
    {
        if (type.IsArray)
        {
            return new ArrayCodec(type);
        }

        if (type.IsValueType)
        {
            return new BoxCodec(ValueCodec.For(type));
        }

        if (type.IsSubclassOf(typeof(Calls.Operation)))
        {
            return new ClassCodec(type);
        }

        if (TypeFacts.Objection(type) is { } objection)
        {
            return new RefusedCodec(objection);
        }

        if (typeof(Exception).IsAssignableFrom(type))
        {
            return new ExceptionCodec(type);
        }

        if (typeof(Type).IsAssignableFrom(type))
        {
            return new TextCodec(value => ((Type)value).AssemblyQualifiedName!, TypeFacts.Resolve);
        }

        return TypeFacts.Definition(type) switch
        {
            "System.String" => new TextCodec(value => (string)value, text => text),
            "System.Text.StringBuilder" => new TextCodec(value => value.ToString()!, text => new StringBuilder(text)),
            "System.Globalization.CompareInfo" => new TextCodec(
                value => ((CompareInfo)value).Name,
                text => CultureInfo.GetCultureInfo(text).CompareInfo
            ),
            "System.Diagnostics.Stopwatch" when OperatingSystem.IsBrowser() => new StopwatchCodec(type),
            "System.TimeZoneInfo" => new TimeZoneCodec(type),
            "System.Collections.Generic.LinkedListNode`1" => LinkedListCodec.ForNode(type),
            "System.Collections.Generic.List`1" => new ListCodec(type),
            "Treadle.ByteSource" when OperatingSystem.IsBrowser() => new Browser.ByteSourceCodec(type),
            "Treadle.WorkerData`1" => TypeFacts.Make<ObjectCodec>(typeof(Calls.DataCodec<>), type.GenericTypeArguments),
            _ => CollectionCodecs.For(type) ?? new ClassCodec(type),
        };
    }

    private sealed class BoxCodec(ValueCodec content) : ObjectCodec
    {
        public override void Write(PacketWriter writer, object value) => content.Write(writer, ref Field.DataOf(value));

        public override object Read(PacketReader reader, int number)
        {
            object box = TypeFacts.Blank(Type);
            reader.Object(number) = box;
            content.Read(reader, ref Field.DataOf(box));
            return box;
        }
    }

    private sealed class TextCodec(Func<object, string> format, Func<string, object> parse) : ObjectCodec
    {
        public override void Write(PacketWriter writer, object value) => writer.WriteString(format(value));

        public override object Read(PacketReader reader, int number) => parse(reader.ReadString()!);
    }

    private sealed class RefusedCodec(string objection) : ObjectCodec
    {
        public override void Write(PacketWriter writer, object value) =>
            throw writer.Trail.Refuse($"its type is {TypeFacts.Display(Type)}. {objection}");

        public override object Read(PacketReader reader, int number) => throw new InvalidOperationException();
    }
}

/// <summary>Copies an object field by field, without running a constructor.</summary>
internal class ClassCodec : ObjectCodec
{
    private readonly Field[] fields;

    // The framework tells some objects apart by identity: DBNull.Value, a Uri's parser, an empty tree's node.
    private readonly object?[] singletons;

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2075",
        Justification = "A field that was trimmed is missing on both sides."
    )]
    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2070",
        Justification = "A field that was trimmed is missing on both sides."
    )]
    public ClassCodec(Type type, Predicate<FieldInfo>? skip = null)
    {
        fields =
        [
            .. Field
                .All(type)
                .FindAll(field => skip?.Invoke(field) != true)
                .ConvertAll(field => new Field(type, field)),
        ];
        List<FieldInfo> statics = [];
        for (Type? level = type; level is not null && TypeFacts.IsFramework(level); level = level.BaseType)
        {
            statics.AddRange(
                Field.InOrder(
                    level.GetFields(
                        BindingFlags.DeclaredOnly | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic
                    )
                )
            );
        }

        singletons =
        [
            .. statics
                .FindAll(field =>
                    field.IsInitOnly && field.FieldType != typeof(object) && field.FieldType.IsAssignableFrom(type)
                )
                .ConvertAll(field => field.GetValue(null)),
        ];
    }

    public override void Write(PacketWriter writer, object value)
    {
        if (singletons.Length > 0)
        {
            int index = singletons.Length - 1;
            while (index >= 0 && singletons[index] != value)
            {
                index--;
            }

            writer.WriteInt(index);
            if (index >= 0)
            {
                return;
            }
        }

        WriteFields(writer, value);
    }

    public override object Read(PacketReader reader, int number)
    {
        if (singletons.Length > 0 && reader.ReadInt() is >= 0 and int index)
        {
            return singletons[index]!;
        }

        object value = TypeFacts.Blank(Type);
        reader.Object(number) = value;
        ReadFields(reader, value);
        return value;
    }

    /// <summary>
    /// Whether its fields are all there is to a value, so that they may wait in a <see cref="Backlog"/>.
    /// </summary>
    public bool CanQueue(object value) =>
        GetType() == typeof(ClassCodec) && !Array.Exists(singletons, each => each == value);

    public void WriteFields(PacketWriter writer, object value) =>
        Field.Write(writer, fields, value, ref Field.DataOf(value));

    public void ReadFields(PacketReader reader, object value) =>
        Field.Read(reader, fields, value, ref Field.DataOf(value));
}

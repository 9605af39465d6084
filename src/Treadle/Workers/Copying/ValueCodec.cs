using System.Reflection;
using System.Runtime.CompilerServices;
using Treadle.Workers.Calls;

namespace Treadle.Workers.Copying;

/// <summary>Copies a variable of one declared type, given its address.</summary>
internal abstract class ValueCodec(bool isBits = false)
{
    private static readonly Dictionary<Type, ValueCodec> Known = [];
    private static int generation;

    /// <summary>Whether the value is nothing but its bytes.</summary>
    public readonly bool IsBits = isBits;

    public abstract void Write(PacketWriter writer, ref byte value);

    public abstract void Read(PacketReader reader, ref byte value);

    public static int SizeOf(Type type) => type.IsValueType ? RuntimeHelpers.SizeOf(type.TypeHandle) : nint.Size;

    public static ValueCodec For(Type type)
    {
        lock (Known)
        {
            return Known.TryGetValue(type, out ValueCodec? codec) ? codec : Known[type] = Create(type);
        }
    }

    public static void ForgetAll()
    {
        lock (Known)
        {
            Known.Clear();
            generation++;
        }
    }

    private static ValueCodec Create(Type type)
    {
        if (type.IsPrimitive || type.IsEnum)
        {
            return new BitsCodec(SizeOf(type));
        }

        if (type == typeof(string))
        {
            return new StringCodec();
        }

        if (type == typeof(Function))
        {
            return new FunctionCodec();
        }

        if (type == typeof(CancellationToken))
        {
            return new TokenCodec();
        }

        if (type.IsGenericType && TypeFacts.Definition(type) is "System.IProgress`1" or "System.Progress`1")
        {
            return TypeFacts.Make<ValueCodec>(typeof(ProgressCodec<>), type.GenericTypeArguments);
        }

        if (!type.IsValueType && !type.IsPointer && !type.IsFunctionPointer)
        {
            return new ReferenceCodec(type);
        }

        return TypeFacts.Objection(type) is { } objection ? new RefusedValue(type, objection) : ForStruct(type);
    }

    private static ValueCodec ForStruct(Type type)
    {
        List<FieldInfo> declared = Field.All(type);
        if (declared.TrueForAll(field => For(field.FieldType).IsBits) && !HasSkippedField(type, declared))
        {
            return new BitsCodec(SizeOf(type));
        }

        List<Field> fields = declared.ConvertAll(field => new Field(type, field));
        if (declared.Count == 1 && !HasSkippedField(type, declared))
        {
            // An inline array repeats its one field.
            for (int size = SizeOf(declared[0].FieldType), at = size; at + size <= SizeOf(type); at += size)
            {
                fields.Add(new(type, declared[0], beyond: at));
            }
        }

        return new StructCodec([.. fields]);
    }

    [System.Diagnostics.CodeAnalysis.UnconditionalSuppressMessage(
        "Trimming",
        "IL2070",
        Justification = "A field that was trimmed is missing on both sides."
    )]
    private static bool HasSkippedField(Type type, List<FieldInfo> copied) =>
        type.GetFields(Field.Declared).Length != copied.Count;

    internal static class Of<T>
    {
        private static ValueCodec? codec;
        private static int madeIn;

        public static ValueCodec Codec => codec is { } known && madeIn == generation ? known : Renew();

        private static ValueCodec Renew()
        {
            madeIn = generation;
            return codec = For(typeof(T));
        }
    }

    private sealed class BitsCodec(int size) : ValueCodec(isBits: true)
    {
        public override void Write(PacketWriter writer, ref byte value) => writer.WriteBits(ref value, size);

        public override void Read(PacketReader reader, ref byte value) => reader.ReadBits(ref value, size);
    }

    private sealed class StringCodec : ValueCodec
    {
        public override void Write(PacketWriter writer, ref byte value) =>
            writer.WriteString(Unsafe.As<byte, string?>(ref value));

        public override void Read(PacketReader reader, ref byte value) =>
            Unsafe.As<byte, string?>(ref value) = reader.ReadString();
    }

    private sealed class StructCodec(Field[] fields) : ValueCodec
    {
        public override void Write(PacketWriter writer, ref byte value)
        {
            writer.Trail.Enter(null);
            Field.Write(writer, fields, null, ref value);
            writer.Trail.Leave();
        }

        public override void Read(PacketReader reader, ref byte value) => Field.Read(reader, fields, null, ref value);
    }

    private sealed class RefusedValue(Type type, string objection) : ValueCodec
    {
        public override void Write(PacketWriter writer, ref byte value) =>
            throw writer.Trail.Refuse($"its type is {TypeFacts.Display(type)}. {objection}");

        public override void Read(PacketReader reader, ref byte value) => throw new InvalidOperationException();
    }
}

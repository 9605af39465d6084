using System.Collections;
using System.Globalization;
using System.Reflection;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Scripts;

/// <summary>The values that JavaScript takes and gives, in the format of workers/script.js.</summary>
internal static class ScriptValues
{
    /// <summary>The elements of typed arrays, whose tags follow <see cref="Tag.Typed"/> in this order.</summary>
    private static readonly Type[] Typed =
    [
        typeof(byte[]),
        typeof(sbyte[]),
        typeof(ushort[]),
        typeof(short[]),
        typeof(uint[]),
        typeof(int[]),
        typeof(float[]),
        typeof(double[]),
        typeof(ulong[]),
        typeof(long[]),
    ];

    private enum Tag
    {
        Null,
        False,
        True,
        Number,
        BigInt,
        String,
        Date,
        List,
        Record,
        Typed,
    }

    public static void Write(PacketWriter writer, object? value)
    {
        switch (value)
        {
            case null or bool:
                writer.Write(
                    value is bool truth
                        ? truth
                            ? Tag.True
                            : Tag.False
                        : Tag.Null
                );
                break;
            case string or char or Guid:
                writer.Write(Tag.String);
                writer.WriteString(value.ToString());
                break;
            case long or ulong when Math.Abs(Convert.ToDouble(value, null)) >= 1L << 53:
                writer.Write(Tag.BigInt);
                writer.WriteString(Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
            case DateTime or DateTimeOffset:
                writer.Write(Tag.Date);
                writer.Write((double)(value as DateTimeOffset? ?? (DateTime)value).ToUnixTimeMilliseconds());
                break;
            case IConvertible number:
                writer.Write(Tag.Number);
                writer.Write(number.ToDouble(null));
                break;
            case Array array when Array.IndexOf(Typed, array.GetType()) is >= 0 and int kind:
                writer.Write(Tag.Typed + kind);
                writer.WriteInt(array.Length);
                writer.WriteBlock(array, (long)array.Length * ValueCodec.SizeOf(Typed[kind].GetElementType()!));
                break;
            default:
                writer.Trail.CheckForCycle(value);
                writer.Trail.Enter(value);
                WriteParts(writer, value);
                writer.Trail.Leave();
                break;
        }
    }

    /// <summary>Reads a value as it is when the caller asks for <see cref="object"/>.</summary>
    public static object? Read(PacketReader reader)
    {
        Tag tag = reader.Read<Tag>();
        switch (tag)
        {
            case Tag.Null or Tag.False or Tag.True:
                return tag == Tag.Null ? null : tag == Tag.True;
            case Tag.Number:
                return reader.Read<double>();
            case Tag.BigInt:
                return decimal.Parse(reader.ReadString()!, CultureInfo.InvariantCulture);
            case Tag.String:
                return reader.ReadString();
            case Tag.Date:
                double time = reader.Read<double>();
                return double.IsNaN(time)
                    ? throw new WorkerCopyException("JavaScript gave an invalid Date. Return null instead.")
                    : DateTimeOffset.FromUnixTimeMilliseconds((long)time);
            case Tag.List:
                return Array.ConvertAll(new object?[reader.ReadInt()], _ => Read(reader));
            case Tag.Record:
                Dictionary<string, object?> record = [];
                for (int count = reader.ReadInt(); count > 0; count--)
                {
                    record[reader.ReadString()!] = Read(reader);
                }

                return record;
            default:
                var array = Array.CreateInstanceFromArrayType(Typed[tag - Tag.Typed], reader.ReadInt());
                reader.ReadBlock(array, Buffer.ByteLength(array));
                return array;
        }
    }

    /// <summary>
    /// The public fields and automatic properties, in camel case. Their fields outlast trimming, where getters may not.
    /// </summary>
    public static List<(string Name, FieldInfo Field)> Members(Type type) =>
        Field
            .All(type)
            .FindAll(field =>
                field.IsPublic || field.Name.EndsWith("Field", StringComparison.Ordinal) && field.Name[0] == '<'
            )
            .ConvertAll(field =>
            {
                string name = CompilerNames.Variable(field.Name);
                return (char.ToLowerInvariant(name[0]) + name[1..], field);
            });

    private static void WriteParts(PacketWriter writer, object value)
    {
        List<(string? Key, object? Value)> parts = [];
        bool isList = value is IEnumerable and not IDictionary;
        if (value is IDictionary dictionary)
        {
            for (IDictionaryEnumerator entry = dictionary.GetEnumerator(); entry.MoveNext(); )
            {
                parts.Add((Convert.ToString(entry.Key, CultureInfo.InvariantCulture), entry.Value));
            }
        }
        else if (value is IEnumerable items)
        {
            foreach (object? item in items)
            {
                parts.Add((null, item));
            }
        }
        else if (TypeFacts.Objection(value.GetType()) is null && !TypeFacts.IsFramework(value.GetType()))
        {
            Members(value.GetType()).ForEach(member => parts.Add((member.Name, member.Field.GetValue(value))));
        }
        else
        {
            throw writer.Trail.Refuse(
                $"JavaScript has no counterpart to a {TypeFacts.Display(value.GetType())}. Pass a number, a string, an array or a record."
            );
        }

        writer.Write(isList ? Tag.List : Tag.Record);
        writer.WriteInt(parts.Count);
        for (int i = 0; i < parts.Count; i++)
        {
            if (isList)
            {
                writer.Trail.Here.Index = i;
            }
            else
            {
                writer.WriteString(parts[i].Key);
            }

            Write(writer, parts[i].Value);
        }
    }
}

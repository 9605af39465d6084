using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Scripts;

/// <summary>The values that JavaScript takes and gives, in the format of workers/script.js.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The result type is annotated, and one within it that was trimmed is refused.")]
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "Only lists and dictionaries are made so, and their constructors are kept.")]
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "Only lists and dictionaries are made so, and their constructors are kept.")]
[UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The type parameters have no annotations.")]
internal static class ScriptValues
{
    public const DynamicallyAccessedMemberTypes Kept =
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    /// <summary>The elements of typed arrays, whose tags follow <see cref="Tag.Typed"/> in this order.</summary>
    private static readonly Type[] Typed =
        [typeof(byte[]), typeof(sbyte[]), typeof(ushort[]), typeof(short[]), typeof(uint[]), typeof(int[]), typeof(float[]), typeof(double[]), typeof(ulong[]), typeof(long[])];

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
                writer.Write(value is bool truth ? truth ? Tag.True : Tag.False : Tag.Null);
                break;
            case string or char or Guid:
                writer.Write(Tag.String);
                writer.WriteString(value.ToString());
                break;
            case long or ulong when Math.Abs(System.Convert.ToDouble(value, null)) >= 1L << 53:
                writer.Write(Tag.BigInt);
                writer.WriteString(System.Convert.ToString(value, CultureInfo.InvariantCulture));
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
                return DateTimeOffset.FromUnixTimeMilliseconds((long)reader.Read<double>());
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

    /// <summary>Turns what <see cref="Read"/> gave into the type that the caller asked for. Nothing is rounded.</summary>
    [DynamicDependency("#ctor(System.Collections.Generic.IEnumerable{`0})", typeof(List<>))]
    [DynamicDependency("#ctor()", typeof(Dictionary<,>))]
    public static object? Convert(object? value, Type wanted, string path)
    {
        Type type = Nullable.GetUnderlyingType(wanted) ?? wanted;
        if (value is null ? !wanted.IsValueType || type != wanted : type.IsInstanceOfType(value))
        {
            return value;
        }

        Type[] arguments = type.GenericTypeArguments;
        switch (value)
        {
            case string text when type == typeof(Guid) && Guid.TryParse(text, out Guid guid):
                return guid;
            case string { Length: 1 } text when type == typeof(char):
                return text[0];
            case DateTimeOffset date when type == typeof(DateTime):
                return date.UtcDateTime;
            case IConvertible number and not (string or bool) when Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal and var code && Narrow(number, code) is { } exact:
                return type.IsEnum ? Enum.ToObject(type, exact) : exact;
            case Array items when type.IsSZArray || (arguments.Length == 1 && type.IsAssignableFrom(typeof(List<>).MakeGenericType(arguments))):
                Type element = type.GetElementType() ?? arguments[0];
                var array = Array.CreateInstanceFromArrayType(element.MakeArrayType(), items.Length);
                for (int i = 0; i < items.Length; i++)
                {
                    array.SetValue(Convert(items.GetValue(i), element, $"{path}[{i}]"), i);
                }

                return type.IsInstanceOfType(array) ? array : Activator.CreateInstance(typeof(List<>).MakeGenericType(arguments), array);
            case Dictionary<string, object?> record when arguments.Length == 2 && arguments[0] == typeof(string) && type.IsAssignableFrom(typeof(Dictionary<,>).MakeGenericType(arguments)):
                var dictionary = (IDictionary)Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(arguments))!;
                foreach ((string key, object? item) in record)
                {
                    dictionary[key] = Convert(item, arguments[1], $"{path}.{key}");
                }

                return dictionary;
            case Dictionary<string, object?> record when !TypeFacts.IsFramework(type) && !type.IsAbstract && !type.IsArray && !type.IsEnum:
                return Fill(type, record, path);
            default:
                string found = value is IConvertible ? System.Convert.ToString(value, CultureInfo.InvariantCulture)! : value is null ? "null" : value is Array ? "an array" : "an object";
                throw new WorkerCopyException($"JavaScript gave {found} for '{path}', which does not fit the type {TypeFacts.Display(wanted)}.");
        }
    }

    private static object? Narrow(IConvertible number, TypeCode code)
    {
        try
        {
            return code >= TypeCode.Single || double.IsInteger(number.ToDouble(null)) ? System.Convert.ChangeType(number, code, null) : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private static object Fill(Type type, Dictionary<string, object?> record, string path)
    {
        if (!type.IsValueType && type.GetConstructors(Field.Declared).Length == 0)
        {
            throw new WorkerCopyException($"'{path}' is a {TypeFacts.Display(type)}, whose constructors were trimmed. Keep them with [DynamicDependency], or make it a struct.");
        }

        object result = type.GetConstructor(Type.EmptyTypes)?.Invoke(null) ?? TypeFacts.Blank(type);
        foreach ((string name, FieldInfo field) in Members(type))
        {
            if (record.TryGetValue(name, out object? value))
            {
                field.SetValue(result, Convert(value, field.FieldType, $"{path}.{name}"));
            }
        }

        return result;
    }

    /// <summary>The public fields and automatic properties, in camel case. Their fields outlast trimming, where getters may not.</summary>
    private static List<(string Name, FieldInfo Field)> Members(Type type) =>
        Field.All(type).FindAll(field => field.IsPublic || field.Name.EndsWith("Field", StringComparison.Ordinal) && field.Name[0] == '<').ConvertAll(field =>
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
            for (IDictionaryEnumerator entry = dictionary.GetEnumerator(); entry.MoveNext();)
            {
                parts.Add((System.Convert.ToString(entry.Key, CultureInfo.InvariantCulture), entry.Value));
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
            throw writer.Trail.Refuse($"JavaScript has no counterpart to a {TypeFacts.Display(value.GetType())}. Pass a number, a string, an array or a record.");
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

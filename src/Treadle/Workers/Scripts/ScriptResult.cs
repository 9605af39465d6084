using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Scripts;

/// <summary>
/// Turns what <see cref="ScriptValues.Read"/> gave into the type that the caller asked for. Nothing is rounded.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2070",
    Justification = "The result type is annotated, and one within it that was trimmed is refused."
)]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2067",
    Justification = "Only lists and dictionaries are made so, and their constructors are kept."
)]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2072",
    Justification = "Only lists and dictionaries are made so, and their constructors are kept."
)]
[UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The type parameters have no annotations.")]
internal static class ScriptResult
{
    public const DynamicallyAccessedMemberTypes Kept =
        DynamicallyAccessedMemberTypes.PublicConstructors
        | DynamicallyAccessedMemberTypes.PublicProperties
        | DynamicallyAccessedMemberTypes.PublicFields;

    [DynamicDependency("#ctor(System.Collections.Generic.IEnumerable{`0})", typeof(List<>))]
    [DynamicDependency("#ctor()", typeof(Dictionary<,>))]
    public static object? Convert(object? value, Type wanted, string path)
    {
        Type type = Nullable.GetUnderlyingType(wanted) ?? wanted;
        if (value is null ? !wanted.IsValueType || type != wanted : Is(value, type))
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
            case IConvertible number
            and not (string or bool)
                when Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal and var code
                    && Narrow(number, code) is { } exact:
                return type.IsEnum ? Enum.ToObject(type, exact) : exact;
            case Array items
                when type.IsSZArray
                    || (arguments.Length == 1 && type.IsAssignableFrom(typeof(List<>).MakeGenericType(arguments))):
                Type element = type.GetElementType() ?? arguments[0];
                var array = Array.CreateInstanceFromArrayType(element.MakeArrayType(), items.Length);
                for (int i = 0; i < items.Length; i++)
                {
                    array.SetValue(Convert(items.GetValue(i), element, $"{path}[{i}]"), i);
                }

                return type.IsInstanceOfType(array)
                    ? array
                    : Activator.CreateInstance(typeof(List<>).MakeGenericType(arguments), array);
            case Dictionary<string, object?> record
                when arguments.Length == 2
                    && arguments[0] == typeof(string)
                    && type.IsAssignableFrom(typeof(Dictionary<,>).MakeGenericType(arguments)):
                var dictionary = (IDictionary)
                    Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(arguments))!;
                foreach ((string key, object? item) in record)
                {
                    dictionary[key] = Convert(item, arguments[1], $"{path}.{key}");
                }

                return dictionary;
            case Dictionary<string, object?> record
                when !TypeFacts.IsFramework(type) && !type.IsAbstract && !type.IsArray && !type.IsEnum:
                return Fill(type, record, path);
            default:
                string found =
                    value is IConvertible ? System.Convert.ToString(value, CultureInfo.InvariantCulture)!
                    : value is null ? "null"
                    : value is Array ? "an array"
                    : "an object";
                throw new WorkerCopyException(
                    $"JavaScript gave {found} for '{path}', which does not fit the type {TypeFacts.Display(wanted)}."
                );
        }
    }

    // To the runtime an int[] is a uint[] too, and would turn -1 into four billion.
    private static bool Is(object value, Type type) =>
        type.IsInstanceOfType(value)
        && (
            value is not Array
            || (type.GenericTypeArguments is [Type item] ? item : type.GetElementType()) is not { } element
            || element == value.GetType().GetElementType()
        );

    private static object? Narrow(IConvertible number, TypeCode code)
    {
        try
        {
            return code >= TypeCode.Single || double.IsInteger(number.ToDouble(null))
                ? System.Convert.ChangeType(number, code, null)
                : null;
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
            throw new WorkerCopyException(
                $"'{path}' is a {TypeFacts.Display(type)}, whose constructors were trimmed. Keep them with [DynamicDependency], or make it a struct."
            );
        }

        object result = type.GetConstructor(Type.EmptyTypes)?.Invoke(null) ?? TypeFacts.Blank(type);
        foreach ((string name, FieldInfo field) in ScriptValues.Members(type))
        {
            if (record.TryGetValue(name, out object? value))
            {
                field.SetValue(result, Convert(value, field.FieldType, $"{path}.{name}"));
            }
        }

        return result;
    }
}

using System.Text;
using System.Text.Json;

namespace Treadle.Hosting;

/// <summary>A JSON value that remembers its line, and its name if it is a member of an object.</summary>
internal sealed record Setting(JsonTokenType Kind, int Line, string Name, string Text, List<Setting> Children);

/// <summary>Reads JSON as people and their editors write it.</summary>
internal static class SettingsText
{
    public static string Decode(byte[] bytes)
    {
        // Without a byte-order mark, the zero half of the first ASCII character gives UTF-16 away.
        Encoding unmarked = bytes switch
        {
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            [not 0, 0, ..] => Encoding.Unicode,
            _ => Encoding.UTF8,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <summary>The top value, or null if there is nothing but space and comments.</summary>
    public static Setting? Parse(string file, string text)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n'));
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        try
        {
            // Given only space and comments, a reader that expects more input uses them up, where one that has it all
            // throws.
            var probe = new Utf8JsonReader([.. utf8, (byte)'\n'], isFinalBlock: false, new JsonReaderState(options));
            if (!probe.Read() && probe.BytesConsumed > utf8.Length)
            {
                return null;
            }

            var reader = new Utf8JsonReader(utf8, options);
            reader.Read();
            Setting top = ReadValue(ref reader, utf8, file, "", LineOf(ref reader, utf8));
            reader.Read();
            return top;
        }
        catch (JsonException error)
        {
            throw new HeaderPolicyException(file, (int)(error.LineNumber ?? 0) + 1, Explain(error, utf8));
        }
    }

    private static Setting ReadValue(ref Utf8JsonReader reader, byte[] utf8, string file, string name, int line)
    {
        JsonTokenType kind = reader.TokenType;
        if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            return new Setting(kind, line, name, TextOf(ref reader, file, line), []);
        }

        var children = new List<Setting>();
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            int childLine = LineOf(ref reader, utf8);
            string childName = "";
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                childName = TextOf(ref reader, file, childLine);
                reader.Read();
            }

            children.Add(ReadValue(ref reader, utf8, file, childName, childLine));
        }

        return new Setting(kind, line, name, "", children);
    }

    private static string TextOf(ref Utf8JsonReader reader, string file, int line)
    {
        try
        {
            return reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName
                ? reader.GetString()!
                : Encoding.UTF8.GetString(reader.ValueSpan);
        }
        catch (InvalidOperationException)
        {
            throw new HeaderPolicyException(file, line, "A \\u escape here is half of a character. Remove it.");
        }
    }

    private static int LineOf(ref Utf8JsonReader reader, byte[] utf8) =>
        utf8.AsSpan(0, (int)reader.TokenStartIndex).Count((byte)'\n') + 1;

    private static string Explain(JsonException error, byte[] utf8)
    {
        // The reader would name only the first byte of a character that looks like a space or a quote.
        if (CharacterAt(error, utf8) is { IsAscii: false } character && character != Rune.ReplacementChar)
        {
            return $"This is not valid JSON: the character U+{character.Value:X4} cannot stand here. Use plain spaces and straight double quotes.";
        }

        string reason = error.Message.Split(" LineNumber:")[0];
        return
            reason.StartsWith("'0x0A'", StringComparison.Ordinal) && reason.Contains("string", StringComparison.Ordinal)
            ? "A value cannot hold a line break. Close the quotes on this line; an array or an object can spread a long value over several."
            : $"This is not valid JSON: {reason} Look for a missing comma or bracket, and use straight double quotes.";
    }

    private static Rune CharacterAt(JsonException error, ReadOnlySpan<byte> utf8)
    {
        for (long line = 0; line < error.LineNumber; line++)
        {
            utf8 = utf8[(utf8.IndexOf((byte)'\n') + 1)..];
        }

        Rune.DecodeFromUtf8(
            utf8[(int)Math.Min(error.BytePositionInLine ?? 0, utf8.Length)..],
            out Rune character,
            out _
        );
        return character;
    }
}

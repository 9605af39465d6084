using System.Globalization;
using System.Text.Json;

namespace Treadle.Hosting;

/// <summary>Turns the text of one <c>treadle.json</c> into a <see cref="HeaderPolicy"/>.</summary>
internal sealed class PolicyReader(string file)
{
    private static readonly string[] SettingNames = ["headers", "csp", "preset", "$schema"];

    private readonly List<string> warnings = [];

    public HeaderPolicy Read(string text)
    {
        if (SettingsText.Parse(file, text) is not { } top)
        {
            return HeaderPolicy.Default;
        }

        List<Setting> settings = Members(top, "The file");
        foreach (Setting unknown in settings.Where(setting => !SettingNames.Any(name => Same(name, setting.Name))))
        {
            throw Error(unknown, $"There is no setting {Quote(unknown.Name)}. {AdviseOnSetting(unknown.Name)}");
        }

        Setting? Find(string name) =>
            settings.Find(setting => Same(setting.Name, name) && setting.Kind != JsonTokenType.Null);

        var headers = new OrderedDictionary<string, string>(
            ReadPreset(Find("preset")),
            StringComparer.OrdinalIgnoreCase
        );
        List<Setting> given = Find("headers") is { } list ? Members(list, "\"headers\"") : [];
        foreach (Setting header in given)
        {
            string name = ReadName(header);
            if (header.Kind == JsonTokenType.Null)
            {
                headers.Remove(name);
            }
            else
            {
                headers[name] = CheckWord(header, name, ReadValue(header));
            }
        }

        given.ForEach(header => WarnIfIneffective(header, headers));
        if (Find("csp") is { } csp)
        {
            headers[KnownHeaders.Csp] = ReadCsp(csp);
            WarnIfUnquoted(csp, headers[KnownHeaders.Csp]);
        }

        return new HeaderPolicy(headers, warnings);
    }

    private static string AdviseOnSetting(string name) =>
        (Array.Find(KnownHeaders.Names, known => Same(known, name)) ?? KnownHeaders.Suggest(name)) switch
        {
            KnownHeaders.Csp => "Did you mean \"csp\"?",
            { } header => $"Put \"{header}\" inside \"headers\".",
            null => Spelling.Offer(name, SettingNames),
        };

    private KeyValuePair<string, string>[] ReadPreset(Setting? preset) =>
        preset is null
            ? Presets.Isolated
            : Presets.ByName.GetValueOrDefault(preset.Text.Trim())
                ?? throw Error(
                    preset,
                    $"There is no preset {Quote(preset.Text)}. {Spelling.Offer(preset.Text, Presets.ByName.Keys)}"
                );

    private string ReadName(Setting header)
    {
        string name = header.Name;
        string? known = Array.Find(KnownHeaders.Names, candidate => Same(candidate, name));
        string? meant = known ?? KnownHeaders.Suggest(name);
        if (meant == KnownHeaders.Csp)
        {
            throw Error(
                header,
                $"{KnownHeaders.Csp} is a setting of its own. Move it out of \"headers\" and name it \"csp\"."
            );
        }

        if (known is null && meant is not null)
        {
            throw Error(header, $"{Quote(name)} is not a header that browsers know. Did you mean \"{meant}\"?");
        }

        // HTTP allows a few more marks, but each of them means something in some host's configuration.
        if (
            name.Length == 0
            || !char.IsAsciiLetterOrDigit(name[0])
            || !name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.')
        )
        {
            throw Error(
                header,
                $"{Quote(name)} cannot be a header's name. Start with a letter, and use only letters, digits, \"-\", \"_\" and \".\"."
            );
        }

        return KnownHeaders.PerResponse.Any(own => Same(own, name))
            ? throw Error(
                header,
                $"{name} differs from one response to the next, so the server must set it. Remove it here."
            )
            : known ?? name;
    }

    private string ReadValue(Setting header)
    {
        string value = header.Kind switch
        {
            JsonTokenType.StartArray => Join(", ", header, header),
            JsonTokenType.StartObject => string.Join(
                "; ",
                Members(header, header.Name).Where(IsPresent).Select(pair => ReadPair(header, pair))
            ),
            _ => ReadText(header, header),
        };
        return value.Length > 0
            ? value
            : throw Error(header, $"{header.Name} is empty. Give it a value, or null to leave it out.");
    }

    // Commas would split a policy into several, each enforced alone.
    private string ReadCsp(Setting csp) =>
        csp.Kind == JsonTokenType.StartArray && csp.Children.Count > 0 ? Join("; ", csp, csp)
        : csp.Kind is JsonTokenType.True or JsonTokenType.False or JsonTokenType.Number
            ? throw Error(csp, "\"csp\" is a policy's text, or an object of its directives. Write null for no policy.")
        : ReadValue(csp with { Children = [.. csp.Children.Select(ReadSwitch)] });

    // A directive without a value, such as upgrade-insecure-requests, is on whatever follows it, "false" included.
    private static Setting ReadSwitch(Setting directive) =>
        directive.Kind switch
        {
            JsonTokenType.True => directive with { Text = "" },
            JsonTokenType.False => directive with { Kind = JsonTokenType.Null },
            _ => directive,
        };

    private string ReadPair(Setting header, Setting pair)
    {
        string value = pair.Kind == JsonTokenType.StartArray ? Join(" ", header, pair) : ReadText(header, pair);
        return $"{CheckText(header, pair, pair.Name)} {value}".Trim();
    }

    private string Join(string separator, Setting header, Setting array) =>
        string.Join(separator, array.Children.Where(IsPresent).Select(item => ReadText(header, item)));

    private string ReadText(Setting header, Setting value) =>
        value.Kind is JsonTokenType.StartArray or JsonTokenType.StartObject
            ? throw Error(value, $"{header.Name} is nested too deeply. Write a string here.")
            : CheckText(header, value, value.Text);

    private string CheckText(Setting header, Setting place, string text)
    {
        foreach (char c in text.Where(c => c is < ' ' or > '~'))
        {
            throw Error(
                place,
                c is '\r' or '\n'
                    ? $"The value of {header.Name} holds a line break, which would start another header. Remove it."
                    : $"The value of {header.Name} holds the character U+{(int)c:X4}, but headers are printable ASCII. Remove it or percent-encode it."
            );
        }

        return text.Trim();
    }

    private string CheckWord(Setting header, string name, string value)
    {
        if (!KnownHeaders.Words.TryGetValue(name, out string[]? words))
        {
            return value;
        }

        // Browsers match these words in lower case only, and ignore the header otherwise.
        string typed = KnownHeaders.WordOf(value);
        return Array.Find(words, word => Same(word, typed)) is { } word
            ? word + value[typed.Length..].TrimStart()
            : throw Error(
                header,
                $"{Quote(typed)} is not a value of {name}. {Spelling.Offer(typed, words)} (null leaves the header out.)"
            );
    }

    private void WarnIfIneffective(Setting header, OrderedDictionary<string, string> headers)
    {
        string? value = headers.GetValueOrDefault(header.Name);
        string? text = Array.Find(KnownHeaders.Names, name => Same(name, header.Name)) switch
        {
            KnownHeaders.Opener when !KnownHeaders.OpenerIsolates(value) =>
                $"Pages will not be isolated: that needs {KnownHeaders.Opener}: same-origin.",
            KnownHeaders.Embedder when !KnownHeaders.EmbedderIsolates(value) =>
                $"Pages will not be isolated: that needs {KnownHeaders.Embedder}: require-corp or credentialless.",
            KnownHeaders.AllowOrigin when value?.Contains(',') == true =>
                $"Browsers accept one origin or \"*\" in {KnownHeaders.AllowOrigin}, and reject a list.",
            KnownHeaders.AllowOrigin when value == "*" && headers.ContainsKey(KnownHeaders.AllowCredentials) =>
                "Browsers reject \"*\" for requests with credentials. Name the origin.",
            KnownHeaders.AllowOrigin when value?.EndsWith('/') == true =>
                $"An origin has no \"/\" at its end, so browsers will match none to {Quote(value)}. Remove it.",
            KnownHeaders.MaxAge when value is not null && !long.TryParse(value, CultureInfo.InvariantCulture, out _) =>
                $"Browsers ignore {KnownHeaders.MaxAge} unless it is a whole number of seconds, such as 600.",
            KnownHeaders.Permissions when header.Kind == JsonTokenType.StartObject =>
                $"Browsers read {KnownHeaders.Permissions} as a list with commas. Write an array, such as [\"camera=()\", \"usb=(self)\"].",
            _ => null,
        };
        if (text is not null)
        {
            Warn(header, text);
        }
    }

    private void WarnIfUnquoted(Setting csp, string policy)
    {
        foreach (
            string word in policy
                .Split(' ', ';')
                .Intersect(["self", "none", "unsafe-inline", "unsafe-eval", "wasm-unsafe-eval", "strict-dynamic"])
        )
        {
            Warn(csp, $"Browsers read {word} in a CSP as the name of a host. Write it in single quotes: '{word}'.");
        }
    }

    private void Warn(Setting place, string text) => warnings.Add($"{file}({place.Line}): warning TRD5002: {text}");

    private List<Setting> Members(Setting setting, string what)
    {
        if (setting.Kind != JsonTokenType.StartObject)
        {
            throw Error(setting, $"{what} must be an object: {{ \"name\": \"value\" }}.");
        }

        var seen = new Dictionary<string, Setting>(StringComparer.OrdinalIgnoreCase);
        foreach (Setting member in setting.Children.Where(member => !seen.TryAdd(member.Name, member)))
        {
            throw Error(
                member,
                $"{Quote(member.Name)} is already set on line {seen[member.Name].Line}. Keep one of the two."
            );
        }

        return setting.Children;
    }

    private static bool IsPresent(Setting setting) => setting.Kind != JsonTokenType.Null;

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static string Quote(string text) =>
        $"\"{string.Concat(text.Select(c => c is < ' ' or > '~' ? $"\\u{(int)c:x4}" : c.ToString()))}\"";

    private HeaderPolicyException Error(Setting place, string text) => new(file, place.Line, text);
}

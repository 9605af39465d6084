using System.Globalization;
using System.Text;
using Treadle.Contracts;
using Treadle.Contracts.Objects;

[assembly: Suite("objects", typeof(CultureCases))]

namespace Treadle.Contracts.Objects;

/// <summary>Text follows the caller's culture, or the C# runs.</summary>
public sealed class CultureCases : IDisposable
{
    private const string Names =
        "en-US de-DE fr-FR es-ES it-IT nl-NL pt-BR pl-PL ru-RU uk-UA ja-JP ko-KR zh-CN sv-SE tr-TR da-DK cs-CZ";

    private readonly CultureInfo before = CultureInfo.CurrentCulture;

    private static bool HasIcu => CultureInfo.GetCultures(CultureTypes.AllCultures).Length > 1;

    private static IEnumerable<CultureInfo> Cultures =>
        (HasIcu ? Names.Split(' ') : []).Prepend("").Select(CultureInfo.GetCultureInfo);

    public void Dispose() => CultureInfo.CurrentCulture = before;

    public static void The_host_that_is_there_for_ICU_has_it() => Check.True(HasIcu || Settings.Get("icu") is null);

    public void Numbers_are_formatted_and_parsed_in_the_current_culture()
    {
        var custom = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (custom.NumberFormat.NumberDecimalSeparator, custom.NumberFormat.NegativeSign) = ("'", "~");
        foreach (CultureInfo culture in Cultures.Append(custom))
        {
            CultureInfo.CurrentCulture = culture;
            Check.Equal(Format(-1234.5), FormatInKernel(-1234.5));
            Compiled.Expect();
        }

        Check.Contains("~1234'50", FormatInKernel(-1234.5));
    }

    public void Plain_text_is_sorted_and_searched_as_the_culture_does()
    {
        var random = new Random(1);
        const string Common = "aAbBcChHlLvVwW -\t\n\r";
        string Word() =>
            string.Concat(
                Enumerable
                    .Range(0, random.Next(4))
                    .Select(_ => random.Next(2) == 0 ? Common[random.Next(Common.Length)] : (char)random.Next(32, 127))
            );
        string[] words = [.. Enumerable.Range(0, 300).Select(_ => Word()), "\r\n", "a\r\n", "\n", "\r"];

        // These order ASCII in ways of their own, so a search in them runs as C#.
        foreach (
            CultureInfo culture in Cultures.Where(culture =>
                culture.Name is not ("tr-TR" or "da-DK" or "cs-CZ" or "sv-SE")
            )
        )
        {
            CultureInfo.CurrentCulture = culture;
            Check.SequenceEqual(Compare(words), CompareInKernel(words), culture.Name);
            Compiled.Expect();
        }
    }

    public void Other_text_is_sorted_and_hashed_as_the_culture_does()
    {
        string[] words = ["zebra", "Äpfel", "apple", "éclair", "Eclair", "e\u0301", "a\u00ADb", "ab"];
        foreach (CultureInfo culture in Cultures)
        {
            CultureInfo.CurrentCulture = culture;
            Check.SequenceEqual(words.Order(), Sort(words));
            Compiled.Expect();
            var places = words
                .Index()
                .DistinctBy(word => word.Item, StringComparer.CurrentCultureIgnoreCase)
                .ToDictionary(word => word.Item, word => word.Index, StringComparer.CurrentCultureIgnoreCase);
            Check.Equal(1, FindAndAdd(places, "äPFEL", new string('é', 300)));
            Compiled.Expect();
            Check.Equal(-1, places[new string('É', 300)]);
        }
    }

    public void Text_is_normalised_and_domains_are_mapped_alike()
    {
        Check.Equal(Normalise("Bücher.e\u0301xample"), NormaliseInKernel("Bücher.e\u0301xample"));
        Compiled.Expect();
    }

    public void Case_changes_as_the_culture_has_it()
    {
        string letters =
            string.Concat(Enumerable.Range(1, 0x58F).Concat(Enumerable.Range(0x1E00, 0x200)).Select(code => (char)code))
            + "日本😀";
        foreach (CultureInfo culture in Cultures)
        {
            CultureInfo.CurrentCulture = culture;
            Check.SequenceEqual(
                Recase(letters).Select(letter => (int)letter),
                RecaseInKernel(letters).Select(letter => (int)letter)
            );
            Compiled.Expect();
        }
    }

#pragma warning disable CA1304, CA1305, CA1309, CA1310, CA1311 // The current culture is the point.
    private static string Format(double value) =>
        $"{value:F2} {value:N1} {(decimal)value:C} {(int)value} {value:P0} {double.Parse($"{value}")} {value.ToString(CultureInfo.InvariantCulture)}";

    private static List<int> Compare(string[] words)
    {
        List<int> answers = [];
        foreach ((int i, string word) in words.Index())
        {
            foreach (string other in words.TakeLast(12).Append(words[i * 7 % words.Length]))
            {
                answers.AddRange(
                    Math.Sign(word.CompareTo(other)),
                    Math.Sign(string.Compare(word, other, ignoreCase: true))
                );
                answers.AddRange(
                    word.IndexOf(other),
                    word.LastIndexOf(other, StringComparison.CurrentCultureIgnoreCase),
                    word.StartsWith(other) ? 1 : 0,
                    word.EndsWith(other) ? 1 : 0
                );
            }
        }

        answers.AddRange(words.Index().OrderBy(word => word.Item).Select(word => word.Index));
        return answers;
    }

    private static string Normalise(string text) =>
        $"{text.Normalize()} {text.IsNormalized()} {text.Normalize(NormalizationForm.FormD)} {new IdnMapping().GetUnicode(new IdnMapping().GetAscii(text))}";

    private static string Recase(string text) =>
        text.ToUpper() + text.ToLower() + text.ToUpperInvariant() + text.ToLowerInvariant();
#pragma warning restore CA1304, CA1305, CA1309, CA1310, CA1311

    [Kernel]
    private static string FormatInKernel(double value)
    {
        Compiled.Note();
        return Format(value);
    }

    [Kernel]
    private static List<int> CompareInKernel(string[] words)
    {
        Compiled.Note();
        return Compare(words);
    }

    [Kernel]
    private static string[] Sort(string[] words)
    {
        Compiled.Note();
        return [.. words.Order()];
    }

    [Kernel]
    private static int FindAndAdd(Dictionary<string, int> places, string sought, string added)
    {
        Compiled.Note();
        places[added] = -1;
        return places[sought];
    }

    [Kernel]
    private static string NormaliseInKernel(string text)
    {
        Compiled.Note();
        return Normalise(text);
    }

    [Kernel]
    private static string RecaseInKernel(string text)
    {
        Compiled.Note();
        return Recase(text);
    }
}

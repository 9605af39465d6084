using System.Globalization;
using System.IO;
using System.Text;

[Flags]
public enum Rights
{
    None = 0,
    Read = 1,
    Write = 2,
    Run = 8,
}

public enum Level : long
{
    Low = -1,
    Mid,
    High = 1L << 40,
}

public static class TextKernels
{
    const string Sentence = "The quick brown fox, it's said, jumps over 12 Lazy dogs.";

    public static string Strings(int n) =>
        string.Join(
            "|",
            Sentence.Split(' ', StringSplitOptions.RemoveEmptyEntries)[n % 9].ToUpper().PadLeft(8, '.'),
            Sentence.Replace("o", "0").Remove(n, 3).Insert(2, "é").Trim('T', '.').ToLowerInvariant(),
            Sentence.IndexOf("o", n),
            Sentence.LastIndexOf('o'),
            Sentence.StartsWith("The"),
            Sentence.EndsWith("DOGS.", StringComparison.CurrentCultureIgnoreCase),
            Sentence.Contains("LAZY", StringComparison.OrdinalIgnoreCase),
            Sentence.IndexOfAny(['x', 'z', ',']),
            new string([.. Sentence.Where(char.IsLetterOrDigit)]),
            string.Create(3, n, (span, state) => span.Fill((char)('a' + state))),
            "straße ÉÏ".ToUpperInvariant(),
            Sentence[n..(n + 3)] switch
            {
                "The" => 1,
                "he " => 2,
                "e q" => 3,
                " qu" => 4,
                "a" => 5,
                "b" => 6,
                "c" => 7,
                _ => 0,
            }
        );

    public static string SortsByCulture(int n)
    {
        var random = new Random(n);
        string[] words =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(_ =>
                    string.Concat(
                        Enumerable
                            .Range(0, random.Next(4))
                            .Select(_ => random.Next(2) == 0 ? "aAbB"[random.Next(4)] : (char)random.Next(32, 127))
                    )
                ),
        ];
        return string.Join(" ", words.Order())
            + string.Join(" ", words.Order(StringComparer.InvariantCultureIgnoreCase));
    }

    public static string Builders(int n)
    {
        var text = new StringBuilder(2);
        for (int i = 0; i < n; i++)
            text.Append(i).Append(',').Append(i / 4.0).AppendLine($"{i, 3:x}").AppendFormat("{0:D3}{1}", i, true);
        return text.Insert(0, "start").Replace(",", ";;").Remove(1, 2).ToString();
    }

    public static string Numbers(int n) =>
        $"{-n} {n / 7.0} {n / 7f} {n * 1234.5678:N2} {n / 8m:P1} {-n * 1e21:E3} {(long)n << 40:X} {n:000.0} {n * 1.005m:C} {(Half)n} {(Int128)n << 100} {double.NaN} {(byte)n:B8} {TimeSpan.FromSeconds(n)}";

    public static string Parses(int n) =>
        $"{int.Parse($" -{n} ")} {double.Parse($"{n}.25e-3", CultureInfo.InvariantCulture)} {decimal.Parse($"1,00{n}.50")} {long.TryParse("1x", out _)} "
        + $"{Convert.ToInt32($"{n}f", 16)} {Convert.ToString(n, 2)} {bool.Parse("TRUE")} {Guid.Parse($"{n:D8}-0000-0000-0000-00000000000a")}";

    public static string Enums(int n) =>
        $"{(Rights)n} {((Level)(n - 1)).ToString()} {(Rights)n:D} {Enum.Parse<Rights>("read, Run", true)} {Enum.TryParse($"{n}", out Level level)}{level} "
        + $"{string.Join("/", Enum.GetValues<Level>())} {Enum.GetNames<Rights>()[n % 4]} {Enum.IsDefined((Rights)n)} {((Rights)n).HasFlag(Rights.Write)} {(object)DayOfWeek.Monday}";

    public static string Encodings(int n)
    {
        byte[] bytes = Encoding.UTF8.GetBytes("añ€😀" + n);
        var stream = new MemoryStream();
        using (var writer = new StreamWriter(stream, leaveOpen: true))
            writer.WriteLine(Sentence[n..]);
        stream.Position = 0;
        return Convert.ToBase64String(bytes)
            + Convert.ToHexString(bytes)
            + Encoding.UTF8.GetString(bytes, 0, 5)
            + new StreamReader(stream).ReadLine()
            + string.Concat("a😀".EnumerateRunes().Select(rune => Rune.GetUnicodeCategory(rune)))
            + new DateTime(2020, 1, 31).AddDays(n).DayOfWeek;
    }
}

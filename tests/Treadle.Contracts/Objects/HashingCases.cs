using System.Collections.Concurrent;
using System.Collections.Immutable;
using Treadle.Contracts;
using Treadle.Contracts.Objects;

[assembly: Suite("objects", typeof(HashingCases))]

namespace Treadle.Contracts.Objects;

/// <summary>Hash tables cross as they are, so every hash code must be the same in a kernel and in .NET.</summary>
public static class HashingCases
{
    private static readonly string[] Words =
    [
        "",
        "a",
        "Été",
        "a much longer word, to be hashed in several rounds",
        "Ωmega µ ÿ",
    ];

    public static void Every_kind_of_key_has_one_hash_code()
    {
        var identified = new Tag();
        Check.SequenceEqual(
            Hashes(identified, new Tag(), Words)[..^1],
            HashesInKernel(identified, new Tag(), Words)[..^1]
        );
        Compiled.Expect();
    }

    public static void An_object_keeps_the_hash_code_that_a_kernel_gave_it()
    {
        var (passed, array) = (new Tag(), new int[1]);
        HashSet<object> set = Gather(passed, array);
        Compiled.Expect();
        Check.True(set.Contains(passed) && set.Contains(array) && set.ToList().TrueForAll(set.Contains));
        Check.Equal(3, set.Count);
    }

    public static void A_dictionary_is_found_in_changed_and_keeps_its_order()
    {
        static Dictionary<Key, List<int>> Start()
        {
            Dictionary<Key, List<int>> table = Words.ToDictionary(
                word => new Key(word, 1),
                word => new List<int> { word.Length }
            );
            table.Remove(new("a", 1));
            return table;
        }

        Dictionary<Key, List<int>> expected = Start(),
            actual = Start();
        Change(expected);
        ChangeInKernel(actual);
        Compiled.Expect();
        Check.SequenceEqual(expected.Keys, actual.Keys);
        Check.True(expected.All(pair => actual[pair.Key with { }].SequenceEqual(pair.Value)));
    }

    public static void New_tables_work_in_NET()
    {
        var (counts, loose, shared, fixedSet) = Tables(Words, new(StringComparer.OrdinalIgnoreCase) { ["ÉTÉ"] = 9 });
        Compiled.Expect();
        Check.True(
            Words.All(word =>
                counts[word] == word.Length
                && loose.ContainsKey(word.ToUpperInvariant())
                && shared[(word, 1)]
                && fixedSet.Contains(word)
            )
        );
        Check.Equal(9 + 1, loose["été"]);
        Check.True(ReferenceEquals(counts.Comparer, EqualityComparer<string>.Default));
        counts["more"] = 4;
    }

    public static void Every_character_ignores_case_alike()
    {
        string[] letters = [.. Enumerable.Range(0, 0x2000).Select(code => $"{(char)code}")];
        int[] inKernel = CaseBlindHashes(letters);
        Check.SequenceEqual(
            [],
            letters
                .Where((letter, i) => inKernel[i] != StringComparer.OrdinalIgnoreCase.GetHashCode(letter))
                .Select(letter => (int)letter[0])
        );
    }

    private static int[] Hashes(Tag old, Tag fresh, string[] words) =>
        [
            .. words.Select(word => word.GetHashCode()),
            .. words.Select(StringComparer.OrdinalIgnoreCase.GetHashCode),
            .. words.Select(word => new Key(word, 2).GetHashCode()),
            .. words.Select(word => new Loose(word, 3, 1.5, DayOfWeek.Friday, null).GetHashCode()),
            (words[1], 2L, 0.5f).GetHashCode(),
            HashCode.Combine(1, words[2]),
            new KeyValuePair<int, string>(1, "a").GetHashCode(),
            1.25m.GetHashCode(),
            typeof(List<Key>).GetHashCode(),
            new { words.Length }.GetHashCode(),
            old.GetHashCode(),
            fresh.GetHashCode(),
        ];

    [Kernel]
    private static int[] HashesInKernel(Tag old, Tag fresh, string[] words)
    {
        Compiled.Note();
        return Hashes(old, fresh, words);
    }

    [Kernel]
    private static HashSet<object> Gather(Tag tag, int[] array)
    {
        Compiled.Note();
        return [tag, array, new Tag(), tag];
    }

    private static void Change(Dictionary<Key, List<int>> table)
    {
        table[new("Été", 1)].Add(5);
        table.Remove(new("", 1));
        for (int i = 0; i < 20; i++)
        {
            table.Add(new("new", i), [i]);
        }
    }

    [Kernel]
    private static void ChangeInKernel(Dictionary<Key, List<int>> table)
    {
        Compiled.Note();
        Change(table);
    }

    [Kernel]
    private static (
        Dictionary<string, int>,
        Dictionary<string, int>,
        ConcurrentDictionary<(string, int), bool>,
        ImmutableHashSet<string>
    ) Tables(string[] words, Dictionary<string, int> loose)
    {
        Compiled.Note();
        Array.ForEach(words, word => loose[word] = loose.GetValueOrDefault(word) + 1);
        return (
            words.ToDictionary(word => word, word => word.Length),
            loose,
            new(words.Select(word => KeyValuePair.Create((word, 1), true))),
            [.. words]
        );
    }

    [Kernel]
    private static int[] CaseBlindHashes(string[] letters) =>
        Array.ConvertAll(letters, StringComparer.OrdinalIgnoreCase.GetHashCode);

    private sealed record Key(string Text, int Number);

    private sealed class Tag;

    private readonly struct Loose(string text, int number, double real, DayOfWeek day, object? nothing)
    {
        public override string ToString() => $"{text}{number}{real}{day}{nothing}";
    }
}

using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Treadle.Contracts;
using Treadle.Contracts.Workers;
using static Treadle.Contracts.Workers.WorkerSupport;

[assembly: Suite("workers", typeof(CopyCases))]

namespace Treadle.Contracts.Workers;

public sealed class CopyCases
{
    private static readonly Key[] Keys = [.. Enumerable.Range(0, 40).Select(i => new Key($"k{i}", i))];

    public async Task Simple_values_round_trip()
    {
        await SameAsync(
            (true, (byte)255, 'é', long.MinValue, ulong.MaxValue, float.Epsilon, double.NaN, (Half)1.5, Int128.MinValue)
        );
        await SameAsync(
            (decimal.MinValue, Guid.NewGuid(), DayOfWeek.Friday, (int?)5, (int?)null, ((string, int)?)("a", 1))
        );
        await SameAsync(
            (
                new DateOnly(2024, 2, 29),
                new TimeOnly(1, 2, 3),
                TimeSpan.MinValue,
                BigInteger.Pow(7, 100),
                new Vector3(1, 2, 3)
            )
        );
        await SameAsync(
            (
                "",
                (string?)null,
                "a\0\ud800é😀",
                new string('x', 100_000),
                Tuple.Create(1, "one"),
                new { Name = "anonymous", Age = 3 }
            )
        );
        await SameAsync((new Uri("https://example.com/a?b#c"), new Version(1, 2, 3), typeof(List<Key>), DBNull.Value));
        Check.Equal(DateTimeKind.Utc, (await EchoAsync(DateTime.UtcNow)).Kind);
        Check.Equal("ab", (await EchoAsync(new StringBuilder("a"))).Append('b').ToString());
    }

    public async Task Record_with_a_DateTimeOffset_round_trips()
    {
        var order = new Order(7, new(2024, 5, 6, 7, 8, 9, TimeSpan.FromHours(-3.5)), 19.99m, new Square(2))
        {
            Note = "n",
        };
        Order copy = await EchoAsync(order);
        Check.Equal((order, order.Placed.Offset, false), (copy, copy.Placed.Offset, ReferenceEquals(order, copy)));
    }

    public async Task Values_keep_their_runtime_type()
    {
        object?[] values = [1, 2L, "s", null, DayOfWeek.Monday, (1, "t"), new Square(1), 1.5m, new Key("k", 1)];
        Check.SequenceEqual(values, await EchoAsync(values));
        Check.SequenceEqual([1, 2], await EchoAsync<IReadOnlyList<int>>([1, 2]));
        Check.SequenceEqual([0, 1, 2], await One.RunAsync(() => Enumerable.Range(0, 3)));
    }

    public async Task Arrays_and_sequences_round_trip()
    {
        float[] large = [.. Enumerable.Range(0, 2_500_000).Select(i => i * 0.5f)];
        float[] copy = await EchoAsync(large);
        Check.True(large.AsSpan().SequenceEqual(copy));
        Check.Equal(
            "d",
            (
                await EchoAsync(
                    new[,]
                    {
                        { "a", "b" },
                        { "c", "d" },
                    }
                )
            )[1, 1]
        );
        Check.Equal(
            6,
            (
                await EchoAsync(
                    new[,]
                    {
                        { 1, 2, 3 },
                        { 4, 5, 6 },
                    }
                )
            )[1, 2]
        );
        Check.SequenceEqual(
            [0, 2],
            (
                await EchoAsync<int[][]>([
                    [],
                    [1, 2],
                ])
            ).Select(row => row.Length)
        );
        Check.SequenceEqual(
            [2, 3],
            (await EchoAsync<ReadOnlyMemory<int>>(Enumerable.Range(1, 4).ToArray().AsMemory(1, 2))).ToArray()
        );
        IEnumerable<Key>[] sequences =
        [
            new List<Key>(Keys),
            new Queue<Key>(Keys),
            new Stack<Key>(Keys),
            new ObservableCollection<Key>(Keys),
            Keys.AsReadOnly(),
            new ConcurrentQueue<Key>(Keys),
            Keys.ToImmutableArray(),
            Keys.ToImmutableList(),
            new LinkedList<Key>(Enumerable.Repeat(Keys[0], 2000)),
            new List<Key>(),
        ];
        foreach (IEnumerable<Key> sequence in sequences)
        {
            Check.SequenceEqual(sequence, await EchoAsync(sequence));
        }

        Three inline = default;
        inline[2] = "last";
        inline = await EchoAsync(inline);
        Check.Equal("last", inline[2]);
    }

    // A record's hash code differs between runtimes, as a string's does.
    public async Task Hashed_collections_find_their_keys_on_both_sides()
    {
        Dictionary<Key, int> plain = Keys.ToDictionary(key => key, key => key.Number);
        _ = plain.Keys;
        IReadOnlyDictionary<Key, int>[] maps =
        [
            plain,
            new Derived(plain),
            plain.AsReadOnly(),
            new ConcurrentDictionary<Key, int>(plain),
            new OrderedDictionary<Key, int>(plain),
            plain.ToImmutableDictionary(),
            plain.ToFrozenDictionary(),
        ];
        IReadOnlySet<Key>[] sets = [Keys.ToHashSet(), Keys.ToImmutableHashSet(), Keys.ToFrozenSet()];
        ILookup<Key, int> lookup = Keys.ToLookup(key => key, key => key.Number);
        var table = new Hashtable(plain);
        var words = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["Word"] = 1 };
        var sorted = new SortedDictionary<string, int>(words, StringComparer.InvariantCultureIgnoreCase);
        Check.True(
            await One.RunAsync(() =>
                words["WORD"] + sorted["word"] == 2
                && Keys.All(key =>
                    maps.All(map => map[key] == key.Number)
                    && sets.All(set => set.Contains(key))
                    && lookup[key].Single() == key.Number
                    && (int)table[key]! == key.Number
                )
            )
        );

        var made = await One.RunAsync(() =>
            (Keys.ToDictionary(key => key), Keys.GroupBy(key => key.Number % 2).ToList())
        );
        Check.True(Keys.All(made.Item1.ContainsKey) && made.Item2[1].Key == 1 && made.Item2[1].Count() == 20);
    }

    public async Task Object_that_is_referred_to_twice_arrives_once()
    {
        Node[] nodes = [.. Enumerable.Range(0, 20).Select(_ => new Node())];
        Node[] copy = await EchoAsync<Node[]>([.. nodes, .. nodes]);
        Check.True(copy.Distinct().Count() == 20 && copy.Take(20).SequenceEqual(copy.Skip(20)));
    }

    public async Task Marked_field_stays_behind() =>
        Check.Equal(null, (await EchoAsync(new Node { Parent = new() })).Parent);

    public async Task Limits_on_nesting_and_size_are_named()
    {
        static object[] Nest(int depth) =>
            Enumerable.Range(1, depth - 1).Aggregate(Array.Empty<object>(), (inner, _) => [inner]);
        Check.Equal(1, (await EchoAsync(Nest(490))).Length);
        string deep = (await Check.ThrowsAsync<WorkerCopyException>(() => One.RunAsync(() => Nest(1000)))).Message;
        Check.Contains("'result[0][0]", deep);
        Check.Contains("limit of 500", deep);

        string[] texts = [.. Enumerable.Repeat(new string('x', 1 << 20), 300)];
        string large = (await Check.ThrowsAsync<WorkerCopyException>(() => One.RunAsync(() => texts.Length))).Message;
        Check.Contains("'texts[255]'", large);
        Check.Contains("limit of 512 MiB", large);
    }

    public async Task Value_that_cannot_cross_is_refused_with_its_path_and_a_remedy()
    {
        var node = new Node { Tag = new Action(() => { }) };
        Check.Contains(
            "'node.Tag' cannot be copied to or from a worker: its type is Action. A delegate",
            (await Check.ThrowsAsync<WorkerCopyException>(() => One.RunAsync(() => node.Next))).Message
        );
        Check.Contains(
            "turn a lazy query into a list",
            (
                await Check.ThrowsAsync<WorkerCopyException>(() =>
                    One.RunAsync(() => Keys.Where(key => key.Number > 1))
                )
            ).Message
        );
        Check.Equal(1, await EchoAsync(1));
    }

    private static async Task SameAsync<T>(T value) => Check.Equal(value, await EchoAsync(value));

    [InlineArray(3)]
    private struct Three
    {
        private string? first;
    }

    private sealed record Key(string Name, int Number);

    private sealed record Order(int Id, DateTimeOffset Placed, decimal Price, Figure Shape)
    {
        public string? Note { get; init; }
    }

    private sealed class Derived(Dictionary<Key, int> items) : Dictionary<Key, int>(items);

    private sealed class Node
    {
        [NonSerialized]
        public Node? Parent;

        public Node? Next { get; set; }

        public object? Tag { get; init; }

        public List<Node> Children { get; } = [];
    }
}

using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using Treadle.Contracts;
using Treadle.Contracts.Workers;
using static Treadle.Contracts.Workers.WorkerSupport;

[assembly: Suite("workers", typeof(GraphCases))]

namespace Treadle.Contracts.Workers;

/// <summary>Objects that refer to one another, or that others listen to.</summary>
public sealed class GraphCases
{
    public async Task Copy_of_a_tree_keeps_its_parents()
    {
        var root = new Vertex("root");
        root.Links = new List<Vertex>
        {
            new("left") { Links = root },
            new("right") { Links = root },
        };
        static bool IsWhole(Vertex tree) =>
            tree.Links is List<Vertex> { Count: 2 } children && children.TrueForAll(child => child.Links == tree);

        Check.True(await One.RunAsync(() => IsWhole(root)));
        Check.True(IsWhole(await EchoAsync(root)));
    }

    public async Task Copy_of_a_list_an_array_or_a_box_may_hold_itself()
    {
        List<object> list = [];
        object[] array = [list, 0];
        object box = (array, 1);
        list.Add(list);
        array[1] = array;
        list.Add(box);

        object copy = await EchoAsync(box);
        object[] arrayCopy = (((object[], int))copy).Item1;
        var listCopy = (List<object>)arrayCopy[0];
        Check.True(arrayCopy[1] == arrayCopy && listCopy[0] == listCopy && listCopy[1] == copy);
    }

    public async Task Copy_of_a_hashed_collection_in_a_cycle_finds_its_keys()
    {
        Func<Vertex[], object>[] kinds =
        [
            keys => keys.ToHashSet(),
            keys => keys.ToImmutableHashSet(),
            keys => keys.ToFrozenSet(),
            keys => keys.ToDictionary(key => key),
            keys => keys.ToImmutableDictionary(key => key),
            keys => keys.ToDictionary(key => key).ToFrozenDictionary(),
            keys => keys.ToLookup(key => key),
        ];
        static bool Finds(object? collection, Vertex key) =>
            collection switch
            {
                IReadOnlySet<Vertex> set => set.Contains(key),
                IReadOnlyDictionary<Vertex, Vertex> map => map.ContainsKey(key),
                ILookup<Vertex, Vertex> lookup => lookup.Contains(key),
                _ => false,
            };

        foreach (Func<Vertex[], object> collect in kinds)
        {
            Vertex[] keys = [.. Enumerable.Range(0, 20).Select(i => new Vertex($"v{i}"))];
            object collection = collect(keys);
            Array.ForEach(keys, key => key.Links = collection);

            // The copy starts at a key, whose name is then read only after the collection.
            bool found = await One.RunAsync(() => keys.All(key => Finds(key.Links, key) && key.Links == keys[0].Links));
            Check.True(found, collection.GetType().Name);
        }
    }

    public async Task Copy_of_a_ring_is_not_limited_by_its_length()
    {
        Vertex[] ring = Ring(2000);
        Vertex start = await EchoAsync(ring[0]);
        Vertex at = start;
        foreach (Vertex expected in ring)
        {
            Check.Equal(expected.Name, at.Name);
            var next = (HashSet<Vertex>)at.Links!;
            at = next.Single();
            Check.True(next.Contains(at));
        }

        Check.True(ReferenceEquals(start, at));
    }

    public async Task Copy_of_an_exception_at_the_end_of_a_chain_leaves_out_only_what_cannot_cross()
    {
        Vertex[] ring = Ring(300);
        var spoiled = new Vertex("spoiled") { Links = new Action(() => { }) };
        ring[^1].Links = new object[]
        {
            new Vertex("before"),
            new HolderException(spoiled),
            new HolderException(new("kept")),
        };

        var end = (object[])(await EchoAsync(ring))[^1].Links!;
        Check.Equal("before", ((Vertex)end[0]).Name);
        Check.SequenceEqual([null, "kept"], end.OfType<HolderException>().Select(error => error.Held?.Name));
    }

    public async Task Copy_of_a_linked_list_owns_the_nodes_that_an_index_holds()
    {
        var recent = new LinkedList<int>();
        Dictionary<int, LinkedListNode<int>> index = Enumerable.Range(0, 1000).ToDictionary(i => i, recent.AddLast);

        (index, recent) = await EchoAsync((index, recent));
        recent.Remove(index[1]);
        recent.AddFirst(index[1]);
        Check.SequenceEqual([1, 0, .. Enumerable.Range(2, 998)], recent);
        Check.Equal(998, recent.Last!.Previous!.Value);
    }

    public async Task Copy_leaves_the_listeners_of_an_event_behind()
    {
        int heard = 0;
        var counter = new Counter();
        counter.Changed += () => heard++;
        counter.History.CollectionChanged += (_, _) => heard++;
        counter.Add();

        Counter copy = await EchoAsync(counter);
        copy.Add();
        Check.Equal((2, 2), (copy.History.Count, heard));
        counter.Add();
        Check.Equal(4, heard);
    }

    public async Task Copy_refuses_another_delegate_with_a_remedy_that_works()
    {
        var counter = new Counter { Marked = () => { } };
        Check.Equal(null, (await EchoAsync(counter)).Marked);

        counter.Plain = () => { };
        Check.Contains(
            "[NonSerialized]",
            (await Check.ThrowsAsync<WorkerCopyException>(() => EchoAsync(counter))).Message
        );
    }

    private static Vertex[] Ring(int length)
    {
        Vertex[] ring = [.. Enumerable.Range(0, length).Select(i => new Vertex($"v{i}"))];
        for (int i = 0; i < length; i++)
        {
            ring[i].Links = new HashSet<Vertex> { ring[(i + 1) % length] };
        }

        return ring;
    }

    private sealed class HolderException(Vertex held) : Exception
    {
        public Vertex? Held => held;
    }

    private sealed class Vertex(string name)
    {
        public object? Links { get; set; }

        public string Name { get; } = name;

        public override bool Equals(object? obj) => obj is Vertex other && other.Name == Name;

        public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);
    }

    private sealed class Counter
    {
        [NonSerialized]
        public Action? Marked;

        public event Action? Changed;

        public Action? Plain { get; set; }

        public ObservableCollection<int> History { get; } = [];

        public void Add()
        {
            History.Add(History.Count);
            Changed?.Invoke();
        }
    }
}

using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;

public record Item(string Name, int Size);

public class ByLength : IComparer<string>, IEqualityComparer<string>
{
    public int Compare(string x, string y) => x.Length - y.Length;

    public bool Equals(string x, string y) => x.Length == y.Length;

    public int GetHashCode(string text) => text.Length;
}

public static class CollectionKernels
{
    static string Show<T>(IEnumerable<T> items) => string.Join(",", items) + ";";

    static int[] Numbers(int n) => [.. Enumerable.Range(0, n).Select(i => i * 7919 % 23)];

    static string[] Words(int n) => Array.ConvertAll(Numbers(n), i => new string((char)('a' + i), 1 + i % 3));

    public static string Lists(int n)
    {
        List<int> list = [.. Numbers(n), 5, 6];
        list.Insert(1, 9);
        list.RemoveAll(x => x % 4 == 0);
        list.Sort((a, b) => b - a);
        var words = new List<string>(Words(n));
        words.Sort(new ByLength());
        words.Reverse();
        return Show(list)
            + list.IndexOf(9)
            + list.BinarySearch(5)
            + Show(words)
            + words.Contains("a")
            + Show(list.AsReadOnly());
    }

    public static string Dictionaries(int n)
    {
        var counts = new Dictionary<string, int>();
        foreach (string word in Words(3 * n))
            CollectionsMarshal.GetValueRefOrAddDefault(counts, word, out _)++;
        counts.Remove("a");
        counts["new"] = 4;
        var byItem = Words(n)
            .Select((word, i) => new Item(word, i % 2))
            .Distinct()
            .ToDictionary(item => item, item => (item.Size, item.Name));
        var loose = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["Été"] = n };
        var pairs = new Dictionary<(int, int), DayOfWeek> { [(n, 1)] = DayOfWeek.Monday };
        return Show(counts)
            + Show(byItem.Values)
            + loose["éTÉ"]
            + pairs.GetValueOrDefault((2, 1))
            + counts.GetAlternateLookup<ReadOnlySpan<char>>()["new"];
    }

    public static string Sets(int n)
    {
        var set = new HashSet<int>(Numbers(n));
        set.SymmetricExceptWith([1, 2, 7]);
        var sorted = new SortedSet<int>(set);
        return Show(set) + Show(sorted.GetViewBetween(2, 15)) + Show(new HashSet<string>(Words(n), new ByLength()));
    }

    public static string Queues(int n)
    {
        var (queue, stack, heap, links) = (
            new Queue<int>(),
            new Stack<int>(),
            new PriorityQueue<string, double>(),
            new LinkedList<int>()
        );
        foreach (int i in Numbers(n))
        {
            queue.Enqueue(i);
            stack.Push(i);
            heap.Enqueue($"#{i}", i % 5);
            _ = i % 2 == 0 ? links.AddFirst(i) : links.AddLast(i);
            if (i % 3 == 0)
                stack.Push(queue.Dequeue());
        }

        string order = "";
        while (heap.TryDequeue(out string next, out _))
            order += next;
        return Show(queue) + Show(stack) + order + Show(links);
    }

    public static string Sorted(int n)
    {
        var (tree, list) = (new SortedDictionary<string, int>(), new SortedList<int, string>());
        foreach ((int i, string word) in Words(n).Index())
            (tree[word], list[-i]) = (i, word);
        return Show(tree) + Show(list.Keys);
    }

    public static string Queries(int n)
    {
        Item[] items = [.. Words(n + 1).Zip(Numbers(n + 1), (name, size) => new Item(name, size))];
        var grouped =
            from item in items
            where item.Size != 3
            group item by item.Name.Length into sizes
            orderby sizes.Count() descending, sizes.Key
            select new
            {
                sizes.Key,
                Sum = sizes.Sum(item => item.Size),
                Mean = sizes.Average(item => item.Size),
            };
        var joined = items.Join(Numbers(4), item => item.Size, size => size, (item, size) => item.Name + size);
        return Show(grouped)
            + Show(joined)
            + items.MaxBy(item => item.Size)
            + Show(items.OrderBy(item => item.Name).ThenByDescending(item => item.Size).Take(3));
    }

    public static string MoreQueries(int n)
    {
        int[] numbers = Numbers(n + 2);
        return Show(numbers.SelectMany(i => Enumerable.Repeat(i, i % 3)).Skip(1).Reverse())
            + Show(numbers.Chunk(3).Select(chunk => chunk.Max()))
            + Show(numbers.Union([1, 2]).Except([0]).Concat(numbers.TakeLast(2)).Order())
            + numbers.Aggregate(1L, (product, i) => product * (i + 1))
            + numbers.ToLookup(i => i % 2)[1].Count()
            + numbers.All(i => i < 20)
            + numbers.Cast<object>().OfType<int>().Sum()
            + numbers.SequenceEqual(numbers.ToList());
    }

    public static string Others(int n)
    {
        var concurrent = new ConcurrentDictionary<int, int>();
        foreach (int i in Numbers(n))
            concurrent.AddOrUpdate(i % 4, 1, (_, old) => old + 1);
        var bits = new System.Collections.BitArray(n + 1) { [n] = true };
        return Show(concurrent.OrderBy(pair => pair.Key))
            + Show(ImmutableList.Create(Numbers(n)).Add(1))
            + Show(Numbers(n).ToImmutableSortedSet())
            + Numbers(n).ToFrozenSet().Contains(7)
            + bits.Not()[0]
            + Tuple.Create(n, "a")
            + new Random(n).Next(1000)
            + (new Random().Next(5) < 5)
            + (HashCode.Combine(n, "a") == HashCode.Combine(n, "ab"[..1]))
            + BigInteger.Pow(7, 3 * n)
            + new Memory<int>(Numbers(n + 1)).Span[n];
    }
}

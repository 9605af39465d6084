using System.Text;
using Treadle.Contracts;
using Treadle.Contracts.Objects;

[assembly: Suite("objects", typeof(CrossingCases))]

namespace Treadle.Contracts.Objects;

/// <summary>Graphs of objects go into kernels and come back.</summary>
public static class CrossingCases
{
    private static readonly List<string> History = [];
    private static readonly Func<int, int> Square = x => x * x;
    private static Node? remembered;

    public static void Records_go_in_and_new_ones_come_back()
    {
        List<Order> orders = [new("tea", 3, 1.5m), new("pot", 1, 20m), new("tea", 2, 1.5m)];
        List<Total> totals = Totals(orders);
        Compiled.Expect();
        Check.SequenceEqual([new Total("pot", 20m, orders[1]), new Total("tea", 7.5m, orders[0])], totals);
        Check.True(ReferenceEquals(totals[0].First, orders[1]) && ReferenceEquals(totals[0].Item, orders[1].Item));
        totals.Add(totals[0]);
        Check.Equal(3, totals.Count);
    }

    public static void Changes_shared_references_and_cycles_survive()
    {
        var root = new Node("root");
        Node child = root.Adopt(new("child"));
        Node added = Regraft(root, child);
        Compiled.Expect();
        Check.SequenceEqual([added], root.Children);
        Check.True(added.Parent == root && child.Parent == added && added.Children is [var only] && only == child);
        Check.Equal(("child!", 2.5), (child.Name, child.Weight));
    }

    public static void What_changed_before_a_throw_is_kept_and_the_exception_is_itself()
    {
        var root = new Node("root");
        int[] counts = [0];
        TreeException thrown = Check.Throws<TreeException>(() => Fail(root, counts));
        Compiled.Expect();
        Check.Equal(("root has 1 children.", 1, 1), (thrown.Message, root.Children.Count, counts[0]));
        Check.True(thrown.Node == root && thrown.InnerException is FormatException);
        Check.Equal(Check.Throws<FormatException>(() => int.Parse("x", null)).Message, thrown.InnerException!.Message);
        Check.True(ReferenceEquals(thrown, Check.Throws<TreeException>(() => Throw(thrown))));
    }

    public static void Subclasses_interfaces_and_boxes_arrive()
    {
        IReadOnlyList<IPriced> goods = [new Order("a", 2, 3m), new Voucher(), new Discount(4)];
        Check.Equal((6m - 1 - 4, "int 5, text, voucher"), Price(goods, [5, "text", goods[1]]));
        Compiled.Expect();
    }

    public static void Spans_references_and_arrays_of_every_shape_cross()
    {
        string[] words = ["a", "b", "c"];
        string kept = "k";
        var grid = new Node?[2, 3];
        (int Number, string Text)[] pairs = [(1, "x")];
        int[][] rows = Shuffle(words.AsSpan(1), words, ref kept, out StringBuilder text, grid, pairs);
        Compiled.Expect();
        Check.SequenceEqual(["cb", "c", "b"], words);
        Check.Equal(("kc", "kc2", "in", (2, "xy")), (kept, text.ToString(), grid[1, 2]!.Name, pairs[0]));
        Check.SequenceEqual([7, 8], rows[1]);
        Check.Equal("t", Table(2)[1, 1]);
    }

    public static void A_reference_to_a_field_is_the_field()
    {
        var node = new Node("n");
        Check.Equal(4.0, Twice(ref node.Weight, node));
        Check.Equal(4.0, node.Weight);
    }

    public static void Static_fields_have_one_value()
    {
        History.Clear();
        History.Add("host");
        remembered = null;
        Check.Equal(9 + 1, Remember(3));
        remembered!.Weight = 5;
        Check.Equal(16 + 5, Remember(4));
        Compiled.Expect();
        Check.SequenceEqual(["host", "3", "4"], History);
    }

    public static void An_instance_method_takes_only_the_fields_that_it_uses()
    {
        using var client = new HttpClient();
        var basket = new Basket(client);
        basket.Add("a");
        Check.Equal(2, basket.Add("b"));
        Compiled.Expect();
    }

    public static void Delegates_of_the_app_arrive()
    {
        List<int> seen = [];
        int factor = 3;
        Apply([1, 2], x => x * factor, x => seen.Add(factor = x));
        Compiled.Expect();
        Check.Equal(12, factor);
        Check.SequenceEqual([3, 6, 12], seen);
    }

    public static void A_generic_kernel_takes_classes_and_numbers()
    {
        Check.SequenceEqual(["a", "a"], Pair("a"));
        Check.SequenceEqual([1.5, 1.5], Pair(1.5));
        Check.SequenceEqual([3, 3], Same<int[]>(() => [3, 3]));
    }

    public static void A_long_chain_crosses_both_ways_while_NET_collects()
    {
        Node? head = null;
        for (int round = 0; round < 3; round++)
        {
            head = Extend(head, 60_000);
            GC.Collect(round);
        }

        int count = 0;
        for (; head is not null; head = head.Parent)
        {
            Check.True(head.Weight == count++ % 60_000 + ((count - 1) / 60_000) && head.Name.Length > 0);
        }

        Check.Equal(180_000, count);
    }

    public static void A_new_delegate_leaves_and_comes_back()
    {
        int[] count = [0];
        Func<int, int> add = MakeAdder(count, null);
        Compiled.Expect();
        Check.Equal((5, 7), (add(5), add(2)));
        Func<int, int> twice = MakeAdder(count, add);
        Compiled.Expect();
        Check.Equal((8, 20), (count[0], twice(2)));
    }

    public static void An_event_with_several_handlers_calls_them_in_order_and_stays_whole()
    {
        List<int> heard = [];
        var bell = new Bell();
        bell.Rang += count => heard.Add(count);
        bell.Rang += count => heard.Add(-count);
        bell.Rang += count => heard.Add(10 * count);
        bell.Ring(ref bell.Count);
        Compiled.Expect();
        bell.RingPlainly();
        Check.SequenceEqual([1, -1, 10, 1, -1, 10], heard);
    }

    public static void Garbage_is_collected() => Check.Equal(1_000_000L * 1000, Churn(1_000_000));

    public static void Running_out_of_memory_is_an_exception_and_the_next_call_works()
    {
        // A desktop has room for it.
        if (OperatingSystem.IsBrowser())
        {
            Check.Throws<OutOfMemoryException>(() => Churn(-1));
        }

        Check.Equal(1000L, Churn(1));
    }

    public static void Protected_fields_are_reached() =>
        Check.Equal((3 + 4 + 5, 2), (new Guarded<long>().Sum(), new Guarded<long>().Count()));

    [Kernel]
    private static Func<int, int> MakeAdder(int[] count, Func<int, int>? inner)
    {
        Compiled.Note();
        inner?.Invoke(1);
        return inner is null ? more => count[0] += more : more => 2 * inner(more);
    }

    [Kernel]
    private static List<Total> Totals(List<Order> orders)
    {
        Compiled.Note();
        return
        [
            .. orders
                .GroupBy(order => order.Item)
                .Select(group => new Total(group.Key, group.Sum(order => order.Price), group.First()))
                .OrderBy(total => total.Item),
        ];
    }

    [Kernel]
    private static Node Regraft(Node root, Node child)
    {
        Compiled.Note();
        root.Children.Remove(child);
        Node between = root.Adopt(new("between"));
        between.Adopt(child).Name += "!";
        child.Weight += 1.5;
        return between;
    }

    [Kernel]
    private static void Fail(Node root, int[] counts)
    {
        Compiled.Note();
        try
        {
            counts[0]++;
            root.Adopt(new("x")).Weight = int.Parse("x", null);
        }
        catch (FormatException cause)
        {
            throw new TreeException($"{root.Name} has {root.Children.Count} children.", root, cause);
        }
    }

    [Kernel]
    private static void Throw(TreeException exception) => throw exception;

    [Kernel]
    private static (decimal, string) Price(IEnumerable<IPriced> goods, object[] things)
    {
        Compiled.Note();
        IEnumerable<string> names = things.Select(thing =>
            thing switch
            {
                int number => $"int {number}",
                Voucher => "voucher",
                _ => (string)thing,
            }
        );
        return (goods.Sum(good => good.Price), string.Join(", ", names));
    }

    [Kernel]
    private static int[][] Shuffle(
        Span<string> tail,
        string[] all,
        ref string kept,
        out StringBuilder text,
        Node?[,] grid,
        (int, string)[] pairs
    )
    {
        Compiled.Note();
        tail.Reverse();
        all[0] = all[1] + all[2];
        kept += tail[0];
        text = new StringBuilder(kept).Append(tail.Length);
        grid[1, 2] = new("in");
        pairs[0] = (pairs[0].Item1 + 1, pairs[0].Item2 + "y");
        return
        [
            [],
            [7, 8],
        ];
    }

    [Kernel]
    private static string[,] Table(int size) =>
        new string[,]
        {
            { "", "" },
            { $"{size}", "t" },
        };

    [Kernel]
    private static double Twice(ref double weight, Node node)
    {
        weight += node.Name.Split(',').Length;
        return weight += node.Weight;
    }

    [Kernel]
    private static double Remember(int number)
    {
        Compiled.Note();
        History.Add($"{number}");
        return Square(number) + (remembered ??= new("first")).Weight;
    }

    [Kernel]
    private static void Apply(int[] items, Func<int, int> map, Action<int> tell)
    {
        Compiled.Note();
        Array.ForEach(items, item => tell(map(item)));
        tell(map(2));
    }

    [Kernel]
    private static T[] Pair<T>(T item) => [item, item];

    [Kernel]
    private static T Same<T>(Func<T> make) => make();

    [Kernel]
    private static Node? Extend(Node? head, int count)
    {
        for (Node? old = head; old is not null; old = old.Parent)
        {
            old.Weight++;
        }

        while (count-- > 0)
        {
            head = new($"{count}") { Parent = head, Weight = count };
        }

        return head;
    }

    [Kernel]
    private static long Churn(int rounds)
    {
        var kept = new List<byte[]>
        {
            new byte[rounds < 0 ? int.MaxValue - 100 : 0]
                .AsSpan(0, 0)
                .ToArray(),
        };
        long total = 0;
        for (int i = 0; i < rounds; i++)
        {
            kept[0] = new byte[1000];
            total += kept[0].Length;
        }

        return total;
    }

    internal interface IPriced
    {
        decimal Price { get; }
    }

    internal sealed record Order(string Item, int Count, decimal Each) : IPriced
    {
        public decimal Price => Count * Each;
    }

    internal sealed record Total(string Item, decimal Sum, Order First);

    internal sealed class Voucher : IPriced
    {
        public decimal Price => -1;
    }

    internal readonly struct Discount(int amount) : IPriced
    {
        public decimal Price => -amount;
    }

    internal sealed class Node(string name)
    {
        public double Weight = 1;

        public string Name { get; set; } = name;

        public Node? Parent { get; set; }

        public List<Node> Children { get; } = [];

        public Node Adopt(Node child)
        {
            Children.Add(child);
            child.Parent = this;
            return child;
        }
    }

    internal sealed class TreeException(string message, Node node, Exception cause) : Exception(message, cause)
    {
        public Node Node => node;
    }

    private sealed class Basket(HttpClient client)
    {
        private readonly List<string> items = [];

        public HttpClient Client => client;

        [Kernel]
        public int Add(string item)
        {
            Compiled.Note();
            items.Add(item);
            return items.Count;
        }
    }

    private class Guard<T>
    {
        protected static readonly List<int> Listed = [1, 2];
        protected static int shared = 4;
        protected int own = 3;
        private protected int near = 5;
    }

    private sealed class Guarded<T> : Guard<T>
    {
        [Kernel]
        public int Sum() => own + shared + near;

        [Kernel]
        public int Count() => Listed.Count;
    }

    private sealed class Bell
    {
        public int Count;

        public event Action<int>? Rang;

        // A reference to a field makes the kernel look for changes in every object.
        [Kernel]
        public void Ring(ref int count)
        {
            Compiled.Note();
            count++;
            RingPlainly();
        }

        public void RingPlainly() => Rang?.Invoke(Count);
    }
}

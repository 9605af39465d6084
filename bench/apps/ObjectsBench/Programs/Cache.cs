namespace ObjectsBench.Programs;

/// <summary>Keeps the values that were used last.</summary>
internal sealed class Cache(int capacity)
{
    private readonly Dictionary<int, LinkedListNode<(int Key, int Value)>> nodes = [];
    private readonly LinkedList<(int Key, int Value)> order = [];

    public static int Run()
    {
        var dice = new Dice();
        var cache = new Cache(2000);
        int total = 0;
        for (int i = 0; i < 1_000_000; i++)
        {
            total += cache.Get(dice.Next(1 + dice.Next(10_000)), key => (key + i) & 255);
        }

        return total;
    }

    private int Get(int key, Func<int, int> compute)
    {
        if (nodes.TryGetValue(key, out var node))
        {
            order.Remove(node);
            order.AddFirst(node);
            return node.Value.Value;
        }

        if (nodes.Count == capacity)
        {
            nodes.Remove(order.Last!.Value.Key);
            order.RemoveLast();
        }

        nodes[key] = node = order.AddFirst((key, compute(key)));
        return node.Value.Value;
    }
}

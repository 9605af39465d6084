namespace ObjectsBench.Programs;

internal static class Routes
{
    public static int Run()
    {
        var dice = new Dice();
        List<Town> towns = [.. Enumerable.Range(0, 30_000).Select(_ => new Town())];
        foreach (Town town in towns)
        {
            for (int i = 0; i < 5; i++)
            {
                town.Roads.Add(new(towns[dice.Next(towns.Count)], 1 + dice.Next(100)));
            }
        }

        return towns.Take(3).Sum(start => Distances(start).Values.Sum());
    }

    private static Dictionary<Town, int> Distances(Town start)
    {
        var best = new Dictionary<Town, int> { [start] = 0 };
        var queue = new PriorityQueue<Town, int>([(start, 0)]);
        while (queue.TryDequeue(out Town? town, out int distance))
        {
            if (distance > best[town])
            {
                continue;
            }

            foreach (Road road in town.Roads)
            {
                if (!best.TryGetValue(road.To, out int known) || distance + road.Length < known)
                {
                    best[road.To] = distance + road.Length;
                    queue.Enqueue(road.To, distance + road.Length);
                }
            }
        }

        return best;
    }

    private sealed class Town
    {
        public List<Road> Roads { get; } = [];
    }

    private sealed record Road(Town To, int Length);
}

public static class PathKernels
{
    // Written with a PriorityQueue, a Dictionary and a List at first. This is what the errors' remedies make of it.
    public static Cell[] AStar(byte[,] cost, int i, int j)
    {
        (int height, int width) = (cost.GetLength(0), cost.GetLength(1));
        Cell goal = new(i, j);
        var best = new int?[height, width];
        var cameFrom = new Cell[height, width];
        var open = new Heap<Cell>();
        best[0, 0] = 0;
        open.Push(default, 0);
        while (open.TryPop(out Cell at) && at != goal)
        {
            foreach (var (dx, dy) in (ReadOnlySpan<(int, int)>)[(1, 0), (0, 1), (-1, 0), (0, -1)])
            {
                Cell next = at with { X = at.X + dx, Y = at.Y + dy };
                if (next is { X: < 0 } or { Y: < 0 } || next.X >= width || next.Y >= height)
                    continue;
                int total = best[at.Y, at.X].Value + 1 + cost[next.Y, next.X];
                if (total >= best[next.Y, next.X])
                    continue;
                (best[next.Y, next.X], cameFrom[next.Y, next.X]) = (total, at);
                open.Push(next, total + Math.Abs(goal.X - next.X) + Math.Abs(goal.Y - next.Y));
            }
        }

        Cell[] path = [];
        for (Cell at = goal; !at.Equals(default); at = cameFrom[at.Y, at.X])
            path = [at, .. path];
        return path;
    }

    struct Heap<T>()
    {
        (T Item, int Priority)[] items = new (T, int)[4];
        int count;

        public void Push(T item, int priority)
        {
            if (count == items.Length)
                Array.Resize(ref items, 2 * count);
            int at = count++;
            for (; at > 0 && items[(at - 1) / 2].Priority > priority; at = (at - 1) / 2)
                items[at] = items[(at - 1) / 2];
            items[at] = (item, priority);
        }

        public bool TryPop(out T item)
        {
            item = items[0].Item;
            if (count == 0)
                return false;
            items[0] = items[--count];
            for (int at = 0, child; (child = 2 * at + 1) < count; at = child)
            {
                if (child + 1 < count && items[child + 1].Priority < items[child].Priority)
                    child++;
                if (items[at].Priority <= items[child].Priority)
                    break;
                (items[at], items[child]) = (items[child], items[at]);
            }
            return true;
        }
    }
}

public readonly record struct Cell(int X, int Y);

using Treadle;

namespace Showcase.Routes;

/// <summary>
/// The cheapest way, which is empty if there is none, and the cells that the search looked at, in order.
/// </summary>
public sealed record Route(List<Cell> Cells, int Cost, List<Cell> Explored)
{
    public bool IsSameAs(Route other) =>
        Cost == other.Cost && Cells.SequenceEqual(other.Cells) && Explored.SequenceEqual(other.Explored);
}

/// <summary>The A* search, written for clarity and not for speed.</summary>
public static class RouteFinder
{
    [Kernel]
    public static Route FindCompiled(Map map) => Find(map);

    public static Route Find(Map map)
    {
        HashSet<Cell> explored = [];
        Dictionary<Cell, int> cheapest = [];
        PriorityQueue<Step, int> frontier = new([(new Step(map.Start, 0, null), 0)]);
        while (frontier.TryDequeue(out Step? step, out _))
        {
            if (!explored.Add(step.Cell))
            {
                continue;
            }

            if (step.Cell == map.Goal)
            {
                return new Route([.. step.WayBack().Reverse()], step.Cost, [.. explored]);
            }

            IEnumerable<Step> improvements = map.Neighbours(step.Cell)
                .Select(cell => new Step(cell, step.Cost + map.Cost(step.Cell, cell), step))
                .Where(next => next.Cost < cheapest.GetValueOrDefault(next.Cell, int.MaxValue));
            foreach (Step next in improvements)
            {
                cheapest[next.Cell] = next.Cost;
                frontier.Enqueue(next, next.Cost + next.Cell.DistanceTo(map.Goal));
            }
        }

        return new Route([], 0, [.. explored]);
    }

    private sealed record Step(Cell Cell, int Cost, Step? Previous)
    {
        public IEnumerable<Cell> WayBack()
        {
            for (Step? step = this; step is not null; step = step.Previous)
            {
                yield return step.Cell;
            }
        }
    }
}

namespace Showcase.Routes;

/// <summary>A grid of rooms with thin walls, in which every room can be reached.</summary>
internal static class Maze
{
    private const int Pitch = 6;
    private const int Reach = (Pitch / 2) - 1;
    private const int Columns = Map.Width / Pitch;
    private const int Rows = Map.Height / Pitch;
    private const int Shortcuts = 30;
    private const int Marshes = 26;

    public static Map Create(Random random)
    {
        Cell first = new(1, Rows / 2);
        var map = new Map { Start = Centre(first), Goal = Centre(new Cell(Columns - 2, Rows / 2)) };
        map.Draw(map.Start, map.Start, Map.Width, Ground.Wall);

        HashSet<Cell> visited = [first];
        Stack<Cell> trail = new([first]);
        while (trail.TryPeek(out Cell room))
        {
            Cell[] unvisited = [.. Beside(room).Where(other => !visited.Contains(other))];
            if (unvisited.Length == 0)
            {
                trail.Pop();
                continue;
            }

            Cell next = unvisited[random.Next(unvisited.Length)];
            map.Draw(Centre(room), Centre(next), Reach, Ground.Open);
            visited.Add(next);
            trail.Push(next);
        }

        // With more than one way through, the search has a choice to make.
        for (int i = 0; i < Shortcuts + Marshes; i++)
        {
            Cell room = new(random.Next(Columns), random.Next(Rows));
            Cell[] others = [.. Beside(room)];
            Cell other = others[random.Next(others.Length)];
            map.Draw(Centre(room), Centre(other), Reach, i < Shortcuts ? Ground.Open : Ground.Slow);
        }

        return map;
    }

    private static Cell Centre(Cell room) => new((room.X * Pitch) + (Pitch / 2), (room.Y * Pitch) + (Pitch / 2));

    private static IEnumerable<Cell> Beside(Cell room)
    {
        Cell[] sides =
        [
            new(room.X - 1, room.Y),
            new(room.X + 1, room.Y),
            new(room.X, room.Y - 1),
            new(room.X, room.Y + 1),
        ];
        return sides.Where(side => side is { X: >= 0 and < Columns, Y: >= 0 and < Rows });
    }
}

namespace ObjectsBench.Programs;

internal static class Life
{
    public static int Run()
    {
        var dice = new Dice();
        HashSet<Cell> alive = [.. Enumerable.Range(0, 4000).Select(_ => new Cell(dice.Next(100), dice.Next(100)))];
        for (int step = 0; step < 60; step++)
        {
            var neighbours = new Dictionary<Cell, int>();
            foreach (Cell near in alive.SelectMany(Around))
            {
                neighbours[near] = neighbours.GetValueOrDefault(near) + 1;
            }

            alive =
            [
                .. neighbours
                    .Where(pair => pair.Value == 3 || (pair.Value == 2 && alive.Contains(pair.Key)))
                    .Select(pair => pair.Key),
            ];
        }

        return alive.Count;
    }

    private static IEnumerable<Cell> Around(Cell cell)
    {
        for (int i = 0; i < 9; i++)
        {
            if (i != 4)
            {
                yield return new(cell.X + (i % 3) - 1, cell.Y + (i / 3) - 1);
            }
        }
    }

    private readonly record struct Cell(int X, int Y);
}

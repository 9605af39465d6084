namespace Showcase.Routes;

public enum Ground : byte
{
    Open,
    Slow,
    Wall,
}

public readonly record struct Cell(int X, int Y)
{
    public const int Straight = 10;
    public const int Diagonal = 14;

    /// <summary>The cost of the shortest way over open ground.</summary>
    public int DistanceTo(Cell other)
    {
        int across = Math.Abs(X - other.X);
        int down = Math.Abs(Y - other.Y);
        return (Diagonal * Math.Min(across, down)) + (Straight * Math.Abs(across - down));
    }
}

public sealed class Map
{
    public const int Width = 151;
    public const int Height = 97;

    private const int SlowFactor = 4;

    private readonly Ground[] cells = new Ground[Width * Height];

    public Cell Start { get; set; } = new(9, Height / 2);

    public Cell Goal { get; set; } = new(Width - 10, Height / 2);

    public ReadOnlySpan<Ground> Cells => cells;

    /// <summary>All that is outside the map is wall.</summary>
    public Ground this[Cell cell] => Contains(cell) ? cells[IndexOf(cell)] : Ground.Wall;

    public static int IndexOf(Cell cell) => (cell.Y * Width) + cell.X;

    /// <summary>The cells one step away. A diagonal step may not cut a wall's corner.</summary>
    public IEnumerable<Cell> Neighbours(Cell cell)
    {
        for (int y = cell.Y - 1; y <= cell.Y + 1; y++)
        {
            for (int x = cell.X - 1; x <= cell.X + 1; x++)
            {
                var next = new Cell(x, y);
                if (next != cell && IsFree(next) && IsFree(cell with { X = x }) && IsFree(cell with { Y = y }))
                {
                    yield return next;
                }
            }
        }
    }

    public bool IsFree(Cell cell) => this[cell] != Ground.Wall;

    public int Cost(Cell from, Cell to) => from.DistanceTo(to) * (this[to] == Ground.Slow ? SlowFactor : 1);

    /// <summary>
    /// Covers a line with a square brush, which reaches <paramref name="reach"/> cells to each side. It spares the
    /// start and the goal.
    /// </summary>
    public void Draw(Cell from, Cell to, int reach, Ground ground)
    {
        int steps = Math.Max(1, Math.Max(Math.Abs(to.X - from.X), Math.Abs(to.Y - from.Y)));
        for (int step = 0; step <= steps; step++)
        {
            var centre = new Cell(from.X + ((to.X - from.X) * step / steps), from.Y + ((to.Y - from.Y) * step / steps));
            Stamp(centre, reach, ground);
        }
    }

    private static bool Contains(Cell cell) => cell is { X: >= 0 and < Width, Y: >= 0 and < Height };

    private void Stamp(Cell centre, int reach, Ground ground)
    {
        for (int y = centre.Y - reach; y <= centre.Y + reach; y++)
        {
            for (int x = centre.X - reach; x <= centre.X + reach; x++)
            {
                var cell = new Cell(x, y);
                if (Contains(cell) && cell != Start && cell != Goal)
                {
                    cells[IndexOf(cell)] = ground;
                }
            }
        }
    }
}

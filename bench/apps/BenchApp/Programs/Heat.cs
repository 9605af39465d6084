using Treadle;

namespace BenchApp.Programs;

internal static class Heat
{
    [Kernel]
    public static void Diffuse(double[,] plate, double[,] next, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            for (int y = 1; y < plate.GetLength(0) - 1; y++)
            {
                for (int x = 1; x < plate.GetLength(1) - 1; x++)
                {
                    next[y, x] = 0.25 * (plate[y - 1, x] + plate[y + 1, x] + plate[y, x - 1] + plate[y, x + 1]);
                }
            }

            (plate, next) = (next, plate);
        }
    }
}

using Treadle;

namespace BenchApp.Programs;

internal static class Matrices
{
    [Kernel]
    public static void Multiply(float[] a, float[] b, float[] product, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int k = 0; k < size; k++)
            {
                float factor = a[i * size + k];
                for (int j = 0; j < size; j++)
                {
                    product[i * size + j] += factor * b[k * size + j];
                }
            }
        }
    }
}

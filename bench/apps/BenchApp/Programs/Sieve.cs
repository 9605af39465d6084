using Treadle;

namespace BenchApp.Programs;

internal static class Sieve
{
    [Kernel]
    public static int CountPrimes(bool[] composite)
    {
        for (int i = 2; i * i < composite.Length; i++)
        {
            if (!composite[i])
            {
                for (int j = i * i; j < composite.Length; j += i)
                {
                    composite[j] = true;
                }
            }
        }

        int count = 0;
        for (int i = 2; i < composite.Length; i++)
        {
            if (!composite[i])
            {
                count++;
            }
        }

        return count;
    }
}

using Treadle;

namespace TreadleApp._1;

public static class Primes
{
    /// <summary>Whether a number is prime. It runs as WebAssembly, on the caller's thread.</summary>
    [Kernel]
    public static bool IsPrime(int number)
    {
        for (int divisor = 2; (long)divisor * divisor <= number; divisor++)
        {
            if (number % divisor == 0)
            {
                return false;
            }
        }

        return number >= 2;
    }

    /// <summary>Counts the primes below <paramref name="limit"/>, on every core.</summary>
    public static Task<int> CountPrimes(int limit, CancellationToken token = default) =>
        ParallelKernel.ReduceAsync(0, limit, 0, number => IsPrime(number) ? 1 : 0, (a, b) => a + b, token);

    /// <summary>Lists the first primes. A worker runs any C#, strings and LINQ included.</summary>
    public static Task<string> ListPrimes(int count) =>
        WorkerPool.Shared.RunAsync(() => string.Join(", ", Enumerable.Range(2, 1_000_000).Where(IsPrime).Take(count)));
}

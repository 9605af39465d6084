using Treadle;

namespace TreadleLibrary._1;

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

    /// <summary>Lists the first primes.</summary>
    // Uncomment the attribute to export any C#, strings and LINQ included. It then runs in a worker,
    // and the package carries the .NET runtime, which is about 2 MB.
    // [NpmExport]
    public static string ListPrimes(int count) =>
        string.Join(", ", Enumerable.Range(2, 1_000_000).Where(IsPrime).Take(count));
}

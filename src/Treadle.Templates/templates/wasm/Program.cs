using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using TreadleApp._1;

Console.WriteLine("Ready.");

/// <summary>What wwwroot/main.js calls.</summary>
[SupportedOSPlatform("browser")]
internal static partial class Page
{
    [JSExport]
    public static async Task<string> FindPrimes() =>
        $"""
            A kernel says that 97 is {(Primes.IsPrime(97) ? "prime" : "not prime")}.
            A parallel loop counts {await Primes.CountPrimes(100_000)} primes below 100,000.
            A worker lists {await Primes.ListPrimes(5)}.
            """;
}

namespace Treadle.Compiler.Tests;

public class CollectorTests
{
    private const int Megabyte = 1 << 20;

    [Fact]
    public void Five_gigabytes_of_garbage_beside_one_megabyte_alive_need_a_few_megabytes()
    {
        (string result, int used) = Run(
            """
            var alive = new int[1024][];
            long bytes = 0;
            for (int i = 0; bytes < 5L << 30; i++)
            {
                int[] made = alive[i % alive.Length] = new int[200 + (i % 100)];
                made[0] = i % alive.Length;
                bytes += 4 * made.Length;
            }

            return alive.Sum(array => array[0]);
            """
        );

        Assert.Equal($"{1023 * 1024 / 2}", result);
        Assert.InRange(used, Megabyte, 8 * Megabyte);
    }

    [Fact]
    public void A_chain_of_two_million_objects_survives_collections() =>
        Assert.Equal(
            "2000000",
            Run(
                """
                object[] head = null;
                for (int i = 0; i < 2_000_000; i++) head = [head];
                GC.Collect();
                int count = 0;
                for (; head is not null; head = (object[])head[0]) count++;
                return count;
                """
            ).Result
        );

    [Fact]
    public void Running_out_of_memory_can_be_caught_and_leaves_a_heap_that_works() =>
        Assert.Equal(
            "30",
            Run(
                """
                var all = new List<byte[]>();
                try { while (true) all.Add(new byte[1 << 20]); }
                catch (OutOfMemoryException) { all.Clear(); }
                while (all.Count < 30) all.Add(new byte[1 << 20]);
                return all.Count;
                """
            ).Result
        );

    private static (string Result, int HeapUsed) Run(string body)
    {
        var kernel = Toolchain
            .Shared.Build($"class Garbage {{ static int Run() {{ {body} }} }}", release: true)
            .Method("Garbage", "Run");
        CompiledObjects compiled = Compilation.CompileObjects(
            Toolchain.Shared.Types,
            new(),
            new() { StandsAlone = true },
            [kernel]
        );
        Assert.Empty(compiled.Errors);
        using var host = new ObjectHost(compiled, megabytes: 128);
        return (host.Run(0, kernel.Return), host.HeapUsed);
    }
}

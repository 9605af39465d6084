using Treadle.Contracts;
using Treadle.Contracts.Hashing;
using Treadle.Hashing;

[assembly: Scenarios(typeof(HashScenarios))]

namespace Treadle.Contracts.Hashing;

/// <summary>Real files, for tests/browser/hashing/files.test.js.</summary>
public static class HashScenarios
{
    private static readonly List<string> Reports = [];
    private static HashInput[] picked = [];

    public static void Pick(string selector) => picked = HashInput.FromInput(selector);

    /// <summary>A line for each picked file: its MD5, or why it failed.</summary>
    public static async Task<string> Hash(string _)
    {
        Reports.Clear();
        var options = new ReadOptions { Progress = new Watcher(Note) };
        try
        {
            return string.Join<Digest>('\n', await FileHasher.Shared.HashManyAsync(picked, HashKind.Md5, options));
        }
        catch (HashException error)
        {
            return string.Join(
                '\n',
                error.Digests.Select(
                    (digest, i) =>
                        digest?.ToString() ?? error.Failures.Single(failure => failure.Index == i).Error.Message
                )
            );
        }
    }

    /// <summary>More calls than the workers have room for, so that some wait.</summary>
    public static Task HashInManyCalls(string _) =>
        Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => FileHasher.Shared.HashAsync(new byte[1], HashKind.Md5)));

    /// <summary>A line for each report so far: bytes done, workers, buffer memory, and all that .NET has allocated.</summary>
    public static string Progress(string _) => string.Join('\n', Reports);

    public static async Task<string> HashInWorker(string text) =>
        await WorkerPool.Shared.RunAsync(() =>
            Convert.ToHexStringLower(Md5.HashData(System.Text.Encoding.UTF8.GetBytes(text)))
        );

    private static void Note(ReadProgress progress) =>
        Reports.Add(
            $"{progress.Bytes} {FileHasher.Shared.Status.Workers} {FileHasher.Shared.Status.BufferBytes} {GC.GetTotalAllocatedBytes()}"
        );
}

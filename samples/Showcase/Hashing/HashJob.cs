using Treadle;
using Treadle.Hashing;

namespace Showcase.Hashing;

/// <summary>Files that share a progress bar: one large one, or all the small ones.</summary>
internal sealed class HashJob(HashInput[] inputs) : IProgress<ReadProgress>
{
    private const long Large = 4 << 20;

    public string Title { get; } = inputs is [var only] ? only.Name : $"{inputs.Length:N0} smaller files";

    public long Length { get; } = inputs.Sum(input => input.Length ?? 0);

    public int Count => inputs.Length;

    public ReadProgress Progress { get; private set; }

    public List<HashedFile> Hashed { get; } = [];

    public List<string> Errors { get; } = [];

    public static HashJob[] Plan(HashInput[] inputs) =>
        [
            .. inputs.Where(input => input.Length >= Large).Select(input => new HashJob([input])),
            .. inputs.Where(input => !(input.Length >= Large)).GroupBy(_ => 0, (_, small) => new HashJob([.. small])),
        ];

    public void Report(ReadProgress value) => Progress = value;

    public async Task RunAsync(HashKind kind, CancellationToken token)
    {
        IReadOnlyList<Digest?> digests;
        try
        {
            digests = await FileHasher.Shared.HashManyAsync(inputs, kind, new() { Progress = this }, token);
        }
        catch (HashException failed)
        {
            digests = failed.Digests;
            Errors.AddRange(failed.Failures.Select(failure => failure.Error.Message));
        }

        Hashed.AddRange(
            inputs
                .Zip(digests)
                .Where(pair => pair.Second is not null)
                .Select(pair => new HashedFile(pair.First.Name, pair.First.Length ?? 0, pair.Second!))
        );
    }
}

internal sealed record HashedFile(string Name, long Length, Digest Digest)
{
    /// <summary>A line for <c>md5sum -c</c>, which marks a name that has escapes with a leading backslash.</summary>
    public string ToLine()
    {
        string escaped = Name.Replace("\\", "\\\\").Replace("\n", "\\n").Replace("\r", "\\r");
        return $"{(escaped == Name ? "" : "\\")}{Digest}  {escaped}\n";
    }
}

namespace Treadle.Build.Tests.Kernels;

public sealed class ChunkKernelTests
{
    [Theory]
    [InlineData("total += batch.Count", "total")]
    [InlineData("counts[batch.Count]++", "counts")]
    public void TRD1020_names_a_capture_that_a_chunk_kernel_changes(string body, string name)
    {
        var error = Assert.Single(Build(body).Diagnostics);
        Assert.Equal(1020, error.Id);
        Assert.Contains($"cannot change {name}", error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_chunk_kernel_may_read_its_captures() =>
        Assert.Empty(Build("batch[0].State += total + counts[batch.Count]").Diagnostics);

    private static Snippet Build(string body) =>
        Snippet.Build(
            $"static class Counter {{ static Task Run(ChunkReader reader, int total, int[] counts) => reader.ReadAsync([], 0, batch => {body}); }}",
            release: false
        );
}

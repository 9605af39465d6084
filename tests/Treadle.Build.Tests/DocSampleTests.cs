using System.Text.RegularExpressions;

namespace Treadle.Build.Tests;

/// <summary>Each C# sample of the README and the docs compiles as a program of its own, and passes the build step.</summary>
public sealed partial class DocSampleTests
{
    private static readonly string Manual = Path.Combine(AppContext.BaseDirectory, "manual");

    public static IEnumerable<TheoryDataRow<string, int>> Samples =>
        Directory
            .GetFiles(Manual)
            .Select(path => Path.GetFileName(path))
            .SelectMany(page => SamplesOf(page).Select((_, index) => new TheoryDataRow<string, int>(page, index)));

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_sample_builds(string page, int index) =>
        Assert.Empty(Snippet.Build(SamplesOf(page)[index].Groups[1].Value, release: true).Diagnostics);

    [Fact]
    public void Links_between_pages_lead_somewhere()
    {
        string[] targets =
        [
            .. Directory
                .GetFiles(Manual)
                .SelectMany(path => Link().Matches(File.ReadAllText(path)))
                .Select(link => link.Groups[1].Value),
        ];
        Assert.NotEmpty(targets);
        Assert.All(targets, page => Assert.True(File.Exists(Path.Combine(Manual, page)), $"{page} is missing."));
    }

    private static MatchCollection SamplesOf(string page) =>
        Sample().Matches(File.ReadAllText(Path.Combine(Manual, page)));

    [GeneratedRegex("^```csharp\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Sample();

    [GeneratedRegex(@"\]\((?:docs/)?([\w-]+\.md)[#)]")]
    private static partial Regex Link();
}

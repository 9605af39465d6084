using Treadle.Contracts;

namespace Treadle.Tests;

/// <summary>Runs every contract case that needs no browser. TREADLE_CASES picks those whose suite or name contains it.</summary>
public sealed class ContractTests
{
    private static readonly Dictionary<string, ContractCase> Cases = ContractCase
        .In(typeof(ContractCase).Assembly)
        .Where(each => !each.Suite.BrowserOnly)
        .ToDictionary(each => $"{each.Suite.Name}: {each.Name}");

    public static IEnumerable<TheoryDataRow<string>> Names =>
        Cases
            .Keys.Where(name =>
                name.Contains(Environment.GetEnvironmentVariable("TREADLE_CASES") ?? "", StringComparison.Ordinal)
            )
            .Select(name => new TheoryDataRow<string>(name) { Label = name });

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Holds_on_the_desktop(string name)
    {
        try
        {
            // Off xunit's synchronization context, as in a console app or a server.
            await Task.Run(() => Cases[name].RunAsync(TimeSpan.FromSeconds(60)), TestContext.Current.CancellationToken);
        }
        catch (CaseSkippedException skipped)
        {
            Assert.Skip(skipped.Message);
        }
    }
}

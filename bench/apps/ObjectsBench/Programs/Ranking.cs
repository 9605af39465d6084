namespace ObjectsBench.Programs;

internal static class Ranking
{
    public static int Run()
    {
        var dice = new Dice();
        List<Player> players = [.. Enumerable.Range(0, 100_000).Select(_ => new Player(dice.Word(), dice.Next(1000)))];
        players.Sort((a, b) => a.Score != b.Score ? b.Score - a.Score : string.CompareOrdinal(a.Name, b.Name));
        return players.Aggregate(0, (hash, player) => (hash * 31) + player.Name[0]);
    }

    private sealed record Player(string Name, int Score);
}

namespace ObjectsBench.Programs;

internal static class Words
{
    public static int Run()
    {
        var dice = new Dice();
        string[] vocabulary = [.. Enumerable.Range(0, 5000).Select(_ => dice.Word())];
        string text = string.Join(
            ' ',
            Enumerable.Range(0, 300_000).Select(_ => vocabulary[dice.Next(1 + dice.Next(5000))])
        );

        var counts = new Dictionary<string, int>();
        foreach (string word in text.Split(' '))
        {
            counts[word] = counts.GetValueOrDefault(word) + 1;
        }

        return (counts.Count * 1000) + counts.Values.Max();
    }
}

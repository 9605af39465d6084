using System.Globalization;
using System.Text;

namespace ObjectsBench.Programs;

internal static class Table
{
    public static int Run()
    {
        var dice = new Dice();
        var text = new StringBuilder();
        for (int row = 0; row < 60_000; row++)
        {
            text.Append(CultureInfo.InvariantCulture, $"{row},{dice.Word()},{dice.Next(100_000) / 100.0:F2}\n");
        }

        int total = 0;
        foreach (string line in text.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] cells = line.Split(',');
            total += int.Parse(cells[0], CultureInfo.InvariantCulture) % 7;
            total += cells[1].ToUpperInvariant().IndexOf('E', StringComparison.Ordinal);
            total += (int)double.Parse(cells[2], CultureInfo.InvariantCulture);
        }

        return total;
    }
}

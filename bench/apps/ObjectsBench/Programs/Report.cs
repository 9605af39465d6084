namespace ObjectsBench.Programs;

internal static class Report
{
    public static int Run()
    {
        var dice = new Dice();
        List<Order> orders =
        [
            .. Enumerable.Range(0, 100_000).Select(_ => new Order(dice.Next(2000), dice.Next(12), dice.Next(500))),
        ];
        int total = 0;
        for (int month = 0; month < 12; month++)
        {
            total += orders
                .Where(order => order.Month <= month)
                .GroupBy(order => order.Customer)
                .Select(group => new { Customer = group.Key, Sum = group.Sum(order => order.Amount) })
                .OrderByDescending(row => row.Sum)
                .ThenBy(row => row.Customer)
                .Take(100)
                .Sum(row => row.Customer + row.Sum);
        }

        return total;
    }

    private sealed record Order(int Customer, int Month, int Amount);
}

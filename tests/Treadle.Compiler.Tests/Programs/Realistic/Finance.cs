public static class FinanceKernels
{
    public static (double Price, double ValueAtRisk) MonteCarlo(double volatility, int n)
    {
        var random = new Xorshift(42);
        var payoffs = new double[n * 20];
        for (int path = 0; path < payoffs.Length; path++)
        {
            double price = 100;
            for (int day = 0; day < 5; day++)
                price *= Math.Exp(
                    -0.5 * Math.Pow(volatility, 2) / 252 + volatility / Math.Sqrt(252) * random.NextGaussian()
                );
            payoffs[path] = Math.Max(price - 100, 0);
        }
        Array.Sort(payoffs);
        return (Math.Round(payoffs.Average(), 4), payoffs[(int)(payoffs.Length * 0.95)]);
    }

    public static decimal Amortise(Span<decimal> balances, int n)
    {
        decimal balance = 250_000m,
            interest = 0;
        foreach (ref decimal month in balances)
        {
            decimal due = decimal.Round(balance * n / 100 / 12, 2, MidpointRounding.ToEven);
            interest += due;
            month = balance = Math.Max(0, balance + due - 1_432.25m);
        }
        return interest;
    }

    public static int BusinessDays(int n, int m)
    {
        int days = 0;
        for (
            DateOnly day = new(2024, 2, 20);
            day < new DateOnly(2024, 3, 1).AddDays(n).AddMonths(m);
            day = day.AddDays(1)
        )
            if (day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))
                days++;
        return days + (int)(new DateTime(2025, 1, 1).AddHours(n) - DateTime.UnixEpoch).TotalDays;
    }

    public static ulong ModularPower(ulong value, ulong exponent, ulong modulus)
    {
        UInt128 result = 1,
            square = value;
        for (; exponent > 0; exponent >>= 1, square = square * square % modulus)
            if (ulong.IsOddInteger(exponent))
                result = result * square % modulus;
        return (ulong)result;
    }

    // Stands where new Random(42) was refused.
    struct Xorshift(ulong state)
    {
        public double NextDouble()
        {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            return ((state >> 11) + 1) * Math.ScaleB(1, -53);
        }

        public double NextGaussian() =>
            Math.Sqrt(-2 * Math.Log(NextDouble())) * Math.SinCos(Math.Tau * NextDouble()).Cos;
    }
}

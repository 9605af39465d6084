namespace ObjectsBench.Programs;

internal static class Validation
{
    public static int Run()
    {
        var dice = new Dice();
        int total = 0;
        for (int i = 0; i < 100_000; i++)
        {
            try
            {
                total += Admit(dice.Next(130), dice.Next(10));
            }
            catch (RefusalException refusal)
            {
                total += refusal.Message.Length + refusal.Code;
            }
            finally
            {
                total ^= i & 1;
            }
        }

        return total;
    }

    private static int Admit(int age, int tickets) => Check(age, 100, "age") + Check(tickets, 8, "number of tickets");

    private static int Check(int value, int most, string what) =>
        value <= most ? value : throw new RefusalException($"The {what} is {value}.", most);

    private sealed class RefusalException(string message, int code) : Exception(message)
    {
        public int Code => code;
    }
}

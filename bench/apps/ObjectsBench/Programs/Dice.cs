namespace ObjectsBench.Programs;

/// <summary>Numbers that JavaScript can repeat.</summary>
internal sealed class Dice
{
    private uint state = 1;

    public int Next(int limit)
    {
        state = (state * 1664525) + 1013904223;
        return (int)(state >> 8) % limit;
    }

    public string Word()
    {
        char[] letters = new char[3 + Next(6)];
        for (int i = 0; i < letters.Length; i++)
        {
            letters[i] = (char)('a' + Next(26));
        }

        return new(letters);
    }
}

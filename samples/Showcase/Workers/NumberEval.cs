using System.Numerics;

namespace Showcase.Workers;

public sealed record Verdict(string Number, bool IsEven, int TimesAsked, int Questions, int Evens);

/// <summary>An ordinary class with state. It knows nothing of workers.</summary>
public sealed class NumberEval
{
    private readonly Dictionary<BigInteger, int> asked = [];
    private int questions,
        evens;

    /// <exception cref="FormatException">The text is not a whole number.</exception>
    public Verdict Judge(string text)
    {
        if (!BigInteger.TryParse(text, out BigInteger number))
        {
            throw new FormatException($"“{text}” is not a whole number.");
        }

        evens += number.IsEven ? 1 : 0;
        return new(text.Trim(), number.IsEven, asked[number] = asked.GetValueOrDefault(number) + 1, ++questions, evens);
    }
}

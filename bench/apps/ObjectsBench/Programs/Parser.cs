using System.Text;

namespace ObjectsBench.Programs;

/// <summary>Reads JSON without spaces or escapes into dictionaries, lists and boxes.</summary>
internal sealed class Parser(string text)
{
    private int at;

    public static int Run()
    {
        var dice = new Dice();
        var json = new StringBuilder("[0");
        for (int i = 0; i < 2000; i++)
        {
            json.Append(null, $",{{'id':{i},'name':'{dice.Word()}','tags':['{dice.Word()}','x'],");
            json.Append(null, $"'at':{{'x':{dice.Next(999)},'y':7}}}}");
        }

        string document = json.Append(']').Replace('\'', '"').ToString();
        return Enumerable.Range(0, 25).Sum(_ => Weigh(new Parser(document).Value()));
    }

    private static int Weigh(object value) =>
        value switch
        {
            int number => number,
            string word => word.Length,
            List<object> items => items.Sum(Weigh),
            _ => ((Dictionary<string, object>)value).Values.Sum(Weigh),
        };

    private object Value() =>
        text[at] switch
        {
            '{' => Members(),
            '[' => Items(),
            '"' => Quoted(),
            _ => Number(),
        };

    private Dictionary<string, object> Members()
    {
        var members = new Dictionary<string, object>();
        while (text[at++] != '}')
        {
            string name = Quoted();
            at++;
            members[name] = Value();
        }

        return members;
    }

    private List<object> Items()
    {
        var items = new List<object>();
        while (text[at++] != ']')
        {
            items.Add(Value());
        }

        return items;
    }

    private string Quoted()
    {
        int start = ++at;
        while (text[at] != '"')
        {
            at++;
        }

        return text[start..at++];
    }

    private int Number()
    {
        int number = 0;
        while (char.IsAsciiDigit(text[at]))
        {
            number = (10 * number) + text[at++] - '0';
        }

        return number;
    }
}

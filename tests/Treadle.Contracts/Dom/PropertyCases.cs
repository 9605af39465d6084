using System.Runtime.InteropServices.JavaScript;
using Treadle.Contracts;
using Treadle.Contracts.Dom;
using Treadle.Dom;
using static Treadle.Contracts.Dom.Sandbox;

[assembly: Suite("dom", typeof(PropertyCases), BrowserOnly = true)]

namespace Treadle.Contracts.Dom;

public sealed class PropertyCases
{
    private const string Data = "<kit-data id='a'></kit-data>";

    private interface IStore
    {
        void Put<T>(T value);
    }

    public async Task Values_arrive_as_properties_with_their_exact_names_and_types()
    {
        using var page = await OpenAsync(Data);
        DomElement element = DomElement.Query("#a");
        void Arrives<T>(T value, string json)
        {
            element.SetProperty("camelCaseObj", value);
            Check.Equal(json, Peek("#a", "camelCaseObj"));
        }

        Arrives(false, "false");
        Arrives(4000, "4000");
        Arrives(0.1f, "0.1");
        Arrives(1L << 40, "1099511627776");
        Arrives<string?>(null, "null");
        Arrives("</script>😀", "'</script>😀'");
        Arrives(DayOfWeek.Monday, "'monday'");
        Arrives<double[]>([1e300, double.NaN], "[1e+300,'number NaN']");
        Arrives<byte[]>([1, 2], "'bytes 1,2'");
        Arrives<List<Row>>([new("a", new(1))], "[{'title':'a','firstCell':{'width':1,'twice':2}}]");
        Arrives(
            new
            {
                Anchor = element,
                Raw = element.JSObject,
                Bytes = new byte[1],
            },
            "{'anchor':'<#a>','raw':'<#a>','bytes':'bytes 0'}"
        );
        Arrives(
            new Dictionary<string, object?> { ["Key"] = new { Inner = 1 }, ["none"] = null },
            "{'Key':{'inner':1},'none':null}"
        );
        Check.Equal("'<kit-data id=\\'a\\'></kit-data>'", Peek("#a", "outerHTML"));
    }

    public async Task Properties_are_read_as_the_type_asked_for()
    {
        using var page = await OpenAsync("<input id='a' required value='attribute' />");
        DomElement input = DomElement.Query("#a");
        Poke("#a", "value", "''");
        Poke("#a", "sizes", "[1,2]");
        Check.Equal(
            ("", true, -1, null),
            (
                input.GetProperty<string>("value"),
                input.GetProperty<bool>("required"),
                input.GetProperty<int>("maxLength"),
                input.GetProperty<int?>("absent")
            )
        );
        Check.True(double.IsNaN(input.GetProperty<double>("valueAsNumber")));
        Check.SequenceEqual([1, 2], input.GetProperty<int[]>("sizes"));
        Check.Equal(2, input.GetProperty<JSObject>("sizes").GetPropertyAsInt32("length"));
        Check.Equal(new Validity(Valid: false, ValueMissing: true), input.GetProperty<Validity>("validity"));
        Check.SequenceEqual(
            [input],
            input.GetProperty<DomElement>("parentElement").GetProperty<DomElement[]>("children")
        );
        Check.Contains(
            "\"maxlength\" does not fit Int32: maxlength is missing",
            Check.Throws<InvalidCastException>(() => input.GetProperty<int>("maxlength")).Message
        );
    }

    public async Task A_value_passed_through_generic_code_survives_trimming()
    {
        using var page = await OpenAsync(Data);
        foreach (IStore store in (IStore[])[new Store()])
        {
            store.Put(new[] { new Stored(1) });
        }

        Check.Equal("[{'amount':1}]", Peek("#a", "obj"));
    }

    public async Task A_value_that_would_arrive_wrong_is_refused()
    {
        using var page = await OpenAsync(Data);
        DomElement element = DomElement.Query("#a");
        Check.Contains(
            "2^53",
            Check.Throws<OverflowException>(() => element.SetProperty("num", long.MaxValue)).Message
        );
        Check.Contains(
            "Hidden cannot cross to or from JavaScript. The trimmer",
            Check.Throws<NotSupportedException>(() => element.SetProperty("obj", Hide())).Message
        );
        Check.Contains(
            "The trimmer",
            Check.Throws<NotSupportedException>(() => element.SetProperty("obj", Hide(positional: true))).Message
        );
        Check.Equal("[]", Peek("#a", "writes"));
        Check.Throws<JSException>(() => element.SetProperty("tagName", "b"));
    }

    public async Task Methods_take_arguments_and_give_results()
    {
        using var page = await OpenAsync(Data);
        DomElement element = DomElement.Query("#a");
        element.Invoke("echo", 1, "two", null, element, new Argument { Smooth = true }, new List<Item> { new(3) });
        Check.Equal("[1,'two',null,'<#a>',{'smooth':true},[{'number':3}]]", Peek("#a", "lastCall"));
        element.Invoke("echo", Lone());
        Check.Equal("[[{'label':'x'}]]", Peek("#a", "lastCall"));
        Check.SequenceEqual([5, 6], element.Invoke<int[]>("echo", 5, 6));
        Check.Equal(42, await element.InvokeAsync<int>("later", [21]));
    }

    public async Task A_call_that_fails_or_is_cancelled_settles()
    {
        using var page = await OpenAsync(Data);
        DomElement element = DomElement.Query("#a");
        Check.Contains(
            "<kit-data> has no method \"Echo\"",
            Check.Throws<JSException>(() => element.Invoke("Echo")).Message
        );
        Check.Contains(
            "Not today",
            (await Check.ThrowsAsync<JSException>(() => element.InvokeAsync("refuse"))).Message
        );
        using var soon = new CancellationTokenSource(10);
        await Check.ThrowsAsync<OperationCanceledException>(() =>
            element.InvokeAsync("never", cancellationToken: soon.Token)
        );
    }

    public async Task An_array_set_before_the_element_is_defined_reaches_its_setter_on_upgrade()
    {
        using var page = await OpenAsync("<late-list id='a'></late-list><late-list id='b'></late-list>");
        DomElement element = DomElement.Query("#a"),
            hasty = DomElement.Query("#b");
        element.SetProperty<int[]>("items", [0]);
        element.SetProperty<int[]>("items", [1, 2]);
        hasty.SetProperty<int[]>("items", [0]);
        Check.SequenceEqual([1, 2], element.GetProperty<int[]>("items"));
        Check.Contains("not defined yet", Check.Throws<JSException>(() => element.Invoke("show")).Message);

        Task defined = DomElement.WhenDefinedAsync("late-list");
        Define("late-list");
        hasty.SetProperty<int[]>("items", [3]);
        await defined;
        Check.Equal(("{'items':[1,2]}", "['items']"), (Peek("#a", "state"), Peek("#a", "writes")));
        Check.Equal("{'items':[3]}", Peek("#b", "state"));
    }

    private static object Hide(bool positional = false) =>
        positional ? new HiddenRecord(1) : new Hidden { Secret = "never read by C#" };

    private static Option[] Lone() => [new("x")];

    private sealed record Row(string Title, Cell FirstCell);

    private sealed record Cell(int Width)
    {
        public int Twice => Width * 2;
    }

    private sealed record Validity(bool Valid, bool ValueMissing);

    private sealed record Item(int Number);

    private sealed record Option(string Label);

    private sealed record Stored(int Amount);

    private sealed class Argument
    {
        public bool Smooth { get; init; }
    }

    private sealed record HiddenRecord(int Secret);

    private sealed class Hidden
    {
        public string? Secret { get; init; }
    }

    private sealed class Store : IStore
    {
        public void Put<T>(T value) => DomElement.Query("#a").SetProperty("obj", value);
    }
}

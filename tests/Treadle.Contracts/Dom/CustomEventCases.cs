using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using Treadle.Contracts;
using Treadle.Contracts.Dom;
using Treadle.Dom;
using static Treadle.Contracts.Dom.Sandbox;

[assembly: Suite("dom", typeof(CustomEventCases), BrowserOnly = true)]

namespace Treadle.Contracts.Dom;

/// <summary>No C# constructs these details, so only the package's publish step keeps them from the trimmer.</summary>
public sealed class CustomEventCases
{
    private enum Size
    {
        Small,
        ExtraLarge,
    }

    public async Task Any_name_will_do_and_case_matters()
    {
        using var page = await OpenAsync();
        foreach (string name in (string[])["MDCSnackbar:closing", "a b.c/d", "日本語", "__proto__", "<\"x\">"])
        {
            List<string> heard = [];
            using var listener = DomElement.Query("#a").On(DomEvent.Custom<string>(name), e => heard.Add(e.Detail));
            Fire("#a", !name.Any(char.IsUpper) ? $"{name}!" : name.ToLowerInvariant(), "{'detail':'other'}");
            Fire("#a", name, "{'detail':'mine'}");
            Check.SequenceEqual(["mine"], heard);
        }
    }

    public async Task A_nested_detail_is_read_under_full_trimming()
    {
        using var page = await OpenAsync();
        Order order = await Detail<Order>(
            "{'id':7,'lines':[{'sku':'a','size':'extraLarge','price':{'cents':250}}],'by-name':{'Ann':{'stars':[5,4]}},'extra':1}"
        );
        Check.Equal(
            (7L, null, "a", Size.ExtraLarge, 250),
            (order.Id, order.Note, order.Lines[0].Sku, order.Lines[0].Size, order.Lines[0].Price.Cents)
        );
        Check.SequenceEqual([5, 4], order.Reviews["Ann"].Stars);
        Check.Equal(3, ((Circle)await Detail<Figure>("{'radius':3,'$type':'circle'}")).Radius);
        Check.Equal(
            2,
            (await Detail<JsonElement>("{'any':[1,{'x':2}]}")).GetProperty("any")[1].GetProperty("x").GetInt32()
        );
    }

    public async Task Two_libraries_may_declare_the_same_event_with_different_types()
    {
        using var page = await OpenAsync();
        var (first, second) = (
            DomElement.Query("#a").NextAsync(DomEvent.Custom<Money>("sold")),
            DomElement.Query("#a").NextAsync(DomEvent.Custom<Review>("sold"))
        );
        Fire("#a", "sold", "{'detail':{'cents':1,'stars':[2]}}");
        Check.Equal((1, 2), ((await first).Detail.Cents, (await second).Detail.Stars[0]));
    }

    public async Task A_detail_may_hold_getters_cycles_and_references()
    {
        using var page = await OpenAsync();
        var next = DomElement.Query("#a").NextAsync(DomEvent.Custom<Awkward>("awkward"));
        var endless = DomElement.Query("#a").NextAsync(DomEvent.Custom<Chain>("awkward"));
        FireAwkward("#a");
        Awkward detail = (await next).Detail;
        Check.Equal(
            ("u", double.NegativeInfinity, 1L << 60, DateTimeOffset.UnixEpoch),
            (detail.Url, detail.Ratio, detail.Big, detail.When)
        );
        Check.Equal(
            (DomElement.Query("#a"), true, 2),
            (detail.Anchor, detail.Options.GetProperty<bool>("deep"), detail.Counts["Key"])
        );
        Check.SequenceEqual(["a", "b"], detail.Tags);
        Check.SequenceEqual<byte>([1, 2], detail.Bytes);
        Check.Contains("contains itself", (await Check.ThrowsAsync<InvalidCastException>(() => endless)).Message);
    }

    public async Task A_detail_that_does_not_fit_names_the_event_and_the_member()
    {
        using var page = await OpenAsync();
        (string Json, string Problem)[] misfits =
        [
            (
                "{'id':1,'lines':[{'sku':'a','size':'small','price':{'cents':'x'}}]}",
                "detail.lines[0].price.cents is the string \"x\", not a 32-bit whole number"
            ),
            ("{'id':1,'lines':[{'size':'small','price':{}}]}", "detail.lines[0].sku is missing, not a string"),
            ("{'id':1,'lines':null}", "detail.lines is null, not an array"),
            ("{'lines':[]}", "detail.id is missing"),
            ("{'id':1,'lines':[{'sku':'a','size':'huge','price':{}}]}", "detail.lines[0].size has a value"),
            ("5", "detail is 5, not an object"),
        ];
        foreach (var (json, problem) in misfits)
        {
            Check.Contains(
                $"the event \"told\" does not fit Order: {problem}",
                (await Check.ThrowsAsync<InvalidCastException>(() => Detail<Order>(json))).Message
            );
        }
    }

    public async Task An_object_in_place_of_a_string_is_told_the_record_that_fits()
    {
        using var page = await OpenAsync();
        const string Json = "{'reason':'action','x-y':1,'URL':'u','at':[1]}";
        Check.Contains(
            "not a string. Read it as a record, such as record Data(string? Reason, string? URL, JsonElement? At), or as a DomObject.",
            (await Check.ThrowsAsync<InvalidCastException>(() => Detail<string>(Json))).Message
        );
        Data data = await Detail<Data>(Json);
        Check.Equal(("action", "u", 1), (data.Reason, data.URL, data.At?.GetArrayLength()));
        Check.Contains(
            "a record of the members that you need",
            (await Check.ThrowsAsync<InvalidCastException>(() => Detail<string>("{}"))).Message
        );
    }

    public async Task A_listener_survives_a_detail_that_does_not_fit()
    {
        using var page = await OpenAsync();
        ExpectReports();
        List<bool> heard = [];
        using var listener = DomElement.Query("#a").On(DomEvent.Custom<bool>("flip"), e => heard.Add(e.Detail));
        Fire("#a", "flip");
        Fire("#a", "flip", "{'detail':true}");
        Check.Contains("\"flip\" does not fit Boolean: detail is null", TakeReports().Single());
        Check.SequenceEqual([true], heard);
    }

    public async Task CSharp_dispatches_events_and_learns_whether_they_were_prevented()
    {
        using var page = await OpenAsync();
        var asked = DomEvent.Custom<Question>("asked");
        var plain = DomEvent.Custom("asked");
        List<string?> heard = [];
        using var listener = DomTarget.Document.On(
            plain,
            e =>
            {
                heard.Add(e.GetProperty<DomObject?>("detail")?.GetProperty<string>("fullText"));
                e.PreventDefault();
            },
            new() { Passive = false }
        );
        Check.True(DomElement.Query("#a").Dispatch(asked, new("unheard"), cancelable: true));
        Check.True(!DomElement.Query("#a").Dispatch(asked, new("why?"), bubbles: true, cancelable: true));
        Check.True(DomTarget.Document.Dispatch(plain));
        Check.SequenceEqual(["why?", null], heard);
    }

    private static async Task<T> Detail<T>(string json)
    {
        var next = DomElement.Query("#a").NextAsync(DomEvent.Custom<T>("told"));
        Fire("#a", "told", $"{{'detail':{json}}}");
        return (await next).Detail;
    }

    private sealed record Order(long Id, List<Line> Lines, string? Note)
    {
        [JsonPropertyName("by-name")]
        public Dictionary<string, Review> Reviews { get; init; } = [];
    }

    private sealed record Line(string Sku, Size Size, Money Price);

    private readonly record struct Money(int Cents);

    private sealed record Review(ImmutableArray<int> Stars);

    [JsonDerivedType(typeof(Circle), "circle")]
    private abstract record Figure;

    private sealed record Circle(int Radius) : Figure;

    private sealed record Awkward(
        string Url,
        DomElement Anchor,
        DomObject Options,
        string[] Tags,
        IReadOnlyDictionary<string, int> Counts,
        byte[] Bytes,
        DateTimeOffset When,
        long Big,
        double Ratio
    );

    private sealed record Chain(Chain Self, int Depth = 0);

    private sealed record Data(string? Reason, string? URL, JsonElement? At);

    private sealed record Question(string FullText);
}

using BlazorHost.Dom;
using Treadle.Contracts;
using Treadle.Dom;
using static Treadle.Contracts.Dom.Sandbox;

[assembly: Suite("dom-razor", typeof(EverywhereCases), BrowserOnly = true)]

namespace BlazorHost.Dom;

/// <summary>The 16 behaviours that custom-elements-everywhere scores.</summary>
public sealed class EverywhereCases
{
    public Task Renders_an_element_with_no_children() =>
        With(_ => Check.Equal(("'kit-bare'", "''"), (Peek("#bare", "localName"), Peek("#bare", "innerHTML"))));

    public Task Renders_an_element_with_shadow_children() =>
        With(_ => Check.Equal("'Shadow'", Peek("#shadow >>> h1", "textContent")));

    public Task Renders_light_children_beside_shadow_ones() =>
        With(page =>
        {
            page.Count++;
            page.Render();
            Check.Equal(
                ("'Count 2'", "'Shadow'"),
                (Peek("#light", "textContent"), Peek("#light >>> h1", "textContent"))
            );
        });

    public Task Hides_an_element_and_shows_it_again() =>
        With(page =>
        {
            page.Shown = false;
            page.Render();
            Check.Equal(0, DomElement.QueryAll("#toggled").Count);
            page.Shown = true;
            page.Render();
            Check.Equal("'Shadow'", Peek("#toggled >>> h1", "textContent"));
        });

    public Task Passes_a_boolean() => Passes("bool", "true");

    public Task Passes_a_number() => Passes("num", "42");

    public Task Passes_a_string() => Passes("str", "'Treadle'");

    public Task Passes_an_array() => Passes("arr", "['C','#']");

    public Task Passes_an_object() => Passes("obj", "{'org':'dotnet','repo':'runtime'}");

    public Task Passes_a_camelCase_property() => Passes("camelCaseObj", "{'label':'passed'}");

    public Task Hears_an_event_imperatively() => Hears("#imperative", "camelEvent");

    public Task Hears_a_lowercase_event() => Hears("#declarative", "lowercaseevent");

    public Task Hears_a_kebab_case_event() => Hears("#declarative", "kebab-event");

    public Task Hears_a_camelCase_event() => Hears("#declarative", "camelEvent");

    public Task Hears_a_CAPScase_event() => Hears("#declarative", "CAPSevent");

    public Task Hears_a_PascalCase_event() => Hears("#declarative", "PascalEvent");

    private static Task Passes(string property, string json) => With(_ => Check.Equal(json, Peek("#data", property)));

    private static Task Hears(string element, string name) =>
        With(_ =>
        {
            Fire(element, "click", type: "MouseEvent");
            Check.Equal(1, Peek("#heard", "textContent").Trim('\'').Split(' ').Count(heard => heard == name));
        });

    private static async Task With(Action<Everywhere> check)
    {
        using var page = await OpenAsync("");
        check(Stage.Show<Everywhere>());
    }
}

using BlazorHost.Dom;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using Treadle.Contracts;
using Treadle.Dom;
using static Treadle.Contracts.Dom.Sandbox;

[assembly: Suite("dom-razor", typeof(BindingCases), BrowserOnly = true)]

namespace BlazorHost.Dom;

public sealed class BindingCases
{
    private static readonly DomEvent<DomEventArgs> Ping = DomEvent.Custom("ping");
    private readonly Probe probe = Stage.Show<Probe>();

    public async Task A_property_is_written_only_when_its_value_changes()
    {
        List<int> items = [1];
        using var page = await ShowAsync("kit-data", () =>
            [probe.Set("arr", items), probe.Set("num", 1), probe.Set("obj", new { Bytes = new byte[1] })]
        );
        items = [1];
        probe.Render();
        Check.Equal("['arr','num','obj']", Peek("#a", "writes"));
        items.Add(2);
        probe.Render();
        Check.Equal(("['arr','num','obj','arr']", "[1,2]"), (Peek("#a", "writes"), Peek("#a", "arr")));
    }

    public async Task A_binding_that_is_removed_resets_its_property()
    {
        bool bound = true;
        using var page = await ShowAsync("input", () =>
            bound ? [probe.Set("indeterminate", true), probe.Set("maxLength", 3), probe.Set("extra", 1)] : []
        );
        string State() => $"{Peek("#a", "indeterminate")} {Peek("#a", "maxLength")} {Peek("#a", "extra")}";
        Check.Equal("true 3 1", State());
        bound = false;
        probe.Render();
        Check.Equal("false -1 undefined", State());
        bound = true;
        probe.Render();
        Check.Equal("true 3 1", State());
    }

    public async Task An_array_bound_before_the_element_is_defined_reaches_its_setter_and_resets_to_its_default()
    {
        int[]? items = [1, 2];
        using var page = await ShowAsync("late-bound", () => [items is null ? null : probe.Set("items", items)]);
        Define("late-bound");
        await Check.EventuallyAsync(() => Peek("#a", "state") == "{'items':[1,2]}");
        items = null;
        probe.Render();
        Check.Equal("['default']", Peek("#a", "items"));
    }

    public async Task Value_and_checked_agree_on_both_sides_after_a_reset_from_CSharp()
    {
        var (value, on) = ("", false);
        using var page = await ShowAsync("kit-data", () =>
            [
                probe.Bind("value", value, DomEvents.Change, v => value = v),
                probe.Bind("checked", on, DomEvents.Change, v => on = v),
            ]
        );
        Poke("#a", "value", "'typed'");
        Poke("#a", "checked", "true");
        Fire("#a", "change");
        Check.Equal(("typed", true), (value, on));
        Check.Equal("['value','checked','value','checked']", Peek("#a", "writes"));
        (value, on) = ("", false);
        probe.Render();
        Check.Equal("{'value':'','checked':false}", Peek("#a", "state"));
    }

    public async Task A_change_that_CSharp_rejects_is_undone()
    {
        using var page = await ShowAsync("input", () => [probe.Bind("value", "fixed", DomEvents.Input, _ => { })]);
        Poke("#a", "value", "'typed'");
        Fire("#a", "input");
        Check.Equal("'fixed'", Peek("#a", "value"));
    }

    public async Task A_handler_renders_its_component_before_and_after_an_await()
    {
        var gate = new TaskCompletionSource();
        using var page = await ShowAsync("div", () => [probe.On(Ping, async _ =>
                {
                    probe.Text = "busy";
                    await gate.Task;
                    probe.Text = "done";
                })]);
        Fire("#a", "ping");
        Check.Equal("'busy'", Peek("#a", "textContent"));
        gate.SetResult();
        await Check.EventuallyAsync(() => Peek("#a", "textContent") == "'done'");
        Fire("#a", "click", "{'bubbles':true}", "MouseEvent");
        await Check.EventuallyAsync(() => Peek("#a", "textContent") == "'clicked'");
    }

    public async Task A_listener_calls_the_latest_handler_and_once_means_once_across_renders()
    {
        List<string> heard = [];
        int renders = 0;
        using var page = await ShowAsync("div", () =>
        {
            int render = ++renders;
            return
            [
                probe.On(Ping, _ => heard.Add(render == renders ? "latest" : "stale")),
                probe.On(Ping, _ => heard.Add("once"), new() { Once = true }),
            ];
        });
        Fire("#a", "ping");
        Fire("#a", "ping");
        Check.SequenceEqual(["latest", "once", "latest"], heard);
    }

    public async Task Listeners_end_with_their_binding_their_tag_and_their_element()
    {
        int heard = 0;
        bool bound = true;
        using var page = await ShowAsync("div", () =>
            [bound ? probe.On(Ping, _ => heard++) : null, probe.Set("title", "t")]
        );
        int HeardAfter(Action change)
        {
            DomElement before = probe.Bound!.Element;
            change();
            probe.Render();
            heard = 0;
            before.Dispatch(Ping);
            return heard;
        }

        Check.Equal(
            (0, 1, 0),
            (HeardAfter(() => bound = false), HeardAfter(() => bound = true), HeardAfter(() => probe.Tag = "span"))
        );
        Check.Equal(
            ("'t'", 1, 0),
            (Peek("span#a", "title"), HeardAfter(() => { }), HeardAfter(() => probe.Tag = null))
        );
    }

    public async Task A_handler_can_prevent_the_default()
    {
        using var page = await ShowAsync("div", () =>
            [probe.On(Ping, e => e.PreventDefault(), new() { Passive = false })]
        );
        Check.True(!Fire("#a", "ping", "{'cancelable':true}"));
    }

    public async Task A_failing_handler_reaches_the_error_boundary()
    {
        using var page = await ShowAsync("div", () => [probe.On(DomEvent.Custom<int>("ping"), _ => { })]);
        Fire("#a", "ping", "{'detail':'x'}");
        await Check.EventuallyAsync(() => DomElement.QueryAll("#error").Count == 1);
        Check.Contains("does not fit Int32", Peek("#error", "textContent"));
    }

    public async Task An_event_raised_by_a_render_waits_for_its_end()
    {
        using var page = await ShowAsync("kit-eager", () => []);
        List<string> seen = [];
        using var listener = probe.Bound!.Element.On(DomEvent.Custom("stepped"), _ =>
            seen.Add(Peek("#a", "textContent"))
        );
        probe.Text = "new";
        probe.Render();
        Check.SequenceEqual(["'new'"], seen);
    }

    public async Task The_parent_finds_the_bindings_applied_after_its_first_render()
    {
        int found = 0;
        probe.AfterRender = () => found = probe.Bound!.Element.GetProperty<int>("num");
        using var page = await ShowAsync("kit-data", () => [probe.Set("num", 7)]);
        Check.Equal((7, "['num']"), (found, Peek("#a", "writes")));
    }

    public async Task Blazor_references_are_converted_or_refused_with_the_remedy()
    {
        using var page = await ShowAsync("kit-data", () => []);
        DomElement element = probe.Bound!.Element;
        await using IJSObjectReference reference = await probe.Runtime.InvokeAsync<IJSObjectReference>(
            "document.querySelector",
            "#a"
        );
        Check.Equal(element, (DomTarget)reference.AsDomObject(probe.Runtime));
        Check.Contains(
            "AsDomObject",
            Check.Throws<NotSupportedException>(() => element.SetProperty("obj", reference)).Message
        );
        Check.Contains(
            "AsDomElement",
            Check.Throws<NotSupportedException>(() => element.SetProperty("obj", default(ElementReference))).Message
        );
        Check.Contains(
            "OnAfterRender",
            Check.Throws<InvalidOperationException>(() => default(ElementReference).AsDomElement()).Message
        );
    }

    private async Task<IDisposable> ShowAsync(string tag, Func<DomBinding?[]> bindings)
    {
        IDisposable page = await OpenAsync("");
        (probe.Tag, probe.With) = (tag, bindings);
        probe.Render();
        return page;
    }
}

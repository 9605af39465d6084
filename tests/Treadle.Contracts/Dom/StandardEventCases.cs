using Treadle.Contracts;
using Treadle.Contracts.Dom;
using Treadle.Dom;
using static Treadle.Contracts.Dom.Sandbox;

[assembly: Suite("dom", typeof(StandardEventCases), BrowserOnly = true)]

namespace Treadle.Contracts.Dom;

public sealed class StandardEventCases
{
    public async Task Pointing_events_have_their_fields()
    {
        using var page = await OpenAsync();
        var click = await Raise(
            DomEvents.Click,
            "MouseEvent",
            "{'clientX':3,'clientY':4,'screenX':5,'button':1,'buttons':4,'detail':2,'shiftKey':true}"
        );
        Check.Equal(
            (3.0, 4.0, 5.0, 1, 4, 2),
            (click.ClientX, click.ClientY, click.ScreenX, click.Button, click.Buttons, click.Detail)
        );
        Check.Equal((true, false, false, null), (click.ShiftKey, click.CtrlKey, click.IsTrusted, click.RelatedTarget));
        var move = await Raise(
            DomEvents.PointerMove,
            "PointerEvent",
            "{'pointerId':9,'pointerType':'pen','pressure':0.25,'tiltX':-30,'isPrimary':true}"
        );
        Check.Equal(
            (9, "pen", 0.25, -30, true),
            (move.PointerId, move.PointerType, move.Pressure, move.TiltX, move.IsPrimary)
        );
        var wheel = await Raise(DomEvents.Wheel, "WheelEvent", "{'deltaY':-2.5,'deltaMode':1}");
        Check.Equal((-2.5, 1), (wheel.DeltaY, wheel.DeltaMode));
        Check.Equal(0, (await Raise(DomEvents.Click, "Event", "{}")).ClientX);

        var touch = DomElement.Query("#a").NextAsync(DomEvents.TouchStart);
        FireTouch("#a");
        Check.SequenceEqual(
            [(7L, 1.5), (8L, 2.0)],
            (await touch).Touches.Select(each => (each.Identifier, each.ClientX))
        );
    }

    public async Task An_offset_is_the_same_during_the_dispatch_and_after_it()
    {
        using var page = await OpenAsync("<p id='a'>text</p>");
        (double X, double Y) during = default;
        DomMouseEventArgs? stored = null;
        using (DomElement.Query("#a").On(DomEvents.Click, e => during = (e.OffsetX, e.OffsetY)))
        {
            Fire("#a", "click", "{'clientX':100,'clientY':90}", "MouseEvent");
        }

        var awaited = await Raise(DomEvents.Click, "MouseEvent", "{'clientX':100,'clientY':90}");
        using var store = DomElement.Query("#a").On(DomEvents.Click, e => stored = e);
        Fire("#a", "click", "{'clientX':100,'clientY':90}", "MouseEvent");
        Check.Equal(92, during.X);
        Check.Equal(during, (awaited.OffsetX, awaited.OffsetY));
        Check.Equal(during, (stored!.OffsetX, stored.OffsetY));
    }

    public async Task Keyboard_focus_and_progress_events_have_their_fields()
    {
        using var page = await OpenAsync();
        var key = await Raise(
            DomEvents.KeyDown,
            "KeyboardEvent",
            "{'key':'é','code':'Digit2','repeat':true,'altKey':true}"
        );
        Check.Equal(("é", "Digit2", true, true), (key.Key, key.Code, key.Repeat, key.AltKey));
        Check.Equal(DomElement.Query("#a"), (await Raise(DomEvents.Focus, "FocusEvent", "{}")).Target);
        var progress = await Raise(
            DomEvents.Progress,
            "ProgressEvent",
            "{'loaded':5000000000,'total':6000000000,'lengthComputable':true}"
        );
        Check.Equal((5_000_000_000, 6_000_000_000, true), (progress.Loaded, progress.Total, progress.LengthComputable));
    }

    public async Task An_input_event_keeps_the_value_of_its_moment()
    {
        using var page = await OpenAsync("<input id='a' value='then' checked />");
        var input = await Raise(DomEvents.Input, "InputEvent", "{'data':'n'}");
        Poke("#a", "value", "'now'");
        Check.Equal(("then", true, "n"), (input.Value, input.Checked, input.Data));
    }

    public async Task A_submit_event_has_the_fields_of_its_form()
    {
        using var page = await OpenAsync(
            "<form id='a'><input name='x' value='1' /><input name='x' value='2' /><button name='go' value='yes'></button></form>"
        );
        DomSubmitEventArgs? submitted = null;
        using var listener = DomElement
            .Query("#a")
            .On(DomEvents.Submit, e => (submitted = e).PreventDefault(), new() { Passive = false });
        DomElement.Query("#a button").Invoke("click");
        Check.SequenceEqual(["1", "2", "yes"], [.. submitted!.Fields["x"], .. submitted.Fields["go"]]);
        Check.Equal(DomElement.Query("#a button"), submitted.Submitter);
    }

    public async Task Dropped_and_pasted_data_stay_readable_after_the_dispatch()
    {
        using var page = await OpenAsync();
        var drop = DomElement.Query("#a").NextAsync(DomEvents.Drop);
        var paste = DomElement.Query("#a").NextAsync(DomEvents.Paste);
        FireTransfer("#a", "drop", "dataTransfer");
        FireTransfer("#a", "paste", "clipboardData");
        Check.Equal(
            ("text", null),
            ((await paste).ClipboardData.GetData(), (await paste).ClipboardData.GetData("text/html"))
        );
        DomFile file = (await drop).DataTransfer.Files.Single();
        Check.Equal(
            ("a.txt", 6L, "text/plain", DateTimeOffset.UnixEpoch.AddDays(1)),
            (file.Name, file.Size, file.Type, file.LastModified)
        );
        Check.Equal("héllo", await file.ReadAllTextAsync());
        Check.SequenceEqual("héllo"u8.ToArray(), await file.ReadAllBytesAsync());
    }

    public async Task Text_stands_for_plain_text_and_data_offered_too_late_is_refused()
    {
        using var page = await OpenAsync();
        var copy = DomElement.Query("#a").NextAsync(DomEvents.Copy);
        FireTransfer("#a", "copy", "clipboardData");
        DomDataTransfer data = (await copy).ClipboardData;
        Check.Equal("text", data.GetData("Text"));
        Check.Contains(
            "SetData() came after the dispatch of \"copy\"",
            Check.Throws<InvalidOperationException>(() => data.SetData("text/plain", "late")).Message
        );
    }

    public async Task A_file_past_the_limit_is_refused_and_can_be_read_in_parts()
    {
        using var page = await OpenAsync();
        var file = new DomObject(HugeFile()).GetProperty<DomFile>("file");
        Check.Contains(
            "huge.bin has 268435457 bytes",
            (await Check.ThrowsAsync<IOException>(() => file.ReadAllBytesAsync())).Message
        );
        await Check.ThrowsAsync<IOException>(() => file.ReadAllTextAsync());
        Check.Equal("\0!", await file.Invoke<DomFile>("slice", file.Size - 2, file.Size).ReadAllTextAsync());
    }

    public async Task A_message_arrives_on_a_target_that_is_no_node()
    {
        DomTarget sender = DomTarget.Create("BroadcastChannel", "cases"),
            receiver = DomTarget.Create("BroadcastChannel", "cases");
        var message = receiver.NextAsync(DomEvents.Message);
        sender.Invoke("postMessage", new Sent("hi", 2));
        Check.Equal(new Received("hi", 2), (await message).GetData<Received>());
        sender.Invoke("close");
        receiver.Invoke("close");
    }

    private static Task<TArgs> Raise<TArgs>(DomEvent<TArgs> domEvent, string type, string init)
        where TArgs : DomEventArgs
    {
        Task<TArgs> next = DomElement.Query("#a").NextAsync(domEvent);
        Fire("#a", domEvent.Name, init, type);
        return next;
    }

    private sealed record Sent(string Text, int Times);

    private sealed record Received(string Text, int Times);
}

using Treadle.Contracts;
using Treadle.Contracts.Dom;
using Treadle.Dom;
using static Treadle.Contracts.Dom.Sandbox;

[assembly: Suite("dom", typeof(ListenerCases), BrowserOnly = true)]

namespace Treadle.Contracts.Dom;

public sealed class ListenerCases
{
    private static readonly DomEvent<DomEventArgs> Ping = DomEvent.Custom("ping");
    private static readonly DomEvent<DomCustomEventArgs<int>> Count = DomEvent.Custom<int>("count");
    private readonly List<string> log = [];

    public async Task A_listener_describes_itself_and_ends_when_disposed_of()
    {
        using var page = await OpenAsync();
        DomListener listener = DomElement.Query("#a").On(Ping, e => log.Add(e.Type));
        Check.Equal(
            (DomElement.Query("#a"), "ping", DomEventPhase.Bubble, true),
            (listener.Target, listener.EventName, listener.Phase, listener.IsActive)
        );
        Fire("#a", "ping");
        listener.Dispose();
        listener.Dispose();
        Fire("#a", "ping");
        Check.SequenceEqual(["ping"], log);
        Check.True(!listener.IsActive);
    }

    public async Task A_forgotten_listener_outlives_disposal_and_collection()
    {
        using var page = await OpenAsync();
        using (DomListener listener = DomElement.Query("#a").On(Ping, _ => log.Add("heard")))
        {
            listener.Forget();
        }

        GC.Collect();
        await Task.Delay(1);
        Fire("#a", "ping");
        Check.SequenceEqual(["heard"], log);
    }

    public async Task Capturing_comes_before_bubbling_on_the_window_the_document_and_elements()
    {
        using var page = await OpenAsync();
        using var window = DomTarget.Window.On(Ping, _ => log.Add("window"));
        using var element = DomElement.Query("#a").On(Ping, _ => log.Add("element"));
        using var document = DomTarget.Document.On(
            Ping,
            e => log.Add($"document {e.Target!.GetProperty<string>("id")}"),
            new() { Capture = true }
        );
        Fire("#a", "ping", "{'bubbles':true}");
        document.Dispose();
        Fire("#a", "ping");
        Check.SequenceEqual(["document a", "element", "window", "element"], log);
        Check.Equal(DomEventPhase.Capture, document.Phase);
    }

    public async Task Once_holds_even_if_the_handler_raises_the_event_again()
    {
        using var page = await OpenAsync();
        using var listener = DomElement
            .Query("#a")
            .On(Ping, _ => log.Add($"{Fire("#a", "ping")}"), new() { Once = true });
        Fire("#a", "ping");
        Check.Equal((1, false), (log.Count, listener.IsActive));
    }

    public async Task An_active_listener_decides_for_each_event_whether_to_prevent_its_default()
    {
        using var page = await OpenAsync();
        using var listener = DomElement
            .Query("#a")
            .On(
                Count,
                e =>
                {
                    if (e.Detail == 2)
                    {
                        e.PreventDefault();
                    }
                },
                new() { Passive = false }
            );
        Check.True(Fire("#a", "count", "{'cancelable':true,'detail':1}"));
        Check.True(!Fire("#a", "count", "{'cancelable':true,'detail':2}"));
    }

    public async Task Preventing_the_default_of_a_passive_listener_is_an_error_that_names_the_option()
    {
        using var page = await OpenAsync();
        ExpectReports();
        using var listener = DomElement.Query("#a").On(Ping, e => e.PreventDefault());
        Check.True(Fire("#a", "ping", "{'cancelable':true}"));
        Check.Contains("Passive = false", TakeReports().Single());
    }

    public async Task Preventing_the_default_after_an_await_is_an_error()
    {
        using var page = await OpenAsync();
        ExpectReports();
        using var listener = DomElement
            .Query("#a")
            .On(
                Ping,
                async e =>
                {
                    await Task.Yield();
                    e.PreventDefault();
                },
                new() { Passive = false }
            );
        Fire("#a", "ping", "{'cancelable':true}");
        await Check.EventuallyAsync(() =>
            TakeReports().Any(report => report.Contains("before the first await", StringComparison.Ordinal))
        );
    }

    public async Task Propagation_can_be_stopped()
    {
        using var page = await OpenAsync();
        DomElement element = DomElement.Query("#a");
        using var outer = DomTarget.Document.On(Ping, _ => log.Add("outer"));
        using var first = element.On(Ping, e => e.StopPropagation());
        using var second = element.On(Ping, e => log.Add("second"));
        Fire("#a", "ping", "{'bubbles':true}");
        using var immediate = element.On(Ping, e => e.StopImmediatePropagation(), new() { Capture = true });
        Fire("#a", "ping", "{'bubbles':true}");
        Check.SequenceEqual(["second"], log);
    }

    public async Task A_handler_that_throws_is_reported_and_stays_subscribed()
    {
        using var page = await OpenAsync();
        ExpectReports();
        using var listener = DomElement
            .Query("#a")
            .On(Count, e => log.Add(e.Detail == 1 ? throw new FormatException("Oops") : "heard"));
        Fire("#a", "count", "{'detail':1}");
        Fire("#a", "count", "{'detail':2}");
        Check.Contains("A listener for \"count\" failed. System.FormatException: Oops", TakeReports().Single());
        Check.SequenceEqual(["heard"], log);
    }

    public async Task An_event_inside_a_shadow_root_arrives_once()
    {
        using var page = await OpenAsync("<kit-shadow id='a'></kit-shadow>");
        DomElement host = DomElement.Query("#a"),
            inner = DomElement.Query("h1", host.ShadowRoot);
        using var inside = inner.On(Ping, _ => log.Add("inside"));
        using var outside = host.On(Ping, _ => log.Add("outside"));
        Task<DomEventArgs> next = inner.NextAsync(Ping);
        Fire("#a >>> h1", "ping");
        Fire("#a >>> h1", "ping", "{'bubbles':true,'composed':true}");
        Check.SequenceEqual(["inside", "inside", "outside"], log);
        Check.Equal(inner, (await next).Target);
    }

    public async Task Awaiting_gives_the_next_event_or_is_cancelled()
    {
        using var page = await OpenAsync();
        using var stop = new CancellationTokenSource();
        Task<DomCustomEventArgs<int>> next = DomElement.Query("#a").NextAsync(Count);
        Task never = DomElement.Query("#a").NextAsync(Ping, stop.Token);
        Fire("#a", "count", "{'detail':1}");
        Fire("#a", "count", "{'detail':2}");
        Check.Equal(1, (await next).Detail);
        await stop.CancelAsync();
        await Check.ThrowsAsync<OperationCanceledException>(() => never);
    }

    public async Task A_full_buffer_drops_its_oldest_events_and_says_how_many()
    {
        using var page = await OpenAsync();
        using var stop = new CancellationTokenSource();
        await using var events = DomElement
            .Query("#a")
            .ReadAllAsync(Count, capacity: 2, cancellationToken: stop.Token)
            .GetAsyncEnumerator();
        ValueTask<bool> first = events.MoveNextAsync();
        for (int i = 1; i <= 5; i++)
        {
            Fire("#a", "count", $"{{'detail':{i}}}");
        }

        Check.Equal((true, 4, 3), (await first, events.Current.Detail, events.Current.Dropped));
        Check.Equal((true, 5, 0), (await events.MoveNextAsync(), events.Current.Detail, events.Current.Dropped));
        Task waiting = events.MoveNextAsync().AsTask();
        await stop.CancelAsync();
        await Check.ThrowsAsync<OperationCanceledException>(() => waiting);
    }

    public async Task A_sequence_that_listens_once_ends_after_one_event()
    {
        using var page = await OpenAsync();
        Task<int> once = DomElement.Query("#a").ReadAllAsync(Count, 8, new() { Once = true }).CountAsync().AsTask();
        Fire("#a", "count", "{'detail':1}");
        Fire("#a", "count", "{'detail':2}");
        Check.Equal(1, await once);
    }

    public async Task A_detail_that_does_not_fit_fails_whoever_awaits_it()
    {
        using var page = await OpenAsync();
        Task next = DomElement.Query("#a").NextAsync(Count),
            all = DomElement.Query("#a").ReadAllAsync(Count).CountAsync().AsTask();
        Fire("#a", "count", "{'detail':1.5}");
        await Check.ThrowsAsync<InvalidCastException>(() => next);
        await Check.ThrowsAsync<InvalidCastException>(() => all);
    }

    public void What_cannot_be_listened_to_is_refused_by_name()
    {
        Check.Contains("#nowhere", Check.Throws<InvalidOperationException>(() => DomElement.Query("#nowhere")).Message);
        Check.Equal(0, DomElement.QueryAll("#nowhere").Count);
        Check.Contains(
            "no EventTarget",
            Check
                .Throws<ArgumentException>(() =>
                    _ = new DomTarget(DomTarget.Window.GetProperty<DomObject>("Math").JSObject)
                )
                .Message
        );
        Check.Contains("\"Map\"", Check.Throws<Exception>(() => DomTarget.Create("Map")).Message);
    }
}

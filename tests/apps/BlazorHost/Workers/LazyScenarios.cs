using System.Globalization;
using System.Resources;
using System.Web;
using BlazorHost.Workers;
using Treadle;
using Treadle.Contracts;

[assembly: Scenarios(typeof(LazyScenarios))]

namespace BlazorHost.Workers;

/// <summary>Calls that need an assembly which the app does not load at its start.</summary>
public static class LazyScenarios
{
    private static readonly WorkerPool Pool = new(new() { MaxWorkers = 1 });

    public static Task<string> Echo(string text) => Pool.RunAsync(() => text);

    public static Task<string> Encode(string text) => Pool.RunAsync(() => HttpUtility.UrlEncode(text));

    public static Task<string> EncodeInNestedWorker(string text) => Pool.RunAsync(() => Encode(text));

    public static Task<string> Greet(string culture) =>
        Pool.RunAsync(() =>
        {
            var words = new ResourceManager("BlazorHost.Workers.Words", typeof(LazyScenarios).Assembly);
            return words.GetString("Greeting", new CultureInfo(culture))!;
        });
}

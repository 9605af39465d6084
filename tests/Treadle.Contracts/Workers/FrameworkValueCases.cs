using System.Collections;
using System.Collections.Specialized;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Mail;
using System.Net.Mime;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using Treadle.Contracts;
using Treadle.Contracts.Workers;
using static Treadle.Contracts.Workers.WorkerSupport;

[assembly: Suite("workers", typeof(FrameworkValueCases))]

namespace Treadle.Contracts.Workers;

/// <summary>A copy of one of the framework's values means what the original does. Only in a browser do the two sides hash differently.</summary>
public sealed class FrameworkValueCases
{
    public async Task Copy_of_a_value_agrees_with_one_that_was_made_on_the_other_side()
    {
        object[] sent = MakeHashed();
        Check.Equal("", await One.RunAsync(() => Disagreements(sent)));
        Check.Equal("", Disagreements(await One.RunAsync(MakeHashed)));
    }

    public async Task Copy_of_a_dictionary_finds_an_equal_key()
    {
        Dictionary<object, int> counts = await One.RunAsync(() =>
            MakeHashed().Distinct().ToDictionary(key => key, _ => 1)
        );
        Check.SequenceEqual([], MakeHashed().Where(key => !counts.ContainsKey(key)));
    }

    public async Task Copy_of_a_specialized_collection_finds_its_keys()
    {
        var query = new NameValueCollection { ["Key"] = "a" };
        var strings = new StringDictionary { ["Key"] = "b" };
        var ordered = new OrderedDictionary { ["key"] = "c" };
        Check.Equal("abc", await One.RunAsync(() => query["key"] + strings["key"] + ordered["key"]));
    }

    public async Task Copy_of_the_local_time_zone_converts_a_local_time()
    {
        TimeZoneInfo zone = TimeZoneInfo.Local;
        var noon = new DateTime(2024, 7, 1, 12, 0, 0, DateTimeKind.Local);
        Check.Equal(noon.ToUniversalTime(), await One.RunAsync(() => TimeZoneInfo.ConvertTimeToUtc(noon, zone)));
        Check.True(ReferenceEquals(zone, await EchoAsync(zone)));
        Check.True(ReferenceEquals(TimeZoneInfo.Utc, await EchoAsync(TimeZoneInfo.Utc)));
    }

    public async Task Copy_of_a_running_stopwatch_goes_on_from_the_same_time()
    {
        // Browsers round their clocks.
        const int Slack = 50;
        await One.RunAsync(() => 0);
        var watch = Stopwatch.StartNew();
        await Task.Delay(100);
        long before = watch.ElapsedMilliseconds;
        long seen = await One.RunAsync(() => watch.ElapsedMilliseconds);
        long after = watch.ElapsedMilliseconds;
        Check.True(before - Slack <= seen && seen <= after + Slack, $"{before} <= {seen} <= {after}");
    }

    public async Task Copy_is_refused_by_name_where_it_would_mean_something_else()
    {
        (object Value, string Name)[] refused =
        [
            (XName.Get("item"), "XName"),
            (XNamespace.Get("urn:shop"), "XNamespace"),
            (default(HashCode), "HashCode"),
            (typeof(int).TypeHandle, "RuntimeTypeHandle"),
            (default(GCHandle<string>), "GCHandle<String>"),
        ];
        foreach ((object value, string name) in refused)
        {
            WorkerCopyException refusal = await Check.ThrowsAsync<WorkerCopyException>(() => EchoAsync(value));
            Check.Contains($"its type is {name}.", refusal.Message);
        }
    }

    private static string Disagreements(object[] copies) =>
        string.Join(
            ", ",
            MakeHashed()
                .Zip(copies)
                .Where(pair => !Agree(pair.First, pair.Second))
                .Select(pair => pair.First.GetType().Name)
        );

    private static bool Agree(object own, object copy) =>
        own.Equals(copy)
        && copy.Equals(own)
        && own.GetHashCode() == copy.GetHashCode()
        && own.ToString() == copy.ToString();

    /// <summary>Each value has been hashed and printed, which fills whatever caches it has.</summary>
    private static object[] MakeHashed()
    {
        object[] values =
        [
            IPAddress.Parse("192.0.2.1"),
            IPAddress.Parse("2001:db8::1"),
            IPAddress.Loopback,
            IPEndPoint.Parse("192.0.2.1:80"),
            IPEndPoint.Parse("192.0.2.1:80").Serialize(),
            IPNetwork.Parse("192.0.2.0/24"),
            new DnsEndPoint("example.com", 80),
            new Cookie("name", "value"),
            new HttpMethod("PURGE"),
            HttpMethod.Get,
            new MediaTypeHeaderValue("text/plain", "utf-8"),
            new EntityTagHeaderValue("\"tag\""),
            new MailAddress("someone@example.com"),
            new ContentType("text/plain; charset=utf-8"),
            new Uri("https://example.com/a?b#c"),
            new Uri("custom://host/a"),
            new Uri("a/b", UriKind.Relative),
            new UriBuilder("https", "example.com"),
            new XmlQualifiedName("item", "urn:shop"),
            new Version(1, 2, 3),
            new FrameworkName("Name", new Version(1, 0)),
            HashAlgorithmName.SHA256,
            OSPlatform.Create("OTHER"),
            TimeZoneInfo.Local,
            TimeZoneInfo.Utc,
            TimeZoneInfo.CreateCustomTimeZone("Custom", TimeSpan.FromHours(3), "Custom", "Custom"),
            CultureInfo.InvariantCulture,
            new CultureInfo(""),
            CultureInfo.InvariantCulture.TextInfo,
            CultureInfo.InvariantCulture.CompareInfo,
            new StringInfo("text"),
            Encoding.UTF8,
            Encoding.Latin1,
            new UTF8Encoding(false, true),
            new UnicodeEncoding(true, false),
            StringComparer.Ordinal,
            StringComparer.OrdinalIgnoreCase,
            StringComparer.InvariantCultureIgnoreCase,
            StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreCase),
            EqualityComparer<string>.Default,
            EqualityComparer<int?>.Default,
            Comparer<int>.Default,
            Comparer.DefaultInvariant,
            StructuralComparisons.StructuralEqualityComparer,
            ReferenceEqualityComparer.Instance,
            TimeProvider.System,
            DBNull.Value,
            Type.Missing,
            typeof(List<int>),
            BigInteger.Pow(7, 100),
            new Complex(1, 2),
            new Rune('é'),
            1..^2,
            Tuple.Create("a", IPAddress.Parse("192.0.2.2")),
        ];
        foreach (object value in values)
        {
            _ = value.GetHashCode();
            _ = value.ToString();
        }

        return values;
    }
}

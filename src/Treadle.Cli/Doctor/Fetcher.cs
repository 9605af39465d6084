using System.Net;
using System.Text;
using Treadle.Hosting;

namespace Treadle.Cli.Doctor;

/// <summary>Makes the doctor's requests, each bounded in time and size.</summary>
/// <param name="leavesOrigin">Whether a redirect to another origin is followed.</param>
/// <param name="cancellation">Ends every request.</param>
internal sealed class Fetcher(bool leavesOrigin, CancellationToken cancellation) : IDisposable
{
    private const int RedirectLimit = 10;
    private const int TextLimit = 8 << 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly HttpClient client = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            AutomaticDecompression = DecompressionMethods.All,
        }
    );

    public static bool IsHttp(Uri url) => url.Scheme is "http" or "https";

    /// <param name="url">What to request.</param>
    /// <param name="readsText">Whether the body is needed.</param>
    /// <param name="origin">The page's origin, for a CORS request.</param>
    /// <exception cref="CommandException">There was no answer to report on.</exception>
    public async Task<(Reply Reply, string Text)> GetAsync(Uri url, bool readsText, string? origin = null)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Patience);
        try
        {
            for (int redirects = 0; redirects <= RedirectLimit; redirects++)
            {
                using var request = new HttpRequestMessage(HttpMethod.Get, url)
                {
                    Headers = { { "Accept", "text/html, */*;q=0.8" }, { "User-Agent", "treadle-doctor" } },
                };
                if (origin is not null)
                {
                    request.Headers.TryAddWithoutValidation("Origin", origin);
                }

                using HttpResponseMessage response = await client.SendAsync(
                    request,
                    HttpCompletionOption.ResponseHeadersRead,
                    deadline.Token
                );
                if (
                    (int)response.StatusCode is not (301 or 302 or 303 or 307 or 308)
                    || response.Headers.Location is not { } location
                )
                {
                    var headers = response
                        .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
                        .ToDictionary(
                            header => header.Key.ToLowerInvariant(),
                            header => string.Join(", ", header.Value)
                        );
                    return (
                        new Reply(url, (int)response.StatusCode, headers),
                        readsText ? await ReadTextAsync(response, deadline.Token) : ""
                    );
                }

                url = Follow(url, new Uri(url, location));
            }

            throw new CommandException($"{url.AbsoluteUri} still redirects after {RedirectLimit} steps.");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new CommandException($"{url.AbsoluteUri} did not answer within {Patience.TotalSeconds} s.");
        }
        catch (Exception error)
            when (error
                    is HttpRequestException
                        or IOException
                        or InvalidDataException
                        or InvalidOperationException
                        or UriFormatException
            )
        {
            throw new CommandException(
                $"{url.AbsoluteUri} could not be read: {error.GetBaseException().Message.TrimEnd('.')}."
            );
        }
    }

    public void Dispose() => client.Dispose();

    private Uri Follow(Uri from, Uri to) =>
        IsHttp(to) && (leavesOrigin || Resource.OriginOf(to) == Resource.OriginOf(from))
            ? to
            : throw new CommandException(
                $"{from.AbsoluteUri} redirects to {to.AbsoluteUri}, which was not contacted. Run the doctor on that URL."
            );

    private static async Task<string> ReadTextAsync(HttpResponseMessage response, CancellationToken deadline)
    {
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(deadline));
        var text = new StringBuilder();
        char[] block = new char[1 << 14];
        for (int count; text.Length < TextLimit && (count = await reader.ReadAsync(block, deadline)) > 0; )
        {
            text.Append(block, 0, count);
        }

        return text.ToString();
    }
}

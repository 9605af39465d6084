using System.Security.Cryptography;
using System.Text;
using Treadle.Hosting;

namespace Treadle.Cli.Doctor;

/// <summary>An inline import map, without which an app from .NET's templates cannot find its runtime.</summary>
internal sealed record ImportMap(string Text, string? Nonce)
{
    private static readonly string[] OverridesUnsafeInline =
    [
        "'sha256-",
        "'sha384-",
        "'sha512-",
        "'nonce-",
        "'strict-dynamic'",
    ];

    /// <summary>Null if <paramref name="policy"/> lets the map load.</summary>
    public IsolationFinding? Check(string policy)
    {
        if (
            PageRules.Directive(policy, "script-src-elem", "script-src", "default-src")
            is not [var name, .. var sources]
        )
        {
            return null;
        }

        byte[] bytes = Encoding.UTF8.GetBytes(Text);
        string[] hashes =
        [
            Source("sha256", SHA256.HashData(bytes)),
            Source("sha384", SHA384.HashData(bytes)),
            Source("sha512", SHA512.HashData(bytes)),
        ];
        bool allowsAny =
            sources.Contains("'unsafe-inline'", StringComparer.OrdinalIgnoreCase)
            && !sources.Any(source =>
                OverridesUnsafeInline.Any(start => source.StartsWith(start, StringComparison.OrdinalIgnoreCase))
            );
        return allowsAny || sources.Any(source => hashes.Contains(source) || source == $"'nonce-{Nonce}'")
            ? null
            : new(
                FindingSeverity.Warning,
                $"The page's {KnownHeaders.Csp} blocks its inline import map, so modules that need it will not load.",
                $"Add {hashes[0]} to {name.ToLowerInvariant()}, and again whenever the map changes; or build the app without an import map."
            );
    }

    private static string Source(string algorithm, byte[] hash) => $"'{algorithm}-{Convert.ToBase64String(hash)}'";
}

using System.Runtime.InteropServices;
using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;

namespace Treadle.Jxl;

/// <summary>
/// Decodes JPEG XL in the browser, off the page's thread. It needs neither the service worker nor isolation.
/// </summary>
public static partial class JxlDecoder
{
    private const string Module = "treadle/jxl";

    /// <summary>
    /// Decodes an image, or the first frame of an animation. Calls that overlap run on several cores.
    /// </summary>
    /// <exception cref="InvalidDataException">The bytes are not JPEG XL, or are truncated or damaged.</exception>
    /// <exception cref="NotSupportedException">
    /// The image has over 50 million pixels, is CMYK, or multiplies its layers.
    /// </exception>
    /// <exception cref="InvalidOperationException">
    /// The decoder could not be loaded, ran out of memory, or took over a minute.
    /// </exception>
    /// <exception cref="PlatformNotSupportedException">The code is not running in a browser.</exception>
    public static async Task<JxlImage> DecodeAsync(
        ReadOnlyMemory<byte> bytes,
        CancellationToken cancellationToken = default
    )
    {
        if (!OperatingSystem.IsBrowser())
        {
            throw new PlatformNotSupportedException(
                "JxlDecoder runs in a browser only. When prerendering, call it once the page has rendered."
            );
        }

        await JSHost.ImportAsync(Module, "../_content/Treadle.Jxl/interop.js", cancellationToken);
        return await DecodeInBrowserAsync(bytes, cancellationToken);
    }

    [SupportedOSPlatform("browser")]
    private static async Task<JxlImage> DecodeInBrowserAsync(
        ReadOnlyMemory<byte> bytes,
        CancellationToken cancellationToken
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        using JSObject job = Start(MemoryMarshal.AsMemory(bytes).Span);
        string? failure;
        using (cancellationToken.Register(() => Cancel(job)))
        {
            failure = await Finish(job).WaitAsync(cancellationToken);
        }

        cancellationToken.ThrowIfCancellationRequested();
        if (failure?.Split(':', 2) is [var kind, var cause])
        {
            string message = $"The JPEG XL image could not be decoded. {cause}";
            throw kind switch
            {
                "InvalidImage" => new InvalidDataException(message),
                "UnsupportedImage" => new NotSupportedException(message),
                _ => new InvalidOperationException(message),
            };
        }

        (int width, int height) = (job.GetPropertyAsInt32("width"), job.GetPropertyAsInt32("height"));
        byte[] pixels = GC.AllocateUninitializedArray<byte>(width * height * 4);
        CopyPixels(job, pixels);
        return new JxlImage(width, height, pixels);
    }

    [SupportedOSPlatform("browser")]
    [JSImport("start", Module)]
    private static partial JSObject Start([JSMarshalAs<JSType.MemoryView>] Span<byte> bytes);

    [SupportedOSPlatform("browser")]
    [JSImport("finish", Module)]
    private static partial Task<string?> Finish(JSObject job);

    [SupportedOSPlatform("browser")]
    [JSImport("cancel", Module)]
    private static partial void Cancel(JSObject job);

    [SupportedOSPlatform("browser")]
    [JSImport("copyPixels", Module)]
    private static partial void CopyPixels(JSObject job, [JSMarshalAs<JSType.MemoryView>] Span<byte> destination);
}

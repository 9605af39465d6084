using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using Treadle.Hosting;
using Treadle.Jxl;

namespace HostingApp;

[SupportedOSPlatform("browser")]
public static partial class Calls
{
    [JSExport]
    public static async Task<string> Diagnose() => (await Isolation.DiagnoseAsync()).ToString();

    /// <summary>Gives "width height pixels", or the exception's type and message.</summary>
    [JSExport]
    public static async Task<string> Decode(string file, bool cancel)
    {
        using var source = new CancellationTokenSource();
        Task<JxlImage> decoding = JxlDecoder.DecodeAsync(Convert.FromBase64String(file), source.Token);
        if (cancel)
        {
            await source.CancelAsync();
        }

        try
        {
            JxlImage image = await decoding;
            return $"{image.Width} {image.Height} {Convert.ToBase64String(image.Pixels)}";
        }
        catch (OperationCanceledException)
        {
            return "cancelled";
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            return $"{error.GetType().Name}: {error.Message}";
        }
    }
}

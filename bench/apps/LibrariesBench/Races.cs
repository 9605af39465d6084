using System.Runtime.InteropServices.JavaScript;
using Treadle;
using Job = System.Func<byte[], byte[]>;

namespace LibrariesBench;

/// <summary>
/// Each job, as a kernel and as stock .NET runs it. Its input and output stay here, so that only the job is timed.
/// </summary>
public static partial class Races
{
    private static readonly Dictionary<string, (Job? Compiled, Job Stock)> All = new()
    {
        ["zstd"] = ([Kernel] (data) => Jobs.Zstd(data), Jobs.Zstd),
        ["unzstd"] = ([Kernel] (data) => Jobs.Unzstd(data), Jobs.Unzstd),
        ["lz4"] = ([Kernel] (data) => Jobs.Lz4(data), Jobs.Lz4),
        ["lz4High"] = ([Kernel] (data) => Jobs.Lz4High(data), Jobs.Lz4High),
        ["unlz4"] = ([Kernel] (data) => Jobs.Unlz4(data), Jobs.Unlz4),
        ["snappy"] = ([Kernel] (data) => Jobs.Snap(data), Jobs.Snap),
        ["unsnappy"] = ([Kernel] (data) => Jobs.Unsnap(data), Jobs.Unsnap),
        ["gzip"] = ([Kernel] (data) => Jobs.Gzip(data), Jobs.Gzip),
        ["gunzip"] = ([Kernel] (data) => Jobs.Gunzip(data), Jobs.Gunzip),
        ["decode"] = ([Kernel] (data) => Jobs.Decode(data), Jobs.Decode),
        ["markdown"] = ([Kernel] (data) => Jobs.Render(data), Jobs.Render),
        ["drawQr"] = (null, Jobs.DrawQr),
        ["readQr"] = ([Kernel] (data) => Jobs.ReadQr(data), Jobs.ReadQr),
        ["sha3"] = ([Kernel] (data) => Jobs.Sha3(data), Jobs.Sha3),
        ["argon2"] = ([Kernel] (data) => Jobs.Argon2(data), Jobs.Argon2),
        ["union"] = ([Kernel] (data) => Jobs.Union(data), Jobs.Union),
        ["fourier"] = ([Kernel] (data) => Jobs.Fourier(data), Jobs.Fourier),
    };

    private static byte[] input = [];
    private static byte[] output = [];

    [JSExport]
    public static void Give(byte[] bytes) => input = bytes;

    [JSExport]
    public static byte[] Take() => output;

    /// <returns>Null, or the type and message of the exception.</returns>
    [JSExport]
    public static string? Run(string name, bool compiled)
    {
        try
        {
            output = compiled ? All[name].Compiled!(input) : All[name].Stock(input);
            return null;
        }
        catch (Exception exception)
        {
            output = [];
            return $"{exception.GetType()}: {exception.Message}";
        }
    }
}

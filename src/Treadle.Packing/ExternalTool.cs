using System.Diagnostics;

namespace Treadle.Packing;

/// <summary>A program that packing hands work to.</summary>
internal sealed class ExternalTool(string path)
{
    public static ExternalTool Dotnet() => Find("dotnet", "Install the .NET SDK, version 10 or later.");

    public static ExternalTool Npm() => Find("npm", "Install Node.js, which brings it.");

    /// <summary>Runs it with its output in the log.</summary>
    public async Task<(int Code, List<string> Lines)> RunAsync(
        string folder,
        IEnumerable<string> arguments,
        IPackReport report,
        CancellationToken token
    )
    {
        var start = new ProcessStartInfo(path, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        report.Detail($"> {Path.GetFileName(path)} {string.Join(' ', start.ArgumentList)}");
        List<string> lines = [];
        using var process = Process.Start(start)!;
        process.OutputDataReceived += Take;
        process.ErrorDataReceived += Take;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return (await WaitAsync(process, token), lines);

        void Take(object sender, DataReceivedEventArgs line)
        {
            lock (lines)
            {
                if (line.Data is not null)
                {
                    lines.Add(line.Data);
                    report.Detail(line.Data);
                }
            }
        }
    }

    /// <summary>Runs it on the user's terminal, where it may ask questions.</summary>
    public async Task<int> HandOverAsync(string folder, IEnumerable<string> arguments, CancellationToken token)
    {
        using var process = Process.Start(new ProcessStartInfo(path, arguments) { WorkingDirectory = folder })!;
        return await WaitAsync(process, token);
    }

    private static async Task<int> WaitAsync(Process process, CancellationToken token)
    {
        using CancellationTokenRegistration stop = token.Register(() => process.Kill(entireProcessTree: true));
        await process.WaitForExitAsync(token);
        return process.ExitCode;
    }

    private static ExternalTool Find(string name, string remedy)
    {
        string[] names = OperatingSystem.IsWindows() ? [$"{name}.exe", $"{name}.cmd"] : [name];
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(
            Path.PathSeparator,
            StringSplitOptions.RemoveEmptyEntries
        );
        return new(
            folders
                .SelectMany(folder => names.Select(file => Path.GetFullPath(Path.Combine(folder, file))))
                .FirstOrDefault(File.Exists)
                ?? throw new PackException($"{name} is not on PATH. {remedy}")
        );
    }
}

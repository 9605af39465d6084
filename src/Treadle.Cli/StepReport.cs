using System.Diagnostics;
using Treadle.Packing;

namespace Treadle.Cli;

/// <summary>
/// Shows numbered steps: with a running clock on a terminal, and as plain lines in a pipe. It keeps everything for a
/// log.
/// </summary>
internal sealed class StepReport : IPackReport, IDisposable
{
    private readonly List<string> log = [];
    private readonly Stopwatch clock = new();
    private readonly bool verbose;
    private readonly Timer? ticker;
    private string? step;

    private StepReport(bool verbose)
    {
        this.verbose = verbose;
        bool isTerminal = !Console.IsOutputRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        ticker = isTerminal && !verbose ? new(_ => Draw(isDone: false), null, 100, 100) : null;
    }

    /// <summary>Runs the work. If it fails, the log goes to a file that the error names.</summary>
    public static async Task<T> RunAsync<T>(bool verbose, Func<StepReport, Task<T>> work)
    {
        using var report = new StepReport(verbose);
        try
        {
            return await work(report);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            string path = Path.Combine(Directory.CreateTempSubdirectory("treadle-log-").FullName, "treadle.log");
            await File.WriteAllLinesAsync(path, [.. report.log, error.ToString()]);
            bool isExpected = error is PackException or IOException or UnauthorizedAccessException;
            throw new CommandException(
                $"{(isExpected ? "" : "This is a fault in Treadle; please report it with the log. ")}{error.Message}\nThe full log is in {path}"
            );
        }
    }

    public void Step(int number, int count, string title)
    {
        lock (log)
        {
            Draw(isDone: true);
            log.Add(step = $"[{number}/{count}] {title}");
            clock.Restart();
            Console.Write(ticker is null ? step + Environment.NewLine : "");
        }
    }

    public void Detail(string line)
    {
        lock (log)
        {
            log.Add(line);
            Console.Write(verbose ? $"      {line}{Environment.NewLine}" : "");
        }
    }

    public void Warn(string message)
    {
        lock (log)
        {
            Draw(isDone: true);
            log.Add($"warning: {message}");
            Console.Error.WriteLine(log[^1]);
        }
    }

    public void Dispose()
    {
        ticker?.Dispose();
        Draw(isDone: true);
    }

    private void Draw(bool isDone)
    {
        lock (log)
        {
            if (ticker is not null && step is not null)
            {
                // A line that wraps could not be drawn over.
                int room = Math.Max(Console.WindowWidth - 12, 40);
                Console.Write(
                    $"\r{(isDone || step.Length <= room ? step : step[..room])} ({clock.Elapsed.TotalSeconds:F1} s){(isDone ? Environment.NewLine : "")}"
                );
                step = isDone ? null : step;
            }
        }
    }
}

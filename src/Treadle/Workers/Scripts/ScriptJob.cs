using Treadle.Workers.Calls;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Scripts;

/// <summary>A call of a JavaScript function, which workers/script.js runs without entering the worker's .NET.</summary>
internal sealed class ScriptJob<T>(Backend backend, CancellationToken token) : Job<T>(backend, token)
{
    /// <summary>With no module, <paramref name="function"/> is source text.</summary>
    public static Task<T> Start(
        Caller caller,
        string? module,
        string function,
        object?[]? arguments,
        CancellationToken token
    )
    {
        var job = new ScriptJob<T>(caller.Backend, token)
        {
            Priority = caller.Priority,
            Timeout = caller.Timeout,
            IsScript = true,
        };
        try
        {
            if (!OperatingSystem.IsBrowser())
            {
                throw new PlatformNotSupportedException(
                    "JavaScript runs only in a browser. In a prerendered component, call it after the first render."
                );
            }

            token.ThrowIfCancellationRequested();
            var writer = new PacketWriter("arguments", PacketKind.Data);
            writer.WriteString(module is null ? null : Browser.Page.Resolve(module));
            writer.WriteString(function);
            ScriptValues.Write(writer, arguments ?? []);
            job.Start(writer.ToPacket());
        }
        catch (Exception error)
        {
            job.Fail(error);
        }

        return job.Task;
    }

    protected override T Read(PacketReader reader) =>
        (T)ScriptResult.Convert(ScriptValues.Read(reader), typeof(T), "result")!;
}

namespace Treadle.Workers.Copying;

/// <summary>
/// The types that cannot cross. The build step compiles this file too, so that it and the runtime agree.
/// </summary>
internal static class Uncopyable
{
    public const string Resource =
        "It belongs to the runtime that made it. Create it inside the worker, or send the data that it holds.";

    /// <param name="type">A type, base type or interface, as namespace and name without type arguments.</param>
    public static string? Remedy(string type) =>
        type switch
        {
            "System.Delegate" =>
                "A delegate stays where it was made. Call a static method instead, use IProgress<T> to call back, and turn a lazy query into a list. Mark a field [NonSerialized] to leave it behind.",
            "Microsoft.AspNetCore.Components.IComponent" =>
                "A component stays on the page. Copy the fields that you need into local variables first, and make the methods that you call static.",
            "System.Runtime.InteropServices.JavaScript.JSObject"
            or "Microsoft.JSInterop.IJSRuntime"
            or "Microsoft.JSInterop.IJSObjectReference"
            or "Microsoft.JSInterop.IJSStreamReference"
            or "Microsoft.JSInterop.DotNetObjectReference`1"
            or "Microsoft.AspNetCore.Components.ElementReference"
            or "Treadle.Dom.DomElement" =>
                "A JavaScript reference stays on the page. Read the values that you need first, and capture those.",
            "Microsoft.AspNetCore.Components.Forms.IBrowserFile" =>
                "A JavaScript reference stays on the page. Capture a ByteSource of the file, and call its OpenRead in the worker.",
            "System.Threading.CancellationTokenSource" =>
                "A worker can read only its Token, and only from a local variable.",
            "System.IProgress`1" =>
                "Progress stays live only as an IProgress<T> or a Progress<T>. Declare the variable as IProgress<T>.",
            "System.Threading.Tasks.Task"
            or "System.Threading.Tasks.ValueTask"
            or "System.Threading.Tasks.ValueTask`1"
            or "System.Threading.Tasks.TaskCompletionSource"
            or "System.Threading.Tasks.TaskCompletionSource`1" => "Await it, and send its result.",
            "Treadle.WorkerPool" => "A worker that needs workers uses its own WorkerPool.Shared, or creates a pool.",
            "Treadle.Remote`1" => "Call it from the side that created it.",
            "Treadle.SharedArray`1" => "Only kernels share it. Capture the result of ToArray().",
            "System.IServiceProvider" =>
                "Set WorkerPoolOptions.ConfigureServices, and use WorkerPool.Services inside the worker.",
            "System.Xml.Linq.XName" or "System.Xml.Linq.XNamespace" =>
                "XML names are compared by identity, which a copy loses. Send the text, and parse it on the other side.",
            "System.HashCode" => "Each runtime seeds its hash codes anew. Send the values instead.",
            "System.Net.Http.HttpMessageInvoker"
            or "System.Text.RegularExpressions.Regex"
            or "System.IO.FileStream"
            or "System.Threading.Timer"
            or "System.Threading.Thread"
            or "System.Threading.SemaphoreSlim"
            or "System.Threading.ManualResetEventSlim"
            or "System.Threading.CountdownEvent"
            or "System.Threading.WaitHandle"
            or "System.Threading.SynchronizationContext"
            or "System.Threading.Channels.Channel`2"
            or "System.Threading.Channels.ChannelWriter`1"
            or "System.Threading.Channels.ChannelReader`1"
            or "System.Runtime.InteropServices.SafeHandle"
            or "System.Runtime.InteropServices.GCHandle"
            or "System.Runtime.InteropServices.GCHandle`1"
            or "System.Runtime.InteropServices.PinnedGCHandle`1"
            or "System.Runtime.InteropServices.WeakGCHandle`1"
            or "System.Runtime.DependentHandle"
            or "System.RuntimeTypeHandle"
            or "System.RuntimeMethodHandle"
            or "System.RuntimeFieldHandle"
            or "System.ModuleHandle"
            or "System.ComponentModel.MemberDescriptor"
            or "System.Reflection.EventInfo"
            or "System.Reflection.MethodBase"
            or "System.Reflection.FieldInfo"
            or "System.Reflection.PropertyInfo"
            or "System.Reflection.Assembly"
            or "System.Reflection.Module"
            or "Microsoft.Extensions.Logging.ILogger"
            or "Microsoft.AspNetCore.Components.NavigationManager" => Resource,
            _ => null,
        };
}

/// <summary>How the C# compiler names what it generates for lambdas.</summary>
internal static class CompilerNames
{
    /// <summary>Whether a type holds captured variables, or lambdas that capture none.</summary>
    public static bool IsScope(string type) => type.StartsWith("<>c", StringComparison.Ordinal);

    /// <summary>
    /// Whether a type is the body of an async method or an iterator that is a lambda or a local function.
    /// </summary>
    public static bool IsLocalStateMachine(string type) => type.StartsWith("<<", StringComparison.Ordinal);

    /// <summary>Whether a field of a scope only caches the delegate of an inner lambda.</summary>
    public static bool IsCache(string field) => field.StartsWith("<>9", StringComparison.Ordinal);

    public static string Variable(string field) =>
        field == "<>4__this" ? "this"
        : field[0] == '<' && field.IndexOf('>') is > 1 and int end ? field[1..end]
        : field;
}

using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>The functions of the modules in wwwroot.</summary>
internal static partial class Interop
{
    private const string Module = "treadle/dom";

    [JSImport("deliverTo", Module)]
    public static partial void DeliverTo(
        [JSMarshalAs<JSType.Function<JSType.Number, JSType.Object>>] Action<int, JSObject> deliver
    );

    [JSImport("listen", Module)]
    public static partial void Listen(int id, JSObject target, string name, bool capture, bool passive);

    [JSImport("unlisten", Module)]
    public static partial void Unlisten(int id);

    [JSImport("dispatch", Module)]
    public static partial bool Dispatch(
        JSObject target,
        string name,
        string json,
        [JSMarshalAs<JSType.Array<JSType.Any>>] object?[] parts,
        bool bubbles,
        bool cancelable,
        bool composed
    );

    [JSImport("report", Module)]
    public static partial void Report(string message);

    [JSImport("query", Module)]
    public static partial JSObject? Query(JSObject? within, string selector);

    [JSImport("queryAll", Module)]
    public static partial JSObject[] QueryAll(JSObject? within, string selector);

    [JSImport("invoke", Module)]
    public static partial JSObject Invoke(
        JSObject target,
        string name,
        string json,
        [JSMarshalAs<JSType.Array<JSType.Any>>] object?[] parts
    );

    [JSImport("invokeVoid", Module)]
    public static partial void InvokeVoid(
        JSObject target,
        string name,
        string json,
        [JSMarshalAs<JSType.Array<JSType.Any>>] object?[] parts
    );

    [JSImport("invokeAsync", Module)]
    public static partial Task<JSObject> InvokeAsync(
        JSObject target,
        string name,
        string json,
        [JSMarshalAs<JSType.Array<JSType.Any>>] object?[] parts
    );

    [JSImport("construct", Module)]
    public static partial JSObject Construct(
        string name,
        string json,
        [JSMarshalAs<JSType.Array<JSType.Any>>] object?[] parts
    );

    [JSImport("number", Module)]
    public static partial double Number(JSObject target, string name);

    [JSImport("flag", Module)]
    public static partial bool Flag(JSObject target, string name);

    [JSImport("text", Module)]
    public static partial string? Text(JSObject target, string name);

    [JSImport("reference", Module)]
    public static partial JSObject? Reference(JSObject target, string name);

    [JSImport("list", Module)]
    public static partial JSObject[] List(JSObject target, string name);

    [JSImport("list", Module)]
    public static partial string[] TextList(JSObject target, string name);

    [JSImport("files", Module)]
    public static partial JSObject[] Files(JSObject owner);

    [JSImport("elementOf", Module)]
    public static partial JSObject? ElementOf(JSObject target, string name);

    [JSImport("isEventTarget", Module)]
    public static partial bool IsEventTarget(JSObject target);

    [JSImport("call", Module)]
    public static partial void Call(JSObject target, string name);

    [JSImport("transferredText", Module)]
    public static partial string[] TransferredText(JSObject transfer);

    [JSImport("formFields", Module)]
    public static partial string[] FormFields(JSObject submitEvent);

    [JSImport("setProperty", Module)]
    public static partial void SetProperty(
        JSObject target,
        string name,
        string json,
        [JSMarshalAs<JSType.Array<JSType.Any>>] object?[] parts,
        bool resettable
    );

    [JSImport("resetProperty", Module)]
    public static partial void ResetProperty(JSObject element, string name);

    [JSImport("getProperty", Module)]
    [return: JSMarshalAs<JSType.Any>]
    public static partial object? GetProperty(JSObject target, string name, int shape);

    [JSImport("markPartsWith", Module)]
    public static partial void MarkPartsWith(string key);

    [JSImport("defineShape", Module)]
    public static partial void DefineShape(int id, string json);

    [JSImport("heldAt", Module)]
    public static partial JSObject HeldObject(int index);

    [JSImport("heldAt", Module)]
    public static partial byte[] HeldBytes(int index);

    [JSImport("lastMisfit", Module)]
    public static partial string? LastMisfit();
}

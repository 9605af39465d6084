using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>
/// A type that crosses without JSON: its kind in values.js, and how to make it from what that module hands over.
/// </summary>
internal sealed record Leaf(string Kind, Func<object, object> Make)
{
    private static readonly Dictionary<Type, Leaf> All = new()
    {
        [typeof(bool)] = new("boolean", value => value),
        [typeof(double)] = new("number", value => value),
        [typeof(int)] = new("int", value => (int)(double)value),
        [typeof(string)] = new("string", value => value),
        [typeof(byte[])] = new("bytes", index => Interop.HeldBytes((int)(double)index)),
        [typeof(JSObject)] = new("reference", Held),
        [typeof(DomObject)] = new("reference", index => new DomObject(Held(index))),
        [typeof(DomTarget)] = new("target", index => new DomTarget(Held(index))),
        [typeof(DomElement)] = new("element", index => new DomElement(Held(index))),
        [typeof(DomFile)] = new("file", index => new DomFile(Held(index))),
    };

    public static Leaf? For(Type type) => All.GetValueOrDefault(Nullable.GetUnderlyingType(type) ?? type);

    private static JSObject Held(object index) => Interop.HeldObject((int)(double)index);
}

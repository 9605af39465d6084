using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>
/// A JavaScript object, with its properties and methods. It needs no disposing of.
/// Outside a browser, as in prerendering, it is inert: writes and calls do nothing, and reads give the default value.
/// </summary>
public class DomObject : IEquatable<DomObject>
{
    /// <summary>Wraps an object that came from <c>[JSImport]</c>.</summary>
    public DomObject(JSObject value) => Handle = value ?? throw new ArgumentNullException(nameof(value));

    private protected DomObject() { }

    /// <summary>
    /// The object, for use with <c>[JSImport]</c>. Do not dispose of it: .NET shares one proxy among all who hold the
    /// object.
    /// </summary>
    public JSObject JSObject =>
        Handle
        ?? throw new PlatformNotSupportedException(
            "There are no JavaScript objects outside a browser. Check OperatingSystem.IsBrowser() first."
        );

    /// <summary>Null outside a browser.</summary>
    internal JSObject? Handle { get; private protected init; }

    /// <summary>Reads the property with exactly this name.</summary>
    /// <exception cref="InvalidCastException">The value does not fit <typeparamref name="T"/>.</exception>
    public T GetProperty<T>(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Handle is null ? default! : ValueReader.Read<T>(Handle, name, "The property", name);
    }

    /// <summary>
    /// Writes the property with exactly this name. A custom element that is not defined yet gets the value when it is
    /// upgraded.
    /// </summary>
    public void SetProperty<T>(string name, T value)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (Handle is not null)
        {
            var (json, parts) = DomValue.Of(value);
            Interop.SetProperty(Handle, name, json, parts, resettable: false);
        }
    }

    /// <summary>Calls a method.</summary>
    /// <exception cref="JSException">There is no such method, or it threw.</exception>
    public void Invoke(string method, params object?[]? arguments)
    {
        ArgumentNullException.ThrowIfNull(method);
        if (Handle is not null)
        {
            var (json, parts) = DomValue.OfArguments(arguments);
            Interop.InvokeVoid(Handle, method, json, parts);
        }
    }

    /// <summary>Calls a method and returns its result.</summary>
    /// <exception cref="JSException">There is no such method, or it threw.</exception>
    /// <exception cref="InvalidCastException">The result does not fit <typeparamref name="T"/>.</exception>
    public T Invoke<T>(string method, params object?[]? arguments)
    {
        ArgumentNullException.ThrowIfNull(method);
        if (Handle is null)
        {
            return default!;
        }

        var (json, parts) = DomValue.OfArguments(arguments);
        return Unbox<T>(Interop.Invoke(Handle, method, json, parts), method);
    }

    /// <summary>
    /// Calls a method and waits for the promise that it returns. Cancelling ends the wait, not the method.
    /// </summary>
    public async Task InvokeAsync(
        string method,
        object?[]? arguments = null,
        CancellationToken cancellationToken = default
    ) => (await CallAsync(method, arguments, cancellationToken))?.Dispose();

    /// <inheritdoc cref="InvokeAsync"/>
    public async Task<T> InvokeAsync<T>(
        string method,
        object?[]? arguments = null,
        CancellationToken cancellationToken = default
    ) => Unbox<T>(await CallAsync(method, arguments, cancellationToken), method);

    /// <summary>Whether both stand for the same JavaScript object.</summary>
    public bool Equals(DomObject? other) =>
        ReferenceEquals(this, other) || (Handle is not null && ReferenceEquals(Handle, other?.Handle));

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as DomObject);

    /// <inheritdoc/>
    public override int GetHashCode() => Handle?.GetHashCode() ?? 0;

    /// <inheritdoc cref="Equals(DomObject)"/>
    public static bool operator ==(DomObject? left, DomObject? right) => left?.Equals(right) ?? right is null;

    /// <summary>Whether they stand for different JavaScript objects.</summary>
    public static bool operator !=(DomObject? left, DomObject? right) => !(left == right);

    private protected double Number(string name) => Interop.Number(Handle!, name);

    private protected bool Flag(string name) => Interop.Flag(Handle!, name);

    private protected string Text(string name) => Interop.Text(Handle!, name) ?? "";

    private static T Unbox<T>(JSObject? box, string method)
    {
        using (box)
        {
            return box is null ? default! : ValueReader.Read<T>(box, "result", "The result of", method);
        }
    }

    private async Task<JSObject?> CallAsync(string method, object?[]? arguments, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(method);
        cancellationToken.ThrowIfCancellationRequested();
        if (Handle is null)
        {
            return null;
        }

        var (json, parts) = DomValue.OfArguments(arguments ?? []);
        return await Interop.InvokeAsync(Handle, method, json, parts).WaitAsync(cancellationToken);
    }
}

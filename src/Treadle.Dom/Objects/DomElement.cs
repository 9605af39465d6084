using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>An element of the page.</summary>
public sealed class DomElement : DomTarget
{
    /// <summary>Wraps an element that came from <c>[JSImport]</c>.</summary>
    public DomElement(JSObject value)
        : base(value) { }

    internal DomElement() { }

    /// <summary>The element's open shadow root, if it has one.</summary>
    public DomTarget? ShadowRoot =>
        Handle is not null && Interop.Reference(Handle, "shadowRoot") is { } root ? new(root) : null;

    /// <summary>
    /// The first element that matches a CSS selector, in the document or <paramref name="within"/> an element or a
    /// shadow root.
    /// </summary>
    /// <exception cref="InvalidOperationException">Nothing matches.</exception>
    public static DomElement Query(string selector, DomTarget? within = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(selector);
        return !OperatingSystem.IsBrowser()
            ? new()
            : new(
                Interop.Query(within?.Handle, selector)
                    ?? throw new InvalidOperationException(
                        $"No element matches \"{selector}\". In Blazor, look for it in OnAfterRender or later. Where there may be none, use QueryAll."
                    )
            );
    }

    /// <summary>
    /// Every element that matches a CSS selector, in the document or <paramref name="within"/> an element or a shadow
    /// root.
    /// </summary>
    public static IReadOnlyList<DomElement> QueryAll(string selector, DomTarget? within = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(selector);
        return OperatingSystem.IsBrowser()
            ? Array.ConvertAll(Interop.QueryAll(within?.Handle, selector), found => new DomElement(found))
            : [];
    }

    /// <summary>
    /// Waits until a custom element's class has loaded. Its methods need that; its properties and events do not.
    /// </summary>
    public static Task WhenDefinedAsync(string tag, CancellationToken cancellationToken = default) =>
        Window.GetProperty<DomObject?>("customElements")?.InvokeAsync("whenDefined", [tag], cancellationToken)
        ?? Task.CompletedTask;
}

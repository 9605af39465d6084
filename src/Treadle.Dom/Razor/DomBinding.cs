using Microsoft.AspNetCore.Components;

namespace Treadle.Dom;

/// <summary>
/// A property, a listener or both, for <see cref="BoundElement.With"/>. The methods of <see cref="DomBindings"/> make
/// them.
/// </summary>
public sealed class DomBinding
{
    internal DomBinding() { }

    internal string? Property { get; init; }

    /// <summary>Converts the value when the element is there to take it, which in prerendering is never.</summary>
    internal Func<DomValue>? Value { get; init; }

    internal DomEvent? Event { get; init; }

    internal DomListenerOptions Options { get; init; } = DomListenerOptions.Default;

    internal Func<AppliedBindings, DomEventArgs, Task>? Handle { get; init; }
}

/// <summary>
/// Makes the bindings of a <see cref="BoundElement"/>. Call these on <c>this</c>, the component that renders again
/// after a handler.
/// </summary>
public static class DomBindings
{
    /// <summary>Sets a property whenever the value has changed, and resets it when the binding is removed.</summary>
    public static DomBinding Set<T>(this IHandleEvent component, string property, T value)
    {
        ArgumentNullException.ThrowIfNull(property);
        return new() { Property = property, Value = () => DomValue.Of(value) };
    }

    /// <summary>
    /// Binds a property both ways: sets it as <see cref="Set"/> does, and on each <paramref name="changed"/> reads it
    /// and passes it to <paramref name="set"/>.
    /// </summary>
    public static DomBinding Bind<T>(
        this IHandleEvent component,
        string property,
        T value,
        DomEvent changed,
        Action<T> set
    )
    {
        ArgumentNullException.ThrowIfNull(property);
        ArgumentNullException.ThrowIfNull(changed);
        ArgumentNullException.ThrowIfNull(set);
        return new()
        {
            Property = property,
            Value = () => DomValue.Of(value),
            Event = DomEvent.Custom(changed.Name),
            Handle = (element, _) =>
                EventCallback.Factory.Create(component, set).InvokeAsync(element.ReadBack<T>(property)),
        };
    }

    /// <summary>Listens for as long as the element and the binding are there.</summary>
    public static DomBinding On<TArgs>(
        this IHandleEvent component,
        DomEvent<TArgs> domEvent,
        Action<TArgs> handler,
        DomListenerOptions? options = null
    )
        where TArgs : DomEventArgs =>
        Listen(
            domEvent,
            EventCallback.Factory.Create(component, handler ?? throw new ArgumentNullException(nameof(handler))),
            options
        );

    /// <inheritdoc cref="On{TArgs}(IHandleEvent, DomEvent{TArgs}, Action{TArgs}, DomListenerOptions)"/>
    public static DomBinding On<TArgs>(
        this IHandleEvent component,
        DomEvent<TArgs> domEvent,
        Func<TArgs, Task> handler,
        DomListenerOptions? options = null
    )
        where TArgs : DomEventArgs =>
        Listen(
            domEvent,
            EventCallback.Factory.Create(component, handler ?? throw new ArgumentNullException(nameof(handler))),
            options
        );

    private static DomBinding Listen<TArgs>(
        DomEvent<TArgs> domEvent,
        EventCallback<TArgs> callback,
        DomListenerOptions? options
    )
        where TArgs : DomEventArgs
    {
        ArgumentNullException.ThrowIfNull(domEvent);
        return new()
        {
            Event = domEvent,
            Options = options ?? DomListenerOptions.Default,
            Handle = (_, args) => callback.InvokeAsync((TArgs)args),
        };
    }
}

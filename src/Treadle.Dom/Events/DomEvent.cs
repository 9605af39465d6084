using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Dom;

/// <summary>
/// The declaration of an event. It registers nothing, so any number of declarations may share a name.
/// </summary>
public abstract class DomEvent
{
    private protected DomEvent(string name) => Name = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>The event's exact name in the DOM.</summary>
    public string Name { get; }

    /// <summary>Declares an event whose <c>detail</c> is a <typeparamref name="TDetail"/>.</summary>
    public static DomEvent<DomCustomEventArgs<TDetail>> Custom<TDetail>(string name) =>
        new(name, raised => new(raised, ValueReader.Read<TDetail>(raised, "detail", "The detail of the event", name)));

    /// <summary>Declares an event that has no detail, or whose detail is of no interest.</summary>
    public static DomEvent<DomEventArgs> Custom(string name) => new(name, static raised => new(raised));

    /// <inheritdoc cref="Name"/>
    public override string ToString() => Name;

    internal abstract DomEventArgs Read(JSObject raised);
}

/// <summary>The declaration of an event whose handlers receive a <typeparamref name="TArgs"/>.</summary>
public sealed class DomEvent<TArgs> : DomEvent
    where TArgs : DomEventArgs
{
    private readonly Func<JSObject, TArgs> read;

    internal DomEvent(string name, Func<JSObject, TArgs> read)
        : base(name) => this.read = read;

    internal override DomEventArgs Read(JSObject raised) => read(raised);
}

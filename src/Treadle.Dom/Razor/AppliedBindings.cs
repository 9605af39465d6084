namespace Treadle.Dom;

/// <summary>What one element has been given so far. It turns each render's bindings into the fewest changes.</summary>
internal sealed class AppliedBindings(DomElement element, Action<Exception> onError) : IDisposable
{
    private readonly Dictionary<string, DomValue?> values = [];
    private List<Subscription> subscriptions = [];

    public DomElement Element => element;

    public void Apply(IEnumerable<DomBinding?> latest)
    {
        DomBinding[] bindings = [.. latest.OfType<DomBinding>()];
        // Listeners come first, since a setter may raise an event.
        Subscribe(bindings);

        Dictionary<string, DomBinding> wanted = [];
        foreach (DomBinding binding in bindings.Where(each => each.Property is not null))
        {
            wanted[binding.Property!] = binding;
        }

        foreach (string removed in values.Keys.Where(name => !wanted.ContainsKey(name)).ToList())
        {
            values.Remove(removed);
            Interop.ResetProperty(element.Handle!, removed);
        }

        foreach (var (name, binding) in wanted)
        {
            DomValue value = binding.Value!();
            if (value != values.GetValueOrDefault(name))
            {
                values[name] = value;
                Interop.SetProperty(element.Handle!, name, value.Json, value.Parts, resettable: true);
            }
        }
    }

    /// <summary>Notes the element's own change, so that the next render writes only if C# disagrees with it.</summary>
    public T ReadBack<T>(string property)
    {
        values[property] = null;
        T value = element.GetProperty<T>(property);
        values[property] = DomValue.Of(value);
        return value;
    }

    public void Dispose() => Subscribe([]);

    private void Subscribe(DomBinding[] bindings)
    {
        List<Subscription> unclaimed = subscriptions;
        subscriptions = [];
        foreach (DomBinding binding in bindings.Where(each => each.Event is not null))
        {
            Subscription subscription = unclaimed.Find(each => each.Serves(binding)) ?? new(this, binding, onError);
            unclaimed.Remove(subscription);
            subscription.Binding = binding;
            subscriptions.Add(subscription);
        }

        unclaimed.ForEach(each => each.Dispose());
    }

    /// <summary>A listener that outlasts renders and calls the latest handler.</summary>
    private sealed class Subscription : IDisposable
    {
        private readonly DomListener listener;

        public Subscription(AppliedBindings owner, DomBinding binding, Action<Exception> onError)
        {
            Binding = binding;
            listener = new(
                owner.Element,
                binding.Event!,
                binding.Options,
                args => Binding.Handle!(owner, args),
                onError
            );
        }

        public DomBinding Binding { get; set; }

        public bool Serves(DomBinding other) =>
            Binding.Event!.Name == other.Event!.Name
            && Binding.Event.GetType() == other.Event.GetType()
            && Binding.Options == other.Options
            && Binding.Property == other.Property;

        public void Dispose() => listener.Dispose();
    }
}

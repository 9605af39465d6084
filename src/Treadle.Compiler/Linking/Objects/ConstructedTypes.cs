using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Linking;

/// <summary>The types that objects of a program can have, which grow as its code is found.</summary>
internal sealed class ConstructedTypes(Queue<Action> work)
{
    private static readonly object AnyArray = new();

    // Both by the definition of a supertype, which is a quick first test.
    private readonly Dictionary<object, List<ClrType>> subtypes = [];
    private readonly Dictionary<object, List<(ClrType Type, Action<ClrType> Act)>> watchers = [];
    private readonly HashSet<ClrType> members = [];

    public List<ClrType> All { get; } = [];

    public bool Contains(ClrType type) => members.Contains(type);

    public void Add(ClrType type)
    {
        if (!members.Add(type))
        {
            return;
        }

        All.Add(type);
        foreach (object key in type.Lineage.Concat(Dispatch.Interfaces(type)).Select(KeyOf).Distinct())
        {
            ListOf(subtypes, key).Add(type);
            ListOf(watchers, key).ForEach(watcher => Offer(type, watcher.Type, watcher.Act));
        }
    }

    public IEnumerable<ClrType> Under(ClrType supertype) =>
        ListOf(subtypes, KeyOf(supertype)).Where(type => Dispatch.IsAssignable(type, supertype));

    /// <summary>Acts on each type that can be cast to this one, whether it is constructed already or later.</summary>
    public void Watch(ClrType supertype, Action<ClrType> act)
    {
        ListOf(watchers, KeyOf(supertype)).Add((supertype, act));
        ListOf(subtypes, KeyOf(supertype)).ForEach(type => Offer(type, supertype, act));
    }

    private static object KeyOf(ClrType type) => type.Definition ?? AnyArray;

    private static List<T> ListOf<T>(Dictionary<object, List<T>> lists, object key) =>
        lists.TryGetValue(key, out List<T>? list) ? list : lists[key] = [];

    private void Offer(ClrType type, ClrType supertype, Action<ClrType> act)
    {
        if (Dispatch.IsAssignable(type, supertype))
        {
            work.Enqueue(() => act(type));
        }
    }
}

using System.Collections;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Treadle.Workers.Copying;

/// <summary>
/// Collections that a plain copy of fields would break: hash codes differ between runtimes, and a long chain of nodes
/// is too deep. They are known by name and refilled through interfaces, so an app that uses none of them ships none.
/// </summary>
internal static class CollectionCodecs
{
    public static ObjectCodec? For(Type type)
    {
        Type? known = TypeFacts.Base(
            type,
            "System.Collections.Generic.Dictionary`2",
            "System.Collections.Generic.HashSet`1",
            "System.Collections.Generic.OrderedDictionary`2",
            "System.Collections.Concurrent.ConcurrentDictionary`2",
            "System.Collections.Hashtable",
            "System.Collections.Generic.LinkedList`1",
            "System.Collections.Immutable.ImmutableDictionary`2",
            "System.Collections.Immutable.ImmutableHashSet`1",
            "System.Collections.Frozen.FrozenDictionary`2",
            "System.Collections.Frozen.FrozenSet`1",
            "System.Linq.Lookup`2",
            "System.Linq.Grouping`2"
        );
        if (known is null)
        {
            return null;
        }

        Type[] arguments = known.GenericTypeArguments;
        Type item =
            arguments.Length == 2 ? typeof(KeyValuePair<,>).MakeGenericType(arguments)
            : arguments.Length == 1 ? arguments[0]
            : typeof(object);
        return known.Name switch
        {
            "Hashtable" => new RehashedCodec(type, new HashtableRehash()),
            "ImmutableDictionary`2" => new RehashedCodec(
                type,
                TypeFacts.Make<Rehash>(typeof(ImmutableDictionaryRehash<,>), arguments)
            ),
            "ImmutableHashSet`1" => new RehashedCodec(type, TypeFacts.Make<Rehash>(typeof(ImmutableSetRehash<>), item)),
            "FrozenDictionary`2" or "FrozenSet`1" => TypeFacts
                .Make<ItemsCodec>(typeof(FrozenCodec<>), item)
                .With(known),
            "LinkedList`1" => new LinkedListCodec(type, known),
            "Lookup`2" => TypeFacts.Make<ItemsCodec>(typeof(LookupCodec<,>), arguments).With(known),

            // A group is linked to all the others of its query.
            "Grouping`2" => new ClassCodec(type, skip: field => field.FieldType == known),
            _ => new RehashedCodec(type, TypeFacts.Make<Rehash>(typeof(CollectionRehash<>), item)),
        };
    }

    private static T[] Items<T>(object collection) => [.. new List<T>((IEnumerable<T>)collection)];

    private abstract class Rehash
    {
        /// <summary>Takes a copy whose items can be listed but not found.</summary>
        public abstract object Mend(object copy);
    }

    private sealed class RehashedCodec(Type type, Rehash rehash) : ClassCodec(type)
    {
        public override object Read(PacketReader reader, int number)
        {
            object copy = base.Read(reader, number);
            if (!reader.HasOpenCycle)
            {
                return rehash.Mend(copy);
            }

            reader.AfterCycles(() => MendInPlace(copy));
            return copy;
        }

        private void MendInPlace(object copy)
        {
            object mended = rehash.Mend(copy);
            if (mended != copy)
            {
                Field.Overwrite(copy, mended);
            }
        }
    }

    private sealed class CollectionRehash<T> : Rehash
    {
        public override object Mend(object copy)
        {
            var collection = (ICollection<T>)copy;
            List<T> items = [];

            // Not CopyTo: the count of a concurrent collection that was changing may not match its items.
            foreach (T item in collection)
            {
                items.Add(item);
            }

            collection.Clear();
            items.ForEach(collection.Add);
            return copy;
        }
    }

    private sealed class HashtableRehash : Rehash
    {
        public override object Mend(object copy)
        {
            var table = (IDictionary)copy;
            var entries = new DictionaryEntry[table.Count];
            table.CopyTo(entries, 0);
            table.Clear();
            Array.ForEach(entries, entry => table.Add(entry.Key, entry.Value));
            return copy;
        }
    }

    private sealed class ImmutableDictionaryRehash<TKey, TValue> : Rehash
    {
        public override object Mend(object copy) =>
            ((IImmutableDictionary<TKey, TValue>)copy).Clear().AddRange(Items<KeyValuePair<TKey, TValue>>(copy));
    }

    private sealed class ImmutableSetRehash<T> : Rehash
    {
        public override object Mend(object copy) => ((IImmutableSet<T>)copy).Clear().Union(Items<T>(copy));
    }

    /// <summary>Sends a collection as its items, and builds it anew.</summary>
    private abstract class ItemsCodec : ObjectCodec
    {
        protected Type Known { get; private set; } = null!;

        public ItemsCodec With(Type known)
        {
            Known = known;
            return this;
        }

        protected object? ComparerOf(object collection) =>
            Field.All(Known).Find(field => field.FieldType.Name == "IEqualityComparer`1")!.GetValue(collection);
    }

    private sealed class FrozenCodec<T> : ItemsCodec
    {
        public override void Write(PacketWriter writer, object value)
        {
            writer.Write(Items<T>(value));
            writer.Write(ComparerOf(value));
        }

        public override object Read(PacketReader reader, int number)
        {
            // An item may refer back to the collection, which cannot be built before its items.
            object standIn = TypeFacts.Blank(Type);
            reader.Object(number) = standIn;
            T[] items = reader.Read<T[]>();
            object? comparer = reader.Read<object?>();
            if (!reader.HasOpenCycle)
            {
                return Freeze(items, comparer);
            }

            reader.AfterCycles(() => Fill(standIn, Freeze(items, comparer)));
            return standIn;
        }

        private void Fill(object standIn, object frozen)
        {
            if (frozen.GetType() != Type)
            {
                throw new WorkerCopyException(
                    $"This {TypeFacts.Display(Known)} cannot be copied to or from a worker beside a cycle. Use a collection that is not frozen."
                );
            }

            Field.Overwrite(standIn, frozen);
        }

        [UnconditionalSuppressMessage(
            "Trimming",
            "IL2026",
            Justification = "The app made the original with this method."
        )]
        [UnconditionalSuppressMessage(
            "Trimming",
            "IL2060",
            Justification = "The app made the original with this method."
        )]
        [UnconditionalSuppressMessage(
            "Trimming",
            "IL2075",
            Justification = "The app made the original with this method."
        )]
        private object Freeze(T[] items, object? comparer)
        {
            string name = Known.Name[..^2];
            MethodInfo? freeze = Array.Find(
                Known.Assembly.GetType($"{Known.Namespace}.{name}")?.GetMethods() ?? [],
                method =>
                    method.Name == $"To{name}"
                    && method.GetParameters() is [_, { ParameterType.Name: "IEqualityComparer`1" }]
            );
            return freeze?.MakeGenericMethod(Known.GenericTypeArguments).Invoke(null, [items, comparer])
                ?? throw new WorkerCopyException(
                    $"A {TypeFacts.Display(Known)} cannot be copied to or from a worker, because To{name} was trimmed. Make it with To{name}."
                );
        }
    }

    private sealed class LookupCodec<TKey, TItem> : ItemsCodec
    {
        public LookupCodec() => ChangesType = true;

        public override void Write(PacketWriter writer, object value)
        {
            writer.Write(Items<IGrouping<TKey, TItem>>(value));
            writer.Write(ComparerOf(value));
        }

        public override object Read(PacketReader reader, int number)
        {
            var lookup = new CopiedLookup<TKey, TItem>();
            reader.Object(number) = lookup;
            IGrouping<TKey, TItem>[] groups = reader.Read<IGrouping<TKey, TItem>[]>();
            var comparer = (IEqualityComparer<TKey>)reader.Read<object>();
            if (reader.HasOpenCycle)
            {
                reader.AfterCycles(() => lookup.Fill(groups, comparer));
            }
            else
            {
                lookup.Fill(groups, comparer);
            }

            return lookup;
        }
    }

    private sealed class CopiedLookup<TKey, TItem> : ILookup<TKey, TItem>
    {
        private IGrouping<TKey, TItem>[] groups = [];
        private IGrouping<TKey, TItem>? ofNull;
#pragma warning disable CS8714 // The null key has a field of its own.
        private Dictionary<TKey, IGrouping<TKey, TItem>> byKey = null!;
#pragma warning restore CS8714

        public void Fill(IGrouping<TKey, TItem>[] all, IEqualityComparer<TKey> comparer)
        {
            (groups, byKey) = (all, new(comparer));
            foreach (IGrouping<TKey, TItem> group in groups)
            {
                _ = group.Key is null ? ofNull = group : byKey[group.Key] = group;
            }
        }

        public int Count => groups.Length;

        public IEnumerable<TItem> this[TKey key] => Find(key) ?? (IEnumerable<TItem>)[];

        public bool Contains(TKey key) => Find(key) is not null;

        public IEnumerator<IGrouping<TKey, TItem>> GetEnumerator() =>
            ((IEnumerable<IGrouping<TKey, TItem>>)groups).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => groups.GetEnumerator();

        private IGrouping<TKey, TItem>? Find(TKey key) =>
            key is null ? ofNull
            : byKey.TryGetValue(key, out IGrouping<TKey, TItem>? group) ? group
            : null;
    }
}

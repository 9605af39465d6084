using System.Text;

namespace Treadle.Workers.Copying;

/// <summary>
/// How a message names a type or a method. A message is written before its worker is known, so it always carries
/// the text; the key lets a worker that has met the name before skip it.
/// </summary>
internal sealed class Name
{
    private static readonly Dictionary<long, object> Meanings = [];

    public readonly long Key;
    public readonly byte[] Text = [];

    public Name(string text, object meaning)
    {
        lock (Meanings)
        {
            if (OperatingSystem.IsBrowser())
            {
                // FNV-1a, which unlike GetHashCode is the same in every runtime.
                Text = Encoding.UTF8.GetBytes(text);
                Key = unchecked((long)14695981039346656037);
                foreach (byte each in Text)
                {
                    Key = unchecked((Key ^ each) * 1099511628211);
                }
            }
            else
            {
                // Threads share this table, and two load contexts may hold types of one name.
                Key = Meanings.Count;
            }

            Meanings[Key] = meaning;
        }
    }

    /// <summary>
    /// Has names resolved anew. Off the browser they have no text, and new meanings get new keys anyway.
    /// </summary>
    public static void ForgetAll()
    {
        if (OperatingSystem.IsBrowser())
        {
            Meanings.Clear();
        }
    }

    public static object? Find(long key)
    {
        if (OperatingSystem.IsBrowser())
        {
            return Meanings.TryGetValue(key, out object? meaning) ? meaning : null;
        }

        lock (Meanings)
        {
            return Meanings[key];
        }
    }

    public static object Learn(long key, ReadOnlySpan<byte> text, Func<string, object> resolve) =>
        Meanings[key] = resolve(Encoding.UTF8.GetString(text));
}

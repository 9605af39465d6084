using System.Globalization;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Library;

/// <summary>Compares and hashes any text by any culture, with the very functions of ICU that .NET calls.</summary>
internal static unsafe class Icu
{
    private const int LongestName = 128;
    private const int ShortKey = 256;

    private static string? openedLast;

    public static int Compare(string culture, ReadOnlySpan<char> left, ReadOnlySpan<char> right, CompareOptions options)
    {
        int collator = CollatorOf(culture);
        fixed (
            char* first = left,
                second = right
        )
        {
            return Runtime.CallNative(
                Runtime.Module->CompareText,
                collator,
                (nint)first,
                left.Length,
                (nint)second,
                right.Length,
                (nint)options
            );
        }
    }

    [Replaces("System.Globalization.CompareInfo", "GetHashCodeOfStringCore")]
    public static int HashOf(CompareInfo comparer, ReadOnlySpan<char> text, CompareOptions options)
    {
        int collator = CollatorOf(Collation.CultureOf(comparer));
        Span<byte> key = stackalloc byte[ShortKey];
        int length = MakeKey(collator, text, key, options);
        if (length > ShortKey)
        {
            key = new byte[length];
            length = MakeKey(collator, text, key, options);
        }

        if (length == 0)
        {
            Runtime.GiveUp("hash text that ICU refuses");
        }

        return Marvin(key[..length], Identities.TextSeed());
    }

    [Reaches("System.Marvin", "ComputeHash32")]
    private static int Marvin(ReadOnlySpan<byte> data, ulong seed) => throw new NotSupportedException();

    private static int MakeKey(int collator, ReadOnlySpan<char> text, Span<byte> key, CompareOptions options)
    {
        fixed (char* letters = text)
        fixed (byte* bytes = key)
        {
            // ICU takes no null pointer, even for no letters.
            nint start = letters == null ? (nint)bytes : (nint)letters;
            return Runtime.CallNative(
                Runtime.Module->MakeSortKey,
                collator,
                start,
                text.Length,
                (nint)bytes,
                key.Length,
                (nint)options
            );
        }
    }

    private static int CollatorOf(string culture)
    {
        if ((object)culture != openedLast)
        {
            Open(culture);
            openedLast = culture;
        }

        return Runtime.Module->Collator;
    }

    private static void Open(string culture)
    {
        ModuleHeader* module = Runtime.Module;

        // .NET gives ICU another spelling of a name with an underscore.
        if (Runtime.Has(Feature.StandsAlone) || culture.Length >= LongestName || culture.Contains('_'))
        {
            Runtime.GiveUp("compare this text by this culture; StringComparison.Ordinal works");
        }

        if (module->OpenCollator == 0)
        {
            HostCall.StopFor(0, FaultCode.NeedsIcu);
        }

        byte* name = stackalloc byte[LongestName];
        ulong hash = 0;
        for (int i = 0; i < culture.Length; i++)
        {
            name[i] = (byte)culture[i];
            hash = (hash * 131) + name[i];
        }

        if (module->Collator == 0 || module->CollatorName != hash)
        {
            Replace(module, name);
            module->CollatorName = hash;
        }
    }

    private static void Replace(ModuleHeader* module, byte* name)
    {
        int opened = 0;
        if (Runtime.CallNative(module->OpenCollator, (nint)name, (nint)(&opened), 0, 0, 0, 0) != 0)
        {
            Runtime.GiveUp("compare text by a culture that ICU refuses");
        }

        if (module->Collator != 0)
        {
            _ = Runtime.CallNative(module->CloseCollator, module->Collator, 0, 0, 0, 0, 0);
        }

        module->Collator = opened;
    }
}

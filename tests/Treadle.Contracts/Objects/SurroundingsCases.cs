using System.Buffers;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;
using Treadle.Contracts;
using Treadle.Contracts.Objects;

[assembly: Suite("objects", typeof(SurroundingsCases))]

namespace Treadle.Contracts.Objects;

/// <summary>What a kernel shares with .NET besides its arguments: clocks, settings, types and native memory.</summary>
public static unsafe class SurroundingsCases
{
    private const string Name = "TREADLE_CONTRACT";

    private static readonly ThreadLocal<List<int>> Local = new(() => [1]);
    private static readonly delegate* <int, int> Doubler = &Twice;

    public static void Clocks_are_those_of_dotnet()
    {
        (DateTime Utc, DateTime Local, long Stamp, long Count) before = ReadClocks();
        (DateTime Utc, DateTime Local, long Stamp, long Count) inside = ReadClocksInKernel();
        (DateTime Utc, DateTime Local, long Stamp, long Count) after = ReadClocks();
        Compiled.Expect();
        Check.True(before.Utc <= inside.Utc && inside.Utc <= after.Utc);
        Check.True(
            before.Local <= inside.Local && inside.Local <= after.Local && inside.Local.Kind == DateTimeKind.Local
        );
        Check.True(before.Stamp <= inside.Stamp && inside.Stamp <= after.Stamp);
        Check.True(before.Count <= inside.Count && inside.Count <= after.Count);
    }

    public static void Settings_are_read_anew_in_each_call()
    {
        foreach (string? value in (string?[])["one", "two", null])
        {
            Environment.SetEnvironmentVariable(Name, value);
            AppContext.SetData(Name, value);
            AppContext.SetSwitch(Name + "_SWITCH", value == "two");
            Check.Equal((value, value, value == "two"), ReadSettings());
            Compiled.Expect();
        }
    }

    public static void A_ThreadLocal_has_one_value_on_both_sides()
    {
        int count = AddToLocal();
        Compiled.Expect();
        Check.Equal(count, Local.Value!.Count);
        Check.Equal(count + 1, AddToLocal());
    }

    public static void Types_and_their_handles_are_the_same_on_both_sides()
    {
        (bool isStream, nint handle, Type back) = AskType(typeof(MemoryStream));
        Compiled.Expect();
        Check.Equal((true, typeof(MemoryStream).TypeHandle.Value, typeof(MemoryStream)), (isStream, handle, back));
    }

    public static void The_hidden_classes_of_the_framework_arrive()
    {
        FrozenDictionary<char, int> table = Enumerable.Range(0, 20).ToFrozenDictionary(i => (char)('a' + i));
        Check.Equal((2, 1, 4), UseHidden(table, SearchValues.Create("éüx日本語,;"), Encoding.UTF8));
        Compiled.Expect();
    }

    public static void Well_known_objects_exist_once()
    {
        for (int round = 0; round < 2; round++)
        {
            (bool areKnown, int[] numbers, string[] names, ImmutableList<int> list) = UseWellKnown(
                DBNull.Value,
                [],
                new int[round - round]
            );
            Compiled.Expect();
            Check.True(
                areKnown
                    && numbers == Array.Empty<int>()
                    && names == Array.Empty<string>()
                    && list == ImmutableList<int>.Empty
            );
        }
    }

    public static void Views_comparers_and_boxes_arrive_and_a_lazy_query_leaves()
    {
        SortedDictionary<int, string> sorted = new() { [2] = "b", [1] = "a" };
        IEnumerable<string> lazy = Query(sorted, new List<int> { 1, 2 }.AsReadOnly(), DayOfWeek.Monday);
        Compiled.Expect();
        sorted[2] = "late";
        Check.SequenceEqual(["aMonday", "lateMonday"], lazy);
    }

    public static void Native_memory_that_outlives_a_call_is_allocated_by_the_CSharp()
    {
        Check.Equal(0, AllocateMayGiveUp(keeps: false));
        Compiled.Expect();
        nint block = AllocateMayGiveUp(keeps: true);
        Compiled.Expect(compiled: false);
        Check.Equal(7, *(int*)block);
        NativeMemory.Free((void*)block);
    }

    public static void A_function_pointer_of_dotnet_is_called_by_the_CSharp()
    {
        Check.Equal(6, CallMayGiveUp(0));
        Compiled.Expect();
        Check.Equal(-3, CallMayGiveUp((nint)(delegate* <int, int>)&Negate));
        Compiled.Expect(compiled: false);
    }

    private static int Twice(int value) => 2 * value;

    private static int Negate(int value) => -value;

    private static (DateTime, DateTime, long, long) ReadClocks() =>
        (DateTime.UtcNow, DateTime.Now, Stopwatch.GetTimestamp(), Environment.TickCount64);

    [Kernel]
    private static (DateTime, DateTime, long, long) ReadClocksInKernel()
    {
        Compiled.Note();
        return ReadClocks();
    }

    [Kernel]
    private static (string?, string?, bool) ReadSettings()
    {
        Compiled.Note();
        bool isOn = AppContext.TryGetSwitch(Name + "_SWITCH", out bool value) && value;
        return (Environment.GetEnvironmentVariable(Name), (string?)AppContext.GetData(Name), isOn);
    }

    [Kernel]
    private static int AddToLocal()
    {
        Compiled.Note();
        Local.Value = [.. Local.Value!, 2];
        return Local.Value.Count;
    }

    [Kernel]
    private static (bool, nint, Type) AskType(Type type)
    {
        Compiled.Note();
        using var known = new MemoryStream();
        return (typeof(Stream).IsAssignableFrom(type) && type == known.GetType(), type.TypeHandle.Value, type);
    }

    [Kernel]
    private static (int, int, int) UseHidden(
        FrozenDictionary<char, int> table,
        SearchValues<char> sought,
        Encoding encoding
    )
    {
        Compiled.Note();
        return (table['c'], "aü".AsSpan().IndexOfAny(sought), encoding.GetByteCount("a日"));
    }

    [Kernel]
    private static (bool, int[], string[], ImmutableList<int>) UseWellKnown(object nothing, int[] shared, int[] own)
    {
        Compiled.Note();
        bool areKnown = nothing == DBNull.Value && shared == Array.Empty<int>() && own != shared;
        return (areKnown, [], [], ImmutableList<int>.Empty.Add(1).Clear());
    }

    [Kernel]
    [SuppressMessage("Performance", "CA1859", Justification = "The interface is the point.")]
    private static IEnumerable<string> Query(
        SortedDictionary<int, string> names,
        IReadOnlyList<int> keys,
        object suffix
    )
    {
        Compiled.Note();
        return names.ContainsKey(keys[0]) ? keys.Select(key => names[key] + suffix) : [];
    }

    [Kernel]
    private static nint AllocateMayGiveUp(bool keeps)
    {
        Compiled.Note();
        int* block = (int*)NativeMemory.Alloc(sizeof(int));
        *block = 7;
        NativeMemory.Free(keeps ? null : block);
        return keeps ? (nint)block : 0;
    }

    [Kernel]
    private static int CallMayGiveUp(nint pointer)
    {
        Compiled.Note();
        return pointer == 0 ? Doubler(3) : ((delegate* <int, int>)pointer)(3);
    }
}

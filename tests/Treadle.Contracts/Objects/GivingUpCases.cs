using Treadle.Contracts;
using Treadle.Contracts.Objects;

[assembly: Suite("objects", typeof(GivingUpCases))]

namespace Treadle.Contracts.Objects;

/// <summary>A call that reaches what cannot be compiled is undone, and runs as C#.</summary>
public static class GivingUpCases
{
    private static int calls;

    public static void What_was_written_before_is_written_once()
    {
        int[] array = [0, 0];
        Span<int> span = stackalloc int[1];
        var counter = new Counter();
        int local = 0;
        calls = 0;

        Check.Equal("5", CountMayGiveUp(array, span, ref local, counter, rare: false));
        Compiled.Expect();
        Check.Equal(
            new DateTime(2020, 1, 2).ToString("D", null),
            CountMayGiveUp(array, span, ref local, counter, rare: true)
        );
        Compiled.Expect(compiled: false);
        Check.SequenceEqual([2, 2, 2, 2, 2, 2], [array[1], span[0], local, counter.Value, counter.Log.Count, calls]);

        CountMayGiveUp(array, span, ref local, counter, rare: false);
        Compiled.Expect();
    }

    public static void A_class_that_the_build_never_saw_runs_as_CSharp()
    {
        Check.Equal(6, SumMayGiveUp(new List<int> { 1, 2, 3 }));
        Compiled.Expect();
        Check.Equal(6, SumMayGiveUp(new System.Collections.BitArray(3, true).Cast<bool>().Select((_, i) => i + 1)));
        Compiled.Expect(compiled: false);
    }

    public static void A_result_that_cannot_leave_is_made_by_the_CSharp()
    {
        int[] count = [0];
        Func<int> next = MakeMayGiveUp(count);
        Compiled.Expect(compiled: false);
        Check.Equal((1, 2), (count[0], next()));
    }

    [Kernel]
    private static string CountMayGiveUp(int[] array, Span<int> span, ref int local, Counter counter, bool rare)
    {
        Compiled.Note();
        (array[1], span[0], local, counter.Value, calls) = (
            array[1] + 1,
            span[0] + 1,
            local + 1,
            counter.Value + 1,
            calls + 1
        );
        counter.Log.Add("once");
        IFormattable value = rare ? new DateTime(2020, 1, 2) : 5;
        return value.ToString("D", null);
    }

    [Kernel]
    private static int SumMayGiveUp(IEnumerable<int> numbers)
    {
        Compiled.Note();
        return numbers.Sum();
    }

    [Kernel]
    private static Func<int> MakeMayGiveUp(int[] count)
    {
        Compiled.Note();
        count[0]++;
        return (Func<int>)(() => 0) + (() => ++count[0]);
    }

    private sealed class Counter
    {
        public int Value { get; set; }

        public List<string> Log { get; } = [];
    }
}

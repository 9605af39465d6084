using System.Runtime.InteropServices.JavaScript;
using Treadle.Dom;

namespace DomBench;

public static partial class Exports
{
    private static double sum;

    public static void Add(double value) => sum += value;

    /// <summary>What the handlers have read, which shows that every event arrived.</summary>
    [JSExport]
    public static double Sum() => sum;

    [JSExport]
    public static double HeapBytes() => GC.GetTotalMemory(forceFullCollection: true);

    [JSExport]
    public static void AddAndDispose(int count)
    {
        DomElement pad = DomElement.Query("#listener");
        for (int i = 0; i < count; i++)
        {
            int captured = i;
            pad.On(DomEvents.Click, _ => Add(captured)).Dispose();
        }
    }
}

using System.Runtime.InteropServices.JavaScript;

namespace BenchApp;

public static partial class Baseline
{
    [JSExport]
    public static int Echo(int value) => value;
}

using System.Runtime.InteropServices.JavaScript;
using ObjectsBench.Programs;
using Treadle;

namespace ObjectsBench;

/// <summary>
/// Each program, as a kernel and as stock .NET runs it. wwwroot/programs has their twins in JavaScript.
/// </summary>
public static partial class Races
{
    private static readonly Dictionary<string, (Func<int> Compiled, Func<int> Stock)> All = new()
    {
        ["trees"] = ([Kernel] () => Trees.Run(), Trees.Run),
        ["words"] = ([Kernel] () => Words.Run(), Words.Run),
        ["routes"] = ([Kernel] () => Routes.Run(), Routes.Run),
        ["table"] = ([Kernel] () => Table.Run(), Table.Run),
        ["report"] = ([Kernel] () => Report.Run(), Report.Run),
        ["interpreter"] = ([Kernel] () => Interpreter.Run(), Interpreter.Run),
        ["parser"] = ([Kernel] () => Parser.Run(), Parser.Run),
        ["validation"] = ([Kernel] () => Validation.Run(), Validation.Run),
        ["cache"] = ([Kernel] () => Cache.Run(), Cache.Run),
        ["ranking"] = ([Kernel] () => Ranking.Run(), Ranking.Run),
        ["life"] = ([Kernel] () => Life.Run(), Life.Run),
    };

    /// <returns>A checksum.</returns>
    [JSExport]
    public static int Run(string name, bool compiled) => compiled ? All[name].Compiled() : All[name].Stock();
}

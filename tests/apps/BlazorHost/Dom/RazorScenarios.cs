using BlazorHost.Dom;
using Treadle.Contracts;

[assembly: Scenarios(typeof(RazorScenarios))]

namespace BlazorHost.Dom;

public static class RazorScenarios
{
    public static void ShowRealComponents() => Stage.Show<RealComponents>();
}

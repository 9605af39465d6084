using System.Globalization;
using System.Reflection;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>Runs programs with objects compiled and on the CLR, and collects what differs.</summary>
internal sealed class ObjectDifferential(Toolchain toolchain)
{
    private static readonly string Chosen = Environment.GetEnvironmentVariable("TREADLE_METHOD") ?? "";

    public static readonly Setting Release = new("Release", IsRelease: true, Optimize: true, Stress: false);
    public static readonly Setting Stressed = new(
        "Release, collecting at every allocation",
        IsRelease: true,
        Optimize: true,
        Stress: true
    );
    public static readonly Setting Debug = new("Debug", IsRelease: false, Optimize: true, Stress: false);
    public static readonly Setting Plain = new("Debug, passes off", IsRelease: false, Optimize: false, Stress: false);

    public List<string> Failures { get; } = [];

    public int Calls { get; private set; }

    public int CallsThatReturned { get; private set; }

    /// <summary>What a method with a parameter is called with.</summary>
    public int[] Inputs { get; init; } = [0, 1, 2, 3, 7, 20];

    /// <summary>Checks each public method of each public class named ...Kernels. They must not rely on static fields between calls.</summary>
    public void CheckProgram(string source, string file, params Setting[] settings)
    {
        Dictionary<bool, BuiltProgram> builds = settings
            .Select(setting => setting.IsRelease)
            .Distinct()
            .ToDictionary(release => release, release => toolchain.Build(source, release, file));
        MethodInfo[] methods =
        [
            .. builds
                .Values.First()
                .Assembly.GetExportedTypes()
                .Where(type => type.Name.EndsWith("Kernels", StringComparison.Ordinal))
                .SelectMany(type =>
                    type.GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly)
                )
                .Where(method => NameOf(method).Contains(Chosen, StringComparison.Ordinal)),
        ];
        string[][] expected = Array.ConvertAll(methods, method =>
            Array.ConvertAll(ArgumentsOf(method), arguments => OnClr(method, arguments))
        );
        foreach (Setting setting in methods.Length == 0 ? [] : settings)
        {
            Check(builds[setting.IsRelease], setting, methods, expected);
        }
    }

    public void AssertNoFailures()
    {
        Assert.True(Failures.Count == 0, $"{Failures.Count} failed:\n{string.Join('\n', Failures)}");
        Assert.True(CallsThatReturned > 0 || Chosen != "", "Nothing was run to its end.");
    }

    private static string NameOf(MethodInfo method) => $"{method.DeclaringType!.Name}.{method.Name}";

    private static string Around(string text, int place) =>
        text[Math.Max(0, place - 60)..Math.Min(text.Length, place + 400)];

    private int[][] ArgumentsOf(MethodInfo method) =>
        method.GetParameters().Length == 0
            ?
            [
                [],
            ]
            : Array.ConvertAll(Inputs, input => (int[])[input]);

    private string OnClr(MethodInfo method, int[] arguments)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Calls++;
        try
        {
            object? result = method.Invoke(
                null,
                BindingFlags.DoNotWrapExceptions,
                null,
                [.. arguments.Cast<object>()],
                null
            );
            CallsThatReturned++;
            return result?.ToString() ?? "null";
        }
        catch (Exception thrown)
        {
            return $"throws {thrown.GetType().FullName}";
        }
    }

    private void Check(BuiltProgram program, Setting setting, MethodInfo[] methods, string[][] expected)
    {
        ClrMethod[] kernels = Array.ConvertAll(methods, method =>
            program.Method(method.DeclaringType!.FullName!, method.Name)
        );
        var options = new ObjectOptions
        {
            StandsAlone = true,
            StressesCollector = setting.Stress,
            NamesAll = true,
        };
        CompiledObjects compiled = Compilation.CompileObjects(
            toolchain.Types,
            new(setting.Optimize, IrVerifier.Check),
            options,
            kernels
        );
        if (compiled.Errors.Count > 0)
        {
            Failures.AddRange(compiled.Errors.Select(error => $"({setting.Name}) {error.Format("")}"));
            return;
        }

        using var host = new ObjectHost(compiled);
        foreach ((int index, MethodInfo method) in methods.Index())
        {
            foreach ((int[] arguments, string wanted) in ArgumentsOf(method).Zip(expected[index]))
            {
                string actual = host.Run(index, kernels[index].Return, arguments);
                if (actual != wanted)
                {
                    int place = actual.AsSpan().CommonPrefixLength(wanted);
                    Failures.Add(
                        $"{NameOf(method)}({string.Join(", ", arguments)}) ({setting.Name}):\n  is        {Around(actual, place)}\n  should be {Around(wanted, place)}"
                    );
                    break;
                }
            }
        }
    }

    public sealed record Setting(string Name, bool IsRelease, bool Optimize, bool Stress);
}

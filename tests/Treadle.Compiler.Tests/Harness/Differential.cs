using System.Reflection;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>Runs methods compiled, with passes on and off, and on the CLR, and collects what differs.</summary>
internal sealed class Differential(Toolchain toolchain)
{
    /// <summary>Set TREADLE_METHOD to run only the methods whose names contain it.</summary>
    private static readonly string Chosen = Environment.GetEnvironmentVariable("TREADLE_METHOD") ?? "";

    private readonly (string Name, Compilation Compilation)[] settings =
    [
        ("passes on", new(toolchain.Types, new(true, IrVerifier.Check))),
        ("passes off", new(toolchain.Types, new(false, IrVerifier.Check))),
    ];

    public List<string> Failures { get; } = [];

    public int Rounds { get; init; } = 40;

    /// <summary>Fails a method that throws on every input, as most of it would go untested. Names with "Throws" are exempt.</summary>
    public bool MustReturn { get; init; } = true;

    /// <summary>False leaves out the builds with passes off.</summary>
    public bool BothSettings { get; init; } = true;

    public int Methods { get; private set; }

    public int Calls { get; private set; }

    public int CallsThatReturned { get; private set; }

    /// <summary>Checks each public method of each public class named ...Kernels, built as Debug and as Release. A name that ends in "Roughly" is compared so.</summary>
    public void CheckProgram(string source, string file = "Program.cs", string? library = null)
    {
        BuiltProgram debug = toolchain.Build(source, release: false, file, library),
            release = toolchain.Build(source, release: true, file, library);
        foreach (
            Type type in debug
                .Assembly.GetExportedTypes()
                .Where(type =>
                    type is { IsClass: true, IsNested: false, IsGenericType: false }
                    && type.Name.EndsWith("Kernels", StringComparison.Ordinal)
                )
        )
        {
            foreach (
                MethodInfo method in type.GetMethods(
                    BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly
                )
            )
            {
                Check(
                    $"{type.Name}.{method.Name}",
                    method,
                    [
                        ("Debug", debug.Method(type.FullName!, method.Name)),
                        ("Release", release.Method(type.FullName!, method.Name)),
                    ],
                    method.Name.EndsWith("Roughly", StringComparison.Ordinal) ? Tolerance.Rough : Tolerance.Exact
                );
            }
        }
    }

    /// <param name="reference">What the CLR runs.</param>
    public void Check(string name, MethodBase reference, (string Name, ClrMethod Method)[] builds, Tolerance tolerance)
    {
        if (!name.Contains(Chosen, StringComparison.Ordinal))
        {
            return;
        }

        Methods++;
        var variants = new List<Variant>();
        string current = "";
        try
        {
            foreach (
                ((string build, ClrMethod method), (string setting, Compilation compilation)) in builds.SelectMany(
                    build => settings.Take(BothSettings ? 2 : 1).Select(setting => (build, setting))
                )
            )
            {
                current = $"{build}, {setting}";
                CompiledKernel kernel = compilation.Compile(new(method));
                if (kernel.Errors.Count > 0)
                {
                    Failures.Add($"{name} ({current}): {kernel.Errors[0].Format("")}");
                    return;
                }

                variants.Add(
                    new(
                        current,
                        method,
                        kernel,
                        variants.Find(other => other.Kernel.Module.SequenceEqual(kernel.Module))?.Host ?? new(kernel)
                    )
                );
            }

            current = "running";
            if (Run(reference, variants, tolerance) is { } failure)
            {
                Failures.Add($"{name} {failure}");
            }
        }
        catch (Exception crash)
        {
            Failures.Add($"{name} ({current}): {string.Join('\n', crash.ToString().Split('\n').Take(7))}");
        }
        finally
        {
            variants.Select(variant => variant.Host).Distinct().ToList().ForEach(host => host.Dispose());
        }
    }

    public void AssertNoFailures()
    {
        Assert.True(Failures.Count == 0, $"{Failures.Count} failed:\n{string.Join('\n', Failures)}");
        Assert.True(Calls > 0 || Chosen != "", "Nothing was run.");
    }

    private string? Run(MethodBase reference, List<Variant> variants, Tolerance tolerance)
    {
        Func<object?[], object?> invoke = ClrInvoker.For(reference);
        int returnedBefore = CallsThatReturned;
        for (int round = 0; round < Rounds; round++)
        {
            // Errors of rounding grow without bound among infinities and huge numbers.
            object?[] arguments = new Inputs(round, tame: round % 4 == 0 || tolerance == Tolerance.Rough).For(
                reference
            );
            List<KernelCall> calls = variants.ConvertAll(variant => new KernelCall(
                variant.Host,
                variant.Kernel,
                variant.Method,
                reference.Module.Assembly,
                arguments
            ));
            object? returned = null;
            Exception? thrown = Record.Exception(() => returned = invoke(arguments));
            Calls++;
            CallsThatReturned += thrown is null ? 1 : 0;
            var wrong = variants
                .Zip(calls, (variant, call) => (variant.Name, Difference: call.Difference(returned, thrown, tolerance)))
                .Where(run => run.Difference is not null)
                .ToList();
            if (wrong.Count > 0)
            {
                return $"({(wrong.Count == variants.Count ? "every build" : string.Join("; ", wrong.Select(run => run.Name)))}): {wrong[0].Difference}";
            }
        }

        return
            MustReturn
            && CallsThatReturned == returnedBefore
            && !reference.Name.Contains("Throws", StringComparison.Ordinal)
            ? "threw on every input"
            : null;
    }

    private sealed record Variant(string Name, ClrMethod Method, CompiledKernel Kernel, WasmHost Host);
}

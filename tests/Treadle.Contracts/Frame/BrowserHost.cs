using System.Reflection;
using System.Runtime.InteropServices.JavaScript;

namespace Treadle.Contracts;

/// <summary>The .NET half of wwwroot/host.js.</summary>
public static partial class BrowserHost
{
    private static Assembly[] assemblies = [];
    private static ContractCase[] cases = [];

    /// <summary>Offers the page the suites and scenarios of this library and of the app.</summary>
    public static void Start(Assembly app)
    {
        assemblies = [typeof(BrowserHost).Assembly, app];
        cases = [.. assemblies.SelectMany(ContractCase.In)];
        Started();
    }

    [JSImport("globalThis.contracts.started")]
    private static partial void Started();

    [JSExport]
    private static void Set(string name, string value) => Settings.Values[name] = value;

    [JSExport]
    private static string[] List(string suite) =>
        [.. cases.Where(each => each.Suite.Name == suite).Select(each => each.Name)];

    /// <summary>Returns the outcome and its explanation, with a space between them.</summary>
    [JSExport]
    private static async Task<string> Run(string suite, string name, int seconds)
    {
        try
        {
            await cases
                .Single(each => each.Suite.Name == suite && each.Name == name)
                .RunAsync(TimeSpan.FromSeconds(seconds));
            return "passed ";
        }
        catch (CaseSkippedException skipped)
        {
            return $"skipped {skipped.Message}";
        }
        catch (Exception error)
        {
            return $"failed {error}";
        }
    }

    /// <summary>Returns "passed" and the result, or "failed" and the exception.</summary>
    [JSExport]
    private static async Task<string> Call(string name, string argument)
    {
        try
        {
            MethodInfo method = assemblies
                .SelectMany(assembly => assembly.GetCustomAttributes<ScenariosAttribute>())
                .SelectMany(found => found.Methods.GetMethods())
                .SingleOrDefault(each => $"{each.DeclaringType!.Name}.{each.Name}" == name)
                ?? throw new ArgumentException(
                    $"There is no scenario {name}. Name it as Class.Method, and its class in [assembly: Scenarios]."
                );
            object? result = ContractCase.Invoke(method, null, argument);
            if (result is Task task)
            {
                await task;
                result = (task as Task<string>)?.Result;
            }

            return $"passed {result}";
        }
        catch (Exception error)
        {
            return $"failed {error}";
        }
    }
}

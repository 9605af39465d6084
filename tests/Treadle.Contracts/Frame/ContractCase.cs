using System.Reflection;

namespace Treadle.Contracts;

/// <summary>One method of a suite.</summary>
public sealed class ContractCase(SuiteAttribute suite, MethodInfo method)
{
    public SuiteAttribute Suite => suite;

    public string Name { get; } = $"{suite.Cases.Name}.{method.Name}";

    public static IEnumerable<ContractCase> In(Assembly assembly) =>
        assembly
            .GetCustomAttributes<SuiteAttribute>()
            .SelectMany(found =>
                found
                    .Cases.GetMethods()
                    .Where(IsCase)
                    .OrderBy(each => each.MetadataToken)
                    .Select(each => new ContractCase(found, each))
            );

    public async Task RunAsync(TimeSpan limit)
    {
        using var late = new CancellationTokenSource(limit);
        try
        {
            await RunAsync(late.Token).WaitAsync(late.Token);
        }
        catch (OperationCanceledException) when (late.IsCancellationRequested)
        {
            throw new TimeoutException($"The case did not end within {limit.TotalSeconds} s.");
        }
    }

    internal static object? Invoke(MethodInfo target, object? instance, object argument) =>
        target.Invoke(
            instance,
            BindingFlags.DoNotWrapExceptions,
            null,
            target.GetParameters().Length == 0 ? [] : [argument],
            null
        );

    private static bool IsCase(MethodInfo candidate) =>
        !candidate.IsSpecialName
        && candidate.GetBaseDefinition().DeclaringType != typeof(object)
        && candidate.Name is not ("Dispose" or "DisposeAsync");

    private async Task RunAsync(CancellationToken token)
    {
        object? instance = method.IsStatic ? null : Activator.CreateInstance(suite.Cases);
        await using var disposeLater = instance as IAsyncDisposable;
        using var dispose = disposeLater is null ? instance as IDisposable : null;
        await (
            Invoke(method, instance, token) switch
            {
                null => Task.CompletedTask,
                Task task => task,
                _ => throw new InvalidOperationException(
                    $"{Name} must return void or Task. If it is no case, do not make it public."
                ),
            }
        );
    }
}

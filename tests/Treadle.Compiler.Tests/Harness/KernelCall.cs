using System.Reflection;
using System.Runtime.CompilerServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>One call of a compiled kernel, on copies of the arguments and of the static fields that it uses.</summary>
internal sealed class KernelCall
{
    private readonly CompiledKernel kernel;
    private readonly ClrMethod method;
    private readonly Assembly program;
    private readonly bool isIntact;
    private readonly List<(string Name, ClrType Type, Func<object?> Value, bool MayChange)> inputs = [];
    private readonly List<(List<object> Before, List<object> After)> states = [];
    private readonly WasmHost host;

    /// <param name="program">Holds the static fields.</param>
    public KernelCall(WasmHost host, CompiledKernel kernel, ClrMethod method, Assembly program, object?[] arguments)
    {
        (this.host, this.kernel, this.method, this.program) = (host, kernel, method, program);
        var heap = new Heap(host);

        // An object's fields are accounted for by the bindings.
        inputs.AddRange(
            method.Parameters.Select(
                (type, i) =>
                    (
                        $"argument {i}",
                        type,
                        (Func<object?>)(() => arguments[i]),
                        kernel.WrittenArguments[i]
                            || kernel.Bindings.Any(bound => bound.IsWritten || bound.IsContentWritten)
                    )
            )
        );
        BoundField[] statics = [.. kernel.Bindings.Where(bound => bound.Field.Definition.IsStatic)];
        inputs.AddRange(
            statics.Select(bound =>
                (
                    bound.Field.ToString(),
                    bound.Field.Type,
                    (Func<object?>)(() => StaticValue(bound.Field)),
                    kernel.Bindings.Any(any => any.IsWritten || any.IsContentWritten)
                )
            )
        );

        int[] places = [.. inputs.Select(input => heap.Place(input.Type, input.Value()))];
        List<object>[] before = [.. inputs.Select((input, i) => Read(heap, input.Type, places[i]))];
        int result = heap.Allocate(method.Return.Size);
        Fault = host.Run(
            heap.Table([.. places[..arguments.Length], result]),
            heap.Table([
                .. kernel.Bindings.Select(bound =>
                    bound.Field.Definition.IsStatic
                        ? places[arguments.Length + Array.IndexOf(statics, bound)]
                        : Heap.OffsetInClass(bound.Field)
                ),
            ])
        );
        states.AddRange(inputs.Select((input, i) => (before[i], Read(heap, input.Type, places[i]))));
        isIntact = heap.IsIntact;
        Result = Fault == 0 && method.Return.Kind != TypeKind.Void ? Read(heap, method.Return, result) : [];
    }

    public FaultCode Fault { get; }

    public List<object> Result { get; }

    /// <summary>What differs from the CLR's run of the same call, which has left its writes in the arguments. Null if nothing does.</summary>
    public string? Difference(object? returned, Exception? thrown, Tolerance tolerance)
    {
        string? difference = !isIntact ? "it wrote past the end of an argument" : FaultDifference(thrown);
        var expected = new Heap(host);
        if (thrown is null && method.Return.Kind != TypeKind.Void)
        {
            difference ??= tolerance.Difference(
                "the result",
                Read(expected, method.Return, expected.Place(method.Return, returned)),
                Result
            );
        }

        foreach (
            (
                (string name, ClrType type, Func<object?> value, bool mayChange),
                (List<object> before, List<object> after)
            ) in inputs.Zip(states)
        )
        {
            difference ??= tolerance.Difference(name, Read(expected, type, expected.Place(type, value())), after)
                ?? (
                    mayChange || before.SequenceEqual(after)
                        ? null
                        : $"{name} is written, which the compiler did not report"
                );
        }

        return difference is null
            ? null
            : $"{difference}, given {string.Join(", ", states.Take(method.Parameters.Length).Select(state => Tolerance.Show(state.Before)))}";
    }

    private static List<object> Read(Heap heap, ClrType type, int address)
    {
        List<object> numbers = [];
        heap.Read(type, address, numbers);
        return numbers;
    }

    private string? FaultDifference(Exception? thrown)
    {
        string expected = thrown?.GetType().Name ?? "no exception",
            actual = Fault == 0 ? "no exception" : $"{Fault}Exception";
        if (Fault >= FaultCode.FirstCustom)
        {
            (ClrMethod constructor, IReadOnlyList<object?> given) = kernel.Exceptions[Fault - FaultCode.FirstCustom];
            Type[] types = Array.ConvertAll(constructor.DeclaredParameters.ToArray(), TypeOf);
            var made = (Exception)
                TypeOf(constructor.Owner)
                    .GetConstructor(types)!
                    .Invoke([
                        .. given.Select(
                            (value, i) => value is long bits ? Convert.ChangeType(bits, types[i], null) : value
                        ),
                    ]);

            // The framework's own messages lose the values that they quote.
            bool isUsers =
                thrown?.TargetSite?.Module.Assembly == program
                && program.IsCollectible
                && thrown is not SwitchExpressionException;
            (expected, actual) = isUsers
                ? ($"{expected}: {thrown!.Message}", $"{made.GetType().Name}: {made.Message}")
                : (expected, made.GetType().Name);
        }

        return expected == actual ? null : $"expected {expected} but got {actual}";
    }

    private object? StaticValue(ClrField field) =>
        TypeOf(field.Owner)
            .GetField(field.Definition.Name, BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)!
            .GetValue(null);

    private Type TypeOf(ClrType type)
    {
        string name = type.FullName.Replace('/', '+');
        Type open = program.GetType(name)
            ?? Type.GetType(name)
            ?? program
                .GetReferencedAssemblies()
                .Select(other =>
                    System
                        .Runtime.Loader.AssemblyLoadContext.GetLoadContext(program)!
                        .LoadFromAssemblyName(other)
                        .GetType(name)
                )
                .First(found => found is not null)!;
        return type.Arguments.Length == 0 ? open : open.MakeGenericType(Array.ConvertAll(type.Arguments, TypeOf));
    }
}

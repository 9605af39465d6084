using System.Reflection;
using Treadle.Compiler;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;
using Treadle.Packing.Project;
using Treadle.Packing.Scripts;

namespace Treadle.Packing.Kernels;

/// <summary>Compiles the kernels of a package, and describes each as js/kernels/call.js wants it.</summary>
internal sealed class KernelTable
{
    private readonly Library library;
    private readonly GeneratedModule module;
    private readonly Dictionary<ClrMethod, string> functions = [];

    public KernelTable(Library library, GeneratedModule module)
    {
        (this.library, this.module) = (library, module);
        Shapes = new(module);
        Statics = new(library, module, Shapes);
    }

    public Shapes Shapes { get; }

    public StaticFields Statics { get; }

    /// <summary>The name of a function that runs the method, compiled, on the caller's thread.</summary>
    public string Function(ClrMethod method)
    {
        if (!functions.TryGetValue(method, out string? name))
        {
            if (method.Return is { Kind: TypeKind.ByRef })
            {
                throw new NotExportableException(
                    $"needs {method}, which returns a reference. Return the value, or its index"
                );
            }

            (string compiled, string call) = (Describe(new(method)), module.Use("kernels/call.js"));
            functions[method] = name = module.Later("k", () => $"{call}.kernel({compiled})");
        }

        return name;
    }

    public string? Known(ClrMethod method) => functions.GetValueOrDefault(method);

    /// <summary>The name of a kernel's description.</summary>
    public string Describe(KernelEntry entry)
    {
        CompiledKernel kernel = library.Compilation.Compile(entry);
        if (kernel.Errors is [var error, ..])
        {
            throw new NotExportableException(
                entry.Method.IsFramework
                    ? $"calls {entry.Method}, which needs the .NET runtime. Do without that, or mark the method [NpmExport] to run it on .NET"
                    : $"needs {entry.Method}, which cannot be compiled. {error.Problem} {error.Remedy.TrimEnd('.')}"
            );
        }

        ClrMethod method = entry.Method;
        string parameters = Js.List(
            method.Parameters.Select(
                (type, i) => $"[{Shapes.Of(type)}, {Js.Literal(kernel.WrittenArguments[i] && !IsReadOnly(method, i))}]"
            )
        );
        string result = method.Return.Kind == TypeKind.Void ? "undefined" : Shapes.Of(method.Return);
        string uses = string.Join(
            ", ",
            kernel
                .Bindings.Where(bound => !bound.Field.Definition.IsStatic)
                .Select(bound =>
                    $"{Shapes.Bind(bound.Field)}: {(bound.IsWritten ? 1 : 0) + (bound.IsContentWritten ? 2 : 0)}"
                )
        );
        string?[] statics =
        [
            .. kernel
                .Bindings.Select(bound => (bound.Field, Changes: bound.IsWritten || bound.IsContentWritten))
                .Select(use =>
                    use.Field.Definition.IsStatic
                        ? $"[{Statics.Use(use.Field, entry.IsParallel, use.Changes)}, {Js.Literal(use.Changes)}]"
                        : null
                ),
        ];
        string thrown = Js.List(
            kernel.Exceptions.Select(exception =>
                $"[{Js.Quote(exception.Constructor.Owner.Name)}, {Js.Quote(MessageOf(exception))}]"
            )
        );
        return module.Later("c", () =>
            $$"""
                {
                  parameters: {{parameters}}, result: {{result}}, uses: { {{uses}} }, thrown: {{thrown}},
                  bindings: () => {{Js.List(
                    kernel.Bindings.Select((bound, i) => statics[i] ?? Js.Literal(Shapes.OffsetOf(bound.Field)))
                )}},
                  dataSize: {{kernel.DataSize}}, usesAtomics: {{Js.Literal(kernel.UsesAtomics)}}, code: "{{Convert.ToHexStringLower(kernel.Module)}}",
                }
                """
        );
    }

    // The compiler errs toward "may be written", and copying back what is read-only would cost time for nothing.
    private static bool IsReadOnly(ClrMethod method, int index) =>
        method.Parameters[index].FullName == "System.ReadOnlySpan`1"
        || (
            method.Parameters[index].Kind != TypeKind.ByRef
            && method.Definition.Parameters.ElementAtOrDefault(index - (method.Definition.HasThis ? 1 : 0))
                is { IsIn: true, IsOut: false }
        );

    private static object? Argument(object? value, ClrType type, Type wanted) =>
        value is not long bits
            ? value
            : type.Scalar switch
            {
                Scalar.F32 => BitConverter.Int32BitsToSingle((int)bits),
                Scalar.F64 => BitConverter.Int64BitsToDouble(bits),
                _ when wanted.IsEnum => Enum.ToObject(wanted, bits),
                _ => Convert.ChangeType(
                    type.IsUnsigned ? (object)((ulong)bits & (ulong.MaxValue >> (64 - (8 * type.Size)))) : bits,
                    wanted,
                    System.Globalization.CultureInfo.InvariantCulture
                ),
            };

    // An exception's own constructor knows how its message reads.
    private string MessageOf(ThrownException thrown)
    {
        try
        {
            var constructor = (ConstructorInfo)library.Reflect(thrown.Constructor);
            return (
                (Exception)
                    constructor.Invoke([
                        .. thrown.Arguments.Select(
                            (value, i) =>
                                Argument(
                                    value,
                                    thrown.Constructor.Parameters[i + 1],
                                    constructor.GetParameters()[i].ParameterType
                                )
                        ),
                    ])
            ).Message;
        }
        catch (Exception error)
            when (error
                    is TargetInvocationException
                        or InvalidOperationException
                        or InvalidCastException
                        or TypeLoadException
            )
        {
            return string.Join(' ', thrown.Arguments.OfType<string>());
        }
    }
}

using System.Collections;
using System.Resources;
using Mono.Cecil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// The class <c>System.SR</c> of each of the framework's assemblies, which holds the messages of its exceptions.
/// </summary>
internal sealed class FrameworkMessages
{
    private const int MostArguments = 3;

    private readonly Dictionary<ModuleDefinition, Dictionary<string, string>> resources = [];

    public Operand Emit(Values values, ClrMethod method, Operand[] args)
    {
        if (method.Name == "Format")
        {
            return Format(values, method, args);
        }

        string key = method.Name["get_".Length..];
        if (!method.Definition.IsGetter || !Read(method.Definition.Module).TryGetValue(key, out string? text))
        {
            throw Refusals.Construct("use the framework's resources");
        }

        Constants constants = values.Compilation.Constants;
        return values.CallLibrary(
            typeof(Messages),
            nameof(Messages.Choose),
            [],
            constants.Text(values, key),
            constants.Text(values, text)
        );
    }

    // Each argument is turned into text by its declared type: string.Format would bring in the formatting of every
    // type.
    private static Operand Format(Values values, ClrMethod method, Operand[] args)
    {
        int start = method.Parameters[0].IsString ? 0 : 1;
        Operand[] inserted = args[(start + 1)..];
        if (method.Parameters[^1].IsArray)
        {
            throw Refusals.Construct("format a long message of the framework");
        }

        IEnumerable<Operand> texts = inserted.Select(value => Describe(values, value));
        IEnumerable<Operand> unused = Enumerable.Repeat((Operand)values.B.Int(0), MostArguments - inserted.Length);
        return values.CallLibrary(
            typeof(Messages),
            nameof(Messages.Format),
            [],
            [args[start], values.B.Int(inserted.Length), .. texts, .. unused]
        );
    }

    private static Operand Describe(Values values, Operand value) =>
        value switch
        {
            Token => values.CallLibrary(typeof(TypeNames), nameof(TypeNames.Describe), [], value),
            Boxed boxed => values.CallLibrary(typeof(Messages), nameof(Messages.TextOf), [boxed.Type!], boxed.Value),
            { Type: { Kind: TypeKind.Object } type } when type != values.Types.Object => values.CallLibrary(
                typeof(Messages),
                nameof(Messages.TextOf),
                [type],
                value
            ),
            _ => values.CallLibrary(typeof(Messages), nameof(Messages.TextOfObject), [], value),
        };

    private Dictionary<string, string> Read(ModuleDefinition module)
    {
        if (!resources.TryGetValue(module, out Dictionary<string, string>? texts))
        {
            resources[module] = texts = [];
            foreach (
                EmbeddedResource resource in module
                    .Resources.OfType<EmbeddedResource>()
                    .Where(found => found.Name.EndsWith(".resources", StringComparison.Ordinal))
            )
            {
                using var reader = new ResourceReader(resource.GetResourceStream());
                foreach (DictionaryEntry entry in reader)
                {
                    texts[(string)entry.Key] = (string)entry.Value!;
                }
            }
        }

        return texts;
    }
}

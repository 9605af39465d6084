using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

/// <summary>The addresses of fields.</summary>
internal static class Fields
{
    public static Node Instance(Values values, ClrField field, Node target, bool isWritten = false)
    {
        Builder b = values.B;
        if (field.Owner.IsValueType)
        {
            return b.Add(target, field.Offset);
        }

        if (field.Owner.IsString)
        {
            return b.Add(
                values.NotNull(target),
                field.Type.Size == 4 ? ObjectLayout.StringLength : ObjectLayout.StringData
            );
        }

        if (values.Objects is not null)
        {
            return values.FieldAddress(field, target, isWritten);
        }

        return field.Owner.IsFramework ? throw Refusals.FrameworkClass(field.Owner)
            : field.Owner.IsException ? throw Refusals.ComputedException(field.Owner)
            : b.Add(values.NotNull(target), Bind(b, field));
    }

    /// <summary>
    /// The user's static fields are those of the running program, so whatever their constructors computed is there.
    /// </summary>
    public static Node Static(Values values, ClrField field)
    {
        if (field.Definition.InitialValue.Length > 0)
        {
            return values.B.Function.Leaf(Op.Blob, WasmType.I32, 0, values.Compilation.Constants.Of(field.Definition));
        }

        if (Constant(values, field) is { } constant)
        {
            return values.Spill(field.Type, constant);
        }

        if (values.Objects is { } objects)
        {
            return objects.Statics.Address(values, field);
        }

        if (field.Definition.Attribute("System.ThreadStaticAttribute") is not null)
        {
            throw Refusals.StaticField(field, "belongs to one .NET thread");
        }

        if (field.Owner.Definition!.Name == "<PrivateImplementationDetails>")
        {
            // The C# compiler caches an array of constants here. A kernel finds the cache empty each time.
            return values.Spill(field.Type, values.B.Int(0));
        }

        return field.Owner.IsFramework
            ? values.Spill(field.Type, FrameworkValue(values, field))
            : Bind(values.B, field);
    }

    /// <summary>Where a static constructor begins to compute a field, if it does so in a straight line.</summary>
    public static Instruction? FindInitializer(ClrField field)
    {
        Instruction? start = null;
        foreach (
            Instruction at in field
                .Owner.Definition!.Methods.FirstOrDefault(method => method.Name == ".cctor")
                ?.Body.Instructions
                ?? []
        )
        {
            start ??= at;
            if (at.OpCode.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch)
            {
                break;
            }

            if (at.OpCode.Code == Code.Stsfld)
            {
                if (((FieldReference)at.Operand).Name == field.Definition.Name)
                {
                    return start;
                }

                start = null;
            }
        }

        return null;
    }

    private static Node Bind(Builder b, ClrField field) =>
        field.Type.IsDelegate && field.Owner.Definition!.Module.Assembly.Name.Name != "Treadle"
            ? throw Refusals.Delegate()
            : b.Emit(Op.Binding, WasmType.I32, [], 0, field);

    private static Operand? Constant(Values values, ClrField field) =>
        (field.Owner.FullName, field.Definition.Name) switch
        {
            ("System.BitConverter", "IsLittleEndian") => values.B.Bool(true),
            ("System.IntPtr" or "System.UIntPtr", "Zero") => values.B.Int(0),
            ("System.String", "Empty") => values.Compilation.Constants.Text(values, ""),
            _ => (Operand?)null,
        };

    // The framework's own statics may be trimmed or renamed in the running program, so their initializers are compiled
    // instead.
    private static Operand FrameworkValue(Values values, ClrField field) =>
        field.Definition.Name switch
        {
            // An array is made anew for each use, which only decimal's table of eight entries is small enough for.
            var name
                when field.Definition.IsInitOnly
                    && (field.Type.IsValueType || name == "PowerOvflValues")
                    && FindInitializer(field) is { } start => values.Call(
                values.Compilation.DeclareInitializer(field, start),
                [],
                field.Type
            ),
            _ => throw Refusals.StaticField(field, "only the .NET runtime can set up"),
        };
}

using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>Writes the code that finds where fields are in the running program.</summary>
internal sealed class FieldAddresses(ModuleDefinition module, References references, NewTypes types)
{
    private readonly Dictionary<ClrField, MethodDefinition> heirs = [];

    /// <summary>
    /// The rest of a kernel's <c>Bind</c>: the address of each static field, and the offset of each other, into its
    /// table.
    /// </summary>
    public void WriteBind(ILProcessor il, IEnumerable<ClrField> fields)
    {
        foreach ((int index, ClrField field) in fields.Index())
        {
            il.Add(OpCodes.Ldarg_1).Add(OpCodes.Ldc_I4, index * sizeof(int)).Add(OpCodes.Add);
            if (field.Definition is { IsFamily: true } or { IsFamilyAndAssembly: true })
            {
                il.Add(OpCodes.Ldarg_0).Add(OpCodes.Call, HeirFor(field));
            }
            else
            {
                WriteAddress(il, field, il.Body.ThisParameter);
            }

            il.Add(OpCodes.Stind_I4);
        }

        il.Add(OpCodes.Ret);
    }

    private void WriteAddress(ILProcessor il, ClrField field, ParameterDefinition anyObject)
    {
        if (field.Definition.IsStatic)
        {
            il.Add(OpCodes.Ldsflda, references.Of(field)).Add(OpCodes.Conv_U);
            return;
        }

        // An offset is where the field would be in any object, so the kernel itself stands in for one. Nothing is read.
        il.Add(OpCodes.Ldarg, anyObject)
            .Add(OpCodes.Ldflda, references.Of(field))
            .Add(OpCodes.Conv_U)
            .Add(OpCodes.Ldarga, anyObject)
            .Add(OpCodes.Ldind_I)
            .Add(OpCodes.Sub);
    }

    // Ignoring access checks opens what is private or internal, but what is protected only to a class that derives from
    // its own.
    private MethodDefinition HeirFor(ClrField field)
    {
        if (!heirs.TryGetValue(field, out MethodDefinition? method))
        {
            TypeDefinition heir = types.Class(
                $"Heir{heirs.Count}",
                references.Of(field.Owner),
                TypeAttributes.Abstract
            );
            heirs[field] = method = new(
                "Find",
                MethodAttributes.Static | MethodAttributes.Assembly,
                module.TypeSystem.IntPtr
            );
            method.Parameters.Add(new(module.TypeSystem.Object));
            heir.Methods.Add(method);

            // C# warns of a protected field in a sealed class, but allows it.
            field.Owner.Definition!.IsSealed &= field.Owner.Definition.Module != module;
            WriteAddress(method.Body.GetILProcessor(), field, method.Parameters[0]);
            method.Body.GetILProcessor().Add(OpCodes.Ret);
        }

        return method;
    }
}

using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Treadle.Build.Kernels;

/// <summary>
/// Puts <c>if (KernelModule.IsSupported &amp;&amp; kernel.TryRun(&amp;frame)) return result;</c> at the top of a
/// [Kernel] method. Its own body stays, for the desktop, for other kernels that call it, and for a browser that cannot
/// load the kernel.
/// </summary>
internal sealed class Prologue(ModuleDefinition module, References references, Func<string, TypeDefinition> newStruct)
{
    private readonly Dictionary<int, TypeDefinition> frames = [];

    /// <param name="instance">
    /// Null for a generic method, whose kernel depends on its arguments and is looked up on each call.
    /// </param>
    public void Add(MethodDefinition method, FieldDefinition? instance) =>
        method.Body.Prepend(
            (il, ownBody) =>
            {
                List<ParameterDefinition> parameters =
                [
                    .. method.HasThis ? [method.Body.ThisParameter] : Array.Empty<ParameterDefinition>(),
                    .. method.Parameters,
                ];
                bool IsByRef(ParameterDefinition parameter) =>
                    parameter == method.Body.ThisParameter
                        ? method.DeclaringType.IsValueType
                        : Bare(parameter.ParameterType).IsByReference;

                // A reference has no address of its own to give, so it is copied to the frame's end.
                TypeDefinition frameType = Frame(parameters.Count + 1 + parameters.Count(IsByRef));
                var frame = new VariableDefinition(frameType);
                method.Body.Variables.Add(frame);
                il.Add(OpCodes.Call, references.Treadle("KernelModule", "get_IsSupported"))
                    .Add(OpCodes.Brfalse, ownBody);
                int spare = parameters.Count;
                foreach ((int index, ParameterDefinition parameter) in parameters.Index())
                {
                    il.Add(OpCodes.Ldloca, frame);
                    if (IsByRef(parameter))
                    {
                        FieldDefinition copy = frameType.Fields[++spare];
                        il.Add(OpCodes.Ldloca, frame)
                            .Add(OpCodes.Ldarg, parameter)
                            .Add(OpCodes.Conv_U)
                            .Add(OpCodes.Stfld, copy)
                            .Add(OpCodes.Ldloca, frame)
                            .Add(OpCodes.Ldflda, copy);
                    }
                    else
                    {
                        il.Add(OpCodes.Ldarga, parameter);
                    }

                    il.Add(OpCodes.Conv_U).Add(OpCodes.Stfld, frameType.Fields[index]);
                }

                TypeReference returned = Bare(method.ReturnType);
                VariableDefinition? result =
                    returned.MetadataType == MetadataType.Void
                        ? null
                        : new(returned.IsByReference ? module.TypeSystem.IntPtr : returned);
                if (result is not null)
                {
                    method.Body.Variables.Add(result);
                    il.Add(OpCodes.Ldloca, frame)
                        .Add(OpCodes.Ldloca, result)
                        .Add(OpCodes.Conv_U)
                        .Add(OpCodes.Stfld, frameType.Fields[parameters.Count]);
                }

                _ = instance is null
                    ? il.Add(OpCodes.Ldtoken, Itself(method)).Add(OpCodes.Ldstr, method.Name)
                    : il.Add(OpCodes.Ldsfld, instance);
                il.Add(OpCodes.Ldloca, frame)
                    .Add(OpCodes.Conv_U)
                    .Add(
                        OpCodes.Call,
                        references.Treadle(instance is null ? "KernelCatalog" : "KernelModule", "TryRun")
                    )
                    .Add(OpCodes.Brfalse, ownBody);
                if (returned is ArrayType { IsVector: true } array)
                {
                    il.Add(OpCodes.Ldloca, result)
                        .Add(OpCodes.Ldind_I)
                        .Add(
                            OpCodes.Call,
                            new GenericInstanceMethod(references.Treadle("KernelModule", "TakeArray"))
                            {
                                GenericArguments = { array.ElementType },
                            }
                        );
                }
                else if (result is not null)
                {
                    il.Add(OpCodes.Ldloc, result);
                }

                il.Add(OpCodes.Ret);
            }
        );

    private static TypeReference Bare(TypeReference type) =>
        type is IModifierType modified ? Bare(modified.ElementType) : type;

    private static MethodReference Itself(MethodDefinition method)
    {
        var owner = new GenericInstanceType(method.DeclaringType);
        method.DeclaringType.GenericParameters.ToList().ForEach(owner.GenericArguments.Add);
        return References.Instantiate(
            method,
            owner.HasGenericArguments ? owner : method.DeclaringType,
            method.GenericParameters
        );
    }

    private TypeDefinition Frame(int slots)
    {
        if (!frames.TryGetValue(slots, out TypeDefinition? frame))
        {
            frames[slots] = frame = newStruct($"Frame{slots}");
            for (int i = 0; i < slots; i++)
            {
                frame.Fields.Add(new($"Slot{i}", FieldAttributes.Public, module.TypeSystem.IntPtr));
            }
        }

        return frame;
    }
}

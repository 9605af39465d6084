using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>Calls a method on the CLR with arguments as <see cref="Heap"/> takes them. Reflection cannot pass spans.</summary>
internal static class ClrInvoker
{
    public static Func<object?[], object?> For(MethodBase method)
    {
        var invoker = new DynamicMethod("Invoke", typeof(object), [typeof(object[])], restrictedSkipVisibility: true);
        ILGenerator il = invoker.GetILGenerator();
        Type owner = method.DeclaringType!;
        Type[] parameters =
        [
            .. method.IsStatic ? [] : (Type[])[owner.IsValueType ? owner.MakeByRefType() : owner],
            .. method.GetParameters().Select(found => found.ParameterType),
        ];
        foreach ((int i, Type type) in parameters.Index())
        {
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Ldc_I4, i);
            il.Emit(OpCodes.Ldelem_Ref);
            Type given =
                type.IsByRef ? BoxFor(type)
                : type.IsByRefLike ? type.GenericTypeArguments[0].MakeArrayType()
                : type;
            il.Emit(OpCodes.Unbox_Any, given);
            if (type.IsByRef)
            {
                il.Emit(OpCodes.Ldflda, given.GetField("Value")!);
            }
            else if (type.IsByRefLike)
            {
                il.Emit(OpCodes.Newobj, type.GetConstructor([given])!);
            }
        }

        if (method is MethodInfo function)
        {
            il.Emit(OpCodes.Call, function);
        }
        else
        {
            il.Emit(OpCodes.Call, (ConstructorInfo)method);
        }

        Wrap(il, (method as MethodInfo)?.ReturnType ?? typeof(void));
        il.Emit(OpCodes.Ret);
        return invoker.CreateDelegate<Func<object?[], object?>>();
    }

    private static Type BoxFor(Type byRef) => typeof(StrongBox<>).MakeGenericType(byRef.GetElementType()!);

    private static void Wrap(ILGenerator il, Type result)
    {
        if (result == typeof(void))
        {
            il.Emit(OpCodes.Ldnull);
        }
        else if (result.IsByRef)
        {
            il.Emit(OpCodes.Ldobj, result.GetElementType()!);
            il.Emit(OpCodes.Newobj, BoxFor(result).GetConstructor([result.GetElementType()!])!);
        }
        else if (result.IsByRefLike)
        {
            il.Emit(OpCodes.Stloc, il.DeclareLocal(result));
            il.Emit(OpCodes.Ldloca_S, (byte)0);
            il.Emit(OpCodes.Call, result.GetMethod("ToArray")!);
        }
        else
        {
            il.Emit(OpCodes.Box, result);
        }
    }
}

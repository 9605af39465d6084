using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// Emits calls in a program with objects: directly where the target is known, and otherwise through a choice.
/// </summary>
internal static class Calls
{
    /// <param name="constraint">The type of what the first argument refers to, in generic code.</param>
    public static Operand Emit(
        Values values,
        ClrMethod callee,
        Operand[] given,
        bool isVirtual,
        ClrType? constraint = null
    )
    {
        if (!callee.Definition.HasThis)
        {
            return values.Call(constraint is null ? callee : Dispatch.Find(constraint, callee), given);
        }

        if (constraint is { IsValueType: true })
        {
            return OnValue(values, constraint, Implementation(constraint, callee), given);
        }

        Operand receiver = constraint is null ? given[0] : values.Load(constraint, given[0].Node);
        given = [receiver, .. given[1..]];
        if (receiver is Boxed { Type: { } boxed } box && callee.Definition.IsVirtual)
        {
            given[0] = values.Spill(boxed, box.Value);
            return OnValue(values, boxed, isVirtual ? Dispatch.Find(boxed, callee) : callee, given);
        }

        if (receiver is Token token)
        {
            return TypeQuestions.TryAnswer(values, callee, given)
                ?? values.Call(Implementation(values.Types.RuntimeType, callee), given);
        }

        if (isVirtual && receiver is not Boxed)
        {
            values.NotNull(receiver.Node);
        }

        return callee.Owner.IsDelegate && callee.Name == "Invoke" ? Delegates.Invoke(values, callee, given)
            : isVirtual && IsOverridable(callee) ? Dispatched(values, callee, given)
            : values.Call(callee, given);
    }

    /// <summary>Calls a method of a value, to which the first argument refers.</summary>
    /// <param name="box">The box that it lies in, if it has one.</param>
    public static Operand OnValue(Values values, ClrType type, ClrMethod target, Operand[] given, Node? box = null)
    {
        if (target.Owner == type)
        {
            return values.Call(target, given);
        }

        return InheritedMethods.TryEmit(values, type, target, given)
            ?? values.Call(target, [box ?? values.Box(type, values.Load(type, given[0].Node)), .. given[1..]]);
    }

    public static ClrMethod Implementation(ClrType type, ClrMethod callee) =>
        callee.Definition.IsVirtual ? Dispatch.Find(type, callee) : callee;

    private static bool IsOverridable(ClrMethod method) =>
        method.Definition is { IsVirtual: true, IsFinal: false } && !method.Owner.Definition!.IsSealed;

    private static Operand Dispatched(Values values, ClrMethod callee, Operand[] given)
    {
        ClrType? known =
            given[0].Type is { Kind: TypeKind.Object } declared && Dispatch.IsAssignable(declared, callee.Owner)
                ? declared
                : null;
        if (known is { Definition.IsSealed: true })
        {
            return values.Call(Dispatch.Find(known, callee), given);
        }

        // Every class has object's methods, and most of those overrides could never be reached from here.
        ClrType receiver = callee.Owner == values.Types.Object ? known ?? callee.Owner : callee.Owner;
        Compilation compilation = values.Compilation;
        var choice = new ChoiceByType(receiver, type => Override(compilation, type, callee), callee);
        Function chooser = values.Objects!.Declare(
            (callee, receiver),
            callee.ToString(),
            callee.Parameters,
            callee.Return,
            choice
        );
        return values.Call(chooser, values.Arguments(callee, given), callee.Return);
    }

    /// <summary>A function with the declared method's parameters, which does what that means for one type.</summary>
    private static Function Override(Compilation compilation, ClrType type, ClrMethod declared)
    {
        bool isOfArray = Dispatch.IsArrayInterface(type, declared.Owner);
        ClrMethod target = isOfArray ? ArrayMethod(declared) : Dispatch.Find(type, declared);
        object key = (nameof(Override), target, type.IsValueType ? type : null);
        Function function = compilation.Generate(
            key,
            target.ToString(),
            declared.Parameters,
            declared.Return,
            (values, given) =>
            {
                if (!type.IsValueType)
                {
                    return values.Call(target, given);
                }

                Node box = given[0].Node;
                return OnValue(values, type, target, [values.B.Add(box, TypeInfo.HeaderBytes), .. given[1..]], box);
            }
        );
        function.HasReceiver = true;
        function.IsApplication = !target.IsFramework;
        function.Assembly = target.Definition.Module.Assembly.Name.Name;
        return function;
    }

    // The runtime implements an array's generic interfaces by methods of Array, which it finds by their names.
    private static ClrMethod ArrayMethod(ClrMethod declared)
    {
        ClrType array = declared.Owner.Types.Framework("System.Array");
        string contract = declared.Owner.Definition!.Name.Split('`')[0];
        string name =
            contract == "IList" ? $"InternalArray__{declared.Name}" : $"InternalArray__{contract}_{declared.Name}";
        bool isGeneric = array.Definition!.Methods.First(method => method.Name == name).HasGenericParameters;
        return array.Method(name, isGeneric ? declared.Owner.Arguments : []);
    }
}

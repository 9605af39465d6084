using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Objects;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Compiler.Reading;

// Calls. In a kernel without objects, each must have one target that is known now.
internal sealed partial class MethodImporter
{
    private bool ReadCall(Code code, Instruction at)
    {
        if (code is not (Code.Call or Code.Callvirt))
        {
            return false;
        }

        var reference = (MethodReference)at.Operand;
        Operand[] given = Pop(reference.Parameters.Count + (reference.HasThis ? 1 : 0));
        Operand result;
        if (reference.DeclaringType is ArrayType)
        {
            ClrType array = method.Resolve(reference.DeclaringType);
            result = ArrayIntrinsics.AccessRectangular(values, array, reference.Name, given);
        }
        else if (Objects is not null)
        {
            ClrType? constraint = at.Previous?.OpCode.Code == Code.Constrained ? TypeOf(at.Previous) : null;
            result = Calls.Emit(values, method.Resolve(reference), given, code == Code.Callvirt, constraint);
        }
        else
        {
            ClrType? constraint = at.Previous?.OpCode.Code == Code.Constrained ? TypeOf(at.Previous) : null;
            ClrMethod callee = method.Resolve(reference);
            result = Invoke(
                code == Code.Callvirt || constraint is not null ? Devirtualize(callee, constraint, given) : callee,
                given
            );
        }

        if (HasResult(reference))
        {
            stack.Push(result);
        }

        return true;
    }

    private static bool HasResult(IMethodSignature callee) =>
        callee.ReturnType.GetElementType().MetadataType != MetadataType.Void || callee.ReturnType.IsPointer;

    private ClrMethod Devirtualize(ClrMethod callee, ClrType? constraint, Operand[] given)
    {
        if (!callee.Definition.HasThis)
        {
            return Dispatch.Find(constraint!, callee);
        }

        if (given[0] is Boxed boxed && callee.Definition.IsVirtual)
        {
            constraint = boxed.Type!;
            given[0] = values.Spill(constraint, boxed.Value);
        }

        if (constraint is { IsValueType: true })
        {
            ClrMethod target = Dispatch.Find(constraint, callee);
            bool equatesNumbers =
                constraint.Kind == TypeKind.Primitive
                && callee.Owner == values.Types.Object
                && given is [_, Boxed other]
                && other.Type == constraint;
            if (equatesNumbers || (constraint.IsEnum && callee.Name is "Equals" or "CompareTo" or "GetHashCode"))
            {
                given[0] = new Boxed(values.Load(constraint, given[0].Node));
                return equatesNumbers ? callee : target;
            }

            return target.Owner == constraint
                ? target
                : throw (callee.Name == "ToString" ? Refusals.Text() : Refusals.Inherited(constraint, callee));
        }

        given[0] = constraint is null ? given[0] : values.Load(constraint, given[0].Node);
        if (given[0] is Boxed or Token)
        {
            return callee;
        }

        if (callee.Owner.IsDelegate)
        {
            return values.Compilation.TargetOf(method, callee.Owner) is null ? throw Refusals.Delegate() : callee;
        }

        values.NotNull(given[0].Node);
        if (
            !callee.Definition.IsVirtual
            || callee.Definition.IsFinal
            || callee.Owner.Definition!.IsSealed
            || SharedObjects.Includes(callee.Owner)
        )
        {
            return callee;
        }

        ClrType? exact = given[0].Type is { Definition.IsSealed: true } known && !IsFromJoin(given[0]) ? known : null;
        return exact is not null
            ? Dispatch.Find(exact, callee)
            : throw (
                callee.Owner is { IsFramework: true, Definition.IsInterface: false }
                && callee.Owner != values.Types.Object
                    ? Refusals.FrameworkClass(callee.Owner)
                    : Refusals.VirtualCall(callee)
            );
    }

    // The type on the stack can be trusted only if it comes from a declaration: at a join it is that of the first path
    // read.
    private bool IsFromJoin(Operand value) => carried.Contains(value);

    private Operand Invoke(ClrMethod callee, Operand[] given)
    {
        if (Objects is not null)
        {
            return values.Call(callee, given);
        }

        if (callee.Owner.IsDelegate)
        {
            // The host has put the delegate's target in its place.
            ClrMethod target = values.Compilation.TargetOf(method, callee.Owner)!;
            return values.Call(target, target.Parameters.Length == given.Length ? given : given[1..]);
        }

        RefuseOwnComparers(callee, given);
        if (Intrinsics.TryEmit(values, callee, given) is { } result)
        {
            return result;
        }

        RefuseEarly(callee);
        return values.CallDirectly(callee, given);
    }

    // Whether it is the default one may be known only once variables are lifted, so the refusal stands behind a branch.
    private void RefuseOwnComparers(ClrMethod callee, Operand[] given)
    {
        foreach (
            (ClrType type, Operand value) in callee.IsFramework && !method.IsFramework
                ? callee.Parameters.Zip(given)
                : []
        )
        {
            if (SharedObjects.MayPassFor(type) && !(value is Boxed && SortIntrinsics.Includes(callee)))
            {
                (Block refused, Block next) = (function.NewBlock(), function.NewBlock());
                refused.End(Op.Refuse, [], [], Refusals.OwnComparer(type).Refusal.At(values.Origin));
                b.Block.Branch(
                    value is Boxed
                        ? throw Refusals.OwnComparer(type)
                        : b.Binary(Op.LeU, value.Node, SharedObjects.Address),
                    next,
                    refused
                );
                b.Block = next;
                EnterRegion(values.Origin!.At!);
            }
        }
    }

    // These would be refused further down anyway, but slowly, and for a reason that means less to the user.
    private static void RefuseEarly(ClrMethod callee)
    {
        ClrType owner = callee.Owner;
        if (!callee.IsFramework)
        {
            return;
        }

        if (
            callee.Return.IsString
            || owner.FullName
                is "System.Runtime.CompilerServices.DefaultInterpolatedStringHandler"
                    or "System.Text.StringBuilder"
        )
        {
            throw Refusals.Text();
        }

        if (callee.Return.FullName == "System.Globalization.CultureInfo")
        {
            throw Refusals.Culture();
        }

        if (owner.FullName is "System.Threading.Monitor" or "System.Threading.Lock")
        {
            throw Refusals.Construct("take a lock (Interlocked works)");
        }

        if (callee.Definition.HasThis && owner.Kind == TypeKind.Object && !owner.IsString)
        {
            throw Refusals.FrameworkClass(owner);
        }

        if (
            owner.Definition!.Module.Assembly.Name.Name != "Treadle.Compiler"
            && callee.Return is { Kind: TypeKind.Object, IsArray: false }
        )
        {
            throw Refusals.Call(callee, $"gives {callee.Return}, an object on the managed heap");
        }
    }
}

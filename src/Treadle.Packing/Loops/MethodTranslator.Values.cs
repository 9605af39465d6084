using Mono.Cecil;
using Mono.Cecil.Cil;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;
using Treadle.Packing.Kernels;
using Treadle.Packing.Scripts;
using Instruction = Mono.Cecil.Cil.Instruction;

namespace Treadle.Packing.Loops;

// Variables, fields and calls.
internal sealed partial class MethodTranslator
{
    private Shapes Shapes => table.Kernels.Shapes;

    private void ReadValue(Code code, Instruction at)
    {
        switch (code)
        {
            case Code.Nop or Code.Constrained or Code.Readonly or Code.Volatile:
                break;
            case Code.Box:
                Push(new(Numbers.Store(TypeOf(at), stack.Pop()), null, TypeOf(at)));
                break;
            case Code.Pop:
                stack.Pop();
                break;
            case Code.Starg
            or Code.Stloc
            or Code.Stsfld
            or Code.Stfld
            or Code.Stobj
            or Code.Stind_I
            or (>= Code.Stind_Ref and <= Code.Stind_R8)
            or (>= Code.Stelem_I and <= Code.Stelem_Ref)
            or Code.Stelem_Any:
                Slot value = stack.Pop();
                Place target = PlaceOf(code, at);
                lines.Add($"{target.Text} = {Numbers.Store(target.Type, value)};");
                break;
            case Code.Initobj:
                lines.Add($"{stack.Pop().Text}.value = {Shapes.Zero(TypeOf(at))};");
                break;
            case Code.Castclass when stack.Peek().Type == TypeOf(at):
                break;
            case Code.Call or Code.Callvirt when at.Operand is MethodReference { DeclaringType: ArrayType } access:
                AccessRectangular(access);
                break;
            case Code.Call or Code.Callvirt:
                Call(at, (MethodReference)at.Operand);
                break;
            default:
                Push(
                    Produce(code, at)
                        ?? throw Refuse(
                            code is Code.Isinst or Code.Castclass or Code.Unbox_Any
                                ? "casts an object"
                                : "uses pointers, stackalloc or reflection"
                        )
                );
                break;
        }
    }

    private Slot? Produce(Code code, Instruction at) =>
        code switch
        {
            Code.Ldc_I4 => new(Js.Literal(IlBody.NumberOf(at)), Scalar.I32, Known: IlBody.NumberOf(at)),
            Code.Ldc_I8 or Code.Ldc_R4 or Code.Ldc_R8 => new(
                Js.Literal(at.Operand),
                code switch
                {
                    Code.Ldc_I8 => Scalar.I64,
                    Code.Ldc_R4 => Scalar.F32,
                    _ => Scalar.F64,
                }
            ),
            Code.Ldnull or Code.Ldstr => new(Js.Literal(at.Operand), null, Known: at.Operand ?? DBNull.Value),
            Code.Sizeof => new(Js.Literal(TypeOf(at).Size), Scalar.I32),
            Code.Dup => stack.Peek(),
            Code.Ldftn => new("null", null, Known: method.Resolve((MethodReference)at.Operand)),
            Code.Ldtoken when at.Operand is FieldReference data => new(
                $"{table.Module.Use("kernels/call.js")}.decode(\"{Convert.ToHexStringLower(data.Resolve().InitialValue)}\")",
                null
            ),
            Code.Ldarg
            or Code.Ldloc
            or Code.Ldsfld
            or Code.Ldfld
            or Code.Ldobj
            or (>= Code.Ldind_I1 and <= Code.Ldind_Ref)
            or (>= Code.Ldelem_I1 and <= Code.Ldelem_Ref)
            or Code.Ldelem_Any when PlaceOf(code, at) is var place => Numbers.Load(place.Type, place.Text),
            Code.Ldarga
            or Code.Ldloca
            or Code.Ldsflda
            or Code.Ldflda
            or Code.Ldelema when PlaceOf(code, at) is var place => new(place.Reference, null, place.Type.ByRef()),
            Code.Ldlen when stack.Pop() is var array => new(
                FrameworkCalls.Count(table, ElementOf(array), array.Text),
                Scalar.I32
            ),
            Code.Newarr => new(
                $"{il}.newArray({Shapes.Of(TypeOf(at))}, Number({stack.Pop().Text}), {Shapes.Zero(TypeOf(at))})",
                null,
                TypeOf(at).ArrayOf()
            ),
            Code.Newobj when at.Operand is MethodReference { DeclaringType: ArrayType grid } => CreateRectangular(
                method.Resolve(grid),
                Pop(grid.Rank)
            ),
            Code.Newobj => Create((MethodReference)at.Operand),
            Code.Neg or Code.Not when stack.Pop() is { Kind: { } kind } value => Numbers.Wrap(
                $"{(code == Code.Neg ? '-' : '~')}{value.Text}",
                kind
            ),
            >= Code.Ceq and <= Code.Clt_Un when Pop(2) is [var a, var b] => new(
                $"+({Numbers.Compare(code, a, b)})",
                Scalar.I32
            ),
            (>= Code.Add and <= Code.Shr_Un)
            or (>= Code.Add_Ovf and <= Code.Sub_Ovf_Un) when Pop(2) is [var a, var b] => Numbers.Binary(code, a, b, il),
            _ when code.ToString().StartsWith("Conv_", StringComparison.Ordinal) => Numbers.Convert(
                code,
                stack.Pop(),
                il
            ),
            _ => null,
        };

    private ClrType TypeOf(Instruction at) => method.Resolve((TypeReference)at.Operand);

    private ClrType ElementOf(Slot holder) =>
        holder.Type?.Element ?? throw Refuse("chooses between null and an array in one expression");

    /// <summary>Takes what names a place off the stack.</summary>
    private Place PlaceOf(Code code, Instruction at)
    {
        Place Variable(string name, ClrType type) =>
            new(name, type, $"{il}.ref(() => {name}, (value) => {{ {name} = value; }})");
        static Place Through(string reference, ClrType type) => new($"{reference}.value", type, reference);
        switch (code)
        {
            case Code.Ldarg or Code.Ldarga or Code.Starg:
                return Variable($"a{IlBody.NumberOf(at)}", method.Parameters[IlBody.NumberOf(at)]);
            case Code.Ldloc or Code.Ldloca or Code.Stloc:
                return Variable(
                    $"v{IlBody.NumberOf(at)}",
                    method.Resolve(Body.Variables[IlBody.NumberOf(at)].VariableType)
                );
            case Code.Ldsfld
            or Code.Ldsflda
            or Code.Stsfld when method.Resolve((FieldReference)at.Operand) is var field:
                return field.Owner.IsFramework || field.Definition.InitialValue.Length > 0
                    ? throw Refuse($"uses {field}")
                    : Through(
                        table.Kernels.Statics.Use(
                            field,
                            isElsewhere: true,
                            mayChange: code != Code.Ldsfld || !field.Type.IsValueType
                        ),
                        field.Type
                    );
            case Code.Ldfld or Code.Ldflda or Code.Stfld:
                return FieldOf(stack.Pop(), method.Resolve((FieldReference)at.Operand));
            case var _
                when code.ToString().Contains("elem", StringComparison.Ordinal) && Pop(2) is [var array, var index]:
                return ElementAt(array, $"Number({index.Text})");
            default:
                Slot address = stack.Pop();
                return Through(address.Text, ElementOf(address));
        }
    }

    private Place FieldOf(Slot owner, ClrField field)
    {
        if (Shapes.IsBlock(field.Owner))
        {
            throw Refuse($"uses a field of {field.Owner}");
        }

        string key = Js.Quote(Shapes.Key(field));
        bool isReference = owner.Type?.Kind == TypeKind.ByRef;
        if (isReference && !IsStateMachine(field.Owner))
        {
            return new($"{il}.member({owner.Text}, {key}).value", field.Type, $"{il}.member({owner.Text}, {key})");
        }

        // A state machine is never copied, so it can be changed in place like an object.
        string holder = isReference ? $"{owner.Text}.value" : owner.Text;
        bool isCallers =
            field.Owner
                is { Kind: TypeKind.Object, Definition: { Module.Assembly.Name.Name: not "Treadle" } definition }
            && Project.Library.IsVisible(definition)
            && !FrameworkCalls.StandsIn(field.Type);
        if (!isCallers)
        {
            return new($"{holder}[{key}]", field.Type, $"{il}.field({holder}, {key})");
        }

        // A call's arguments were checked only for the fields that kernels use. Whatever holds further objects is
        // checked as those are read.
        Shapes.Show(field);
        bool isFlat =
            field.Type.IsValueType
            || field.Type.IsString
            || (field.Type.IsArray && Shapes.Lane(field.Type.Element!) is not null);
        string reference =
            $"{il}.given({holder}, {key}, {Js.Quote(field.Owner.Name)}{(isFlat ? $", {Shapes.Of(field.Type)}" : "")})";
        return new($"{reference}.value", field.Type, reference);
    }

    private Slot Create(MethodReference reference)
    {
        ClrMethod constructor = method.Resolve(reference);
        ClrType type = constructor.Owner;
        Slot[] given = Pop(reference.Parameters.Count);
        if (type.IsDelegate)
        {
            var target = (ClrMethod)given[1].Known!;
            bool hasTarget = target.Parameters.Length == type.Method("Invoke").Parameters.Length;
            return new(
                $"{{ target: {given[0].Text}, method: {table.Delegate(type, target)}{(hasTarget ? $", shape: {Shapes.Of(target.Parameters[0])}" : "")} }}",
                null,
                type
            );
        }

        string[] arguments = [.. given.Select((value, i) => Numbers.Store(constructor.Parameters[i + 1], value))];
        if (type.IsException)
        {
            return new(
                Messages.Exception(table, constructor, given, () => Construct(constructor, arguments)),
                null,
                type
            );
        }

        if (FrameworkCalls.Create(table, constructor, arguments) is { } made)
        {
            return new(made, null, type);
        }

        return new(Construct(constructor, arguments), null, type);
    }

    private string Construct(ClrMethod constructor, string[] arguments)
    {
        ClrType type = constructor.Owner;
        string fresh =
            type.IsValueType ? $"{{ value: {Shapes.Zero(type)} }}"
            : type.IsFramework ? throw Refuse($"creates a {type}")
            : Shapes.Fresh(Shapes.Lineage(type).SelectMany(owner => owner.InstanceFields));
        fresh =
            type.Base?.FullName == "Treadle.Kernels.ParallelJob"
                ? $"{{ ...{fresh}, $: {table.JobType(type)} }}"
                : fresh;
        return $"((made) => ({table.Callable(constructor)}({string.Join(", ", arguments.Prepend("made"))}), made{(type.IsValueType ? ".value" : "")}))({fresh})";
    }

    private void Call(Instruction at, MethodReference reference)
    {
        ClrMethod callee = method.Resolve(reference);
        Slot[] given = Pop(callee.Parameters.Length);
        if (callee is { Name: ".ctor", Owner: { IsException: true, IsFramework: true } })
        {
            lines.Add($"Object.assign({given[0].Text}, {Messages.Parts(table, callee, given[1..], method.Owner)});");
            return;
        }

        if (AskArray(callee, given) is { } answer)
        {
            Push(answer);
            return;
        }

        callee = StandIn(callee, given) ?? callee;
        ClrType? constraint = at.Previous?.OpCode.Code == Code.Constrained ? TypeOf(at.Previous) : null;
        if (constraint is { IsValueType: false } && callee.Definition.HasThis)
        {
            given[0] = new($"{given[0].Text}.value", null, constraint);
        }

        bool isVirtual =
            constraint is not null
            || (
                at.OpCode.Code == Code.Callvirt
                && callee.Definition is { IsVirtual: true, IsFinal: false, DeclaringType.IsSealed: false }
            );
        if (isVirtual && (constraint ?? given[0].Type) is { Definition.IsSealed: true } exact)
        {
            (callee, isVirtual) = (Dispatch.Find(exact, callee), false);
        }

        string[] arguments = [.. given.Select((value, i) => Numbers.Store(callee.Parameters[i], value))];
        string text = FrameworkCalls.Call(table, method, callee, arguments)
            ?? (
                isVirtual
                    ? throw Refuse($"calls the virtual method {callee}")
                    : $"{table.Callable(callee)}({string.Join(", ", arguments)})"
            );
        if (text.StartsWith("await ", StringComparison.Ordinal) && !IsAsync)
        {
            throw Refuse("blocks on a task");
        }

        if (callee.Return.Kind == TypeKind.Void)
        {
            lines.Add($"{text};");
        }
        else
        {
            Push(
                Numbers.Load(callee.Return, $"({text})") with
                {
                    Known = text switch
                    {
                        "true" => 1,
                        "false" => 0,
                        _ => null,
                    },
                }
            );
        }
    }

    /// <param name="Text">An expression that can be read and assigned.</param>
    /// <param name="Reference">An object whose <c>value</c> is that place.</param>
    private sealed record Place(string Text, ClrType Type, string Reference);
}

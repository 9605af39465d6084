using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>An entry of the IL's evaluation stack.</summary>
/// <param name="type">Null for a number whose C# type the IL does not tell.</param>
/// <param name="parts">The scalars of the value; for a large struct, the address of a copy that nothing else refers to.</param>
internal class Operand(ClrType? type, params Node[] parts)
{
    public static readonly Operand Nothing = new(null);

    public ClrType? Type { get; } = type;

    public virtual Node[] Parts => parts;

    public Node Node => Parts[0];

    public static implicit operator Operand(Node node) => new(null, node);
}

/// <summary>A value that the IL has boxed. Generic code boxes only to cast, so no object is needed unless it is used as one.</summary>
internal sealed class Boxed(Operand value) : Operand(value.Type)
{
    public Operand Value { get; } = value;

    public override Node[] Parts => throw Refusals.Box(Type!);
}

/// <summary>A <c>typeof</c>, or the field that holds an array's initial bytes. It exists only while compiling.</summary>
internal sealed class Token(ClrType? type, ClrField? field = null) : Operand(type)
{
    public ClrField? Field { get; } = field;

    public override Node[] Parts => throw Refusals.Construct("use reflection");
}

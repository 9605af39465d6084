using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>An entry of the IL's evaluation stack.</summary>
/// <param name="type">Null for a number whose C# type the IL does not tell.</param>
/// <param name="parts">
/// The scalars of the value; for a large struct, the address of a copy that nothing else refers to.
/// </param>
internal class Operand(ClrType? type, params Node[] parts)
{
    public static readonly Operand Nothing = new(null);

    public ClrType? Type { get; } = type;

    public virtual Node[] Parts => parts;

    public Node Node => Parts[0];

    public static implicit operator Operand(Node node) => new(null, node);
}

/// <summary>
/// A value that the IL has boxed. Generic code boxes only to cast, so no object is needed unless it is used as one.
/// </summary>
/// <param name="create">Makes the object, in a kernel that has them.</param>
internal sealed class Boxed(Operand value, Func<Node>? create = null) : Operand(value.Type)
{
    public Operand Value { get; } = value;

    public override Node[] Parts => field ??= [create?.Invoke() ?? throw Refusals.Box(Type!)];
}

/// <summary>
/// The address of a method, as <c>ldftn</c> gives it. What is called depends on whether a delegate is made of it.
/// </summary>
/// <param name="asPointer">Gives it as a function pointer.</param>
internal sealed class MethodAddress(ClrMethod method, bool isVirtual, Func<Node> asPointer) : Operand(null)
{
    public ClrMethod Method { get; } = method;

    public bool IsVirtual { get; } = isVirtual;

    public override Node[] Parts => [asPointer()];
}

/// <summary>A <c>typeof</c>, or the field that holds an array's initial bytes.</summary>
/// <param name="typeObject">
/// The <c>Type</c>, in a kernel that has objects. Otherwise a token exists only while compiling.
/// </param>
internal sealed class Token(ClrType? type, ClrField? field = null, Node? typeObject = null) : Operand(type)
{
    public ClrField? Field { get; } = field;

    public override Node[] Parts => [typeObject ?? throw Refusals.Construct("use reflection")];
}

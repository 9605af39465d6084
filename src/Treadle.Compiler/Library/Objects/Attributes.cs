namespace Treadle.Compiler.Library;

/// <summary>
/// In a kernel with objects, this method is called in place of the framework's method whose parameters it fits. One
/// without parameters may also give the value of a static field. It takes <c>this</c> as its first parameter.
/// </summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class ReplacesAttribute(string type, string member) : Attribute
{
    public string Type { get; } = type;

    public string Member { get; } = member;
}

/// <summary>
/// A call of this method is one of a method or a constructor that the framework hides, or gives a hidden field.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ReachesAttribute(string type, string member) : Attribute
{
    public string Type { get; } = type;

    public string Member { get; } = member;
}

/// <summary>
/// What the library writes to this hidden field of an object that has arrived reaches the original. Other such writes
/// do not.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class WrittenBackAttribute : Attribute;

/// <summary>The method stays a call until the whole program is known, when most of it folds away.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class InlineWhenLinkedAttribute : Attribute;

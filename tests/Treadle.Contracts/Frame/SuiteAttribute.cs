using System.Diagnostics.CodeAnalysis;

namespace Treadle.Contracts;

/// <summary>Adds the public methods of a class to a suite. It stands on the assembly, where the trimmer sees it.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class SuiteAttribute(string name, [DynamicallyAccessedMembers(SuiteAttribute.Kept)] Type cases)
    : Attribute
{
    internal const DynamicallyAccessedMemberTypes Kept =
        DynamicallyAccessedMemberTypes.PublicMethods | DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;

    public string Name { get; } = name;

    [DynamicallyAccessedMembers(Kept)]
    public Type Cases { get; } = cases;

    public bool BrowserOnly { get; set; }
}

/// <summary>Lets a browser test call the public static methods of a class, as <c>Class.Method</c>.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class ScenariosAttribute(
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods)] Type methods
) : Attribute
{
    [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods)]
    public Type Methods { get; } = methods;
}

using System.Buffers.Binary;
using System.Numerics;
using System.Reflection;
using System.Runtime.Intrinsics;

namespace Treadle.Compiler.Tests;

/// <summary>Every public method of the framework's value code that takes and gives values, against the desktop's own.</summary>
public class FrameworkTests
{
    private static readonly Type[] Lanes =
    [
        typeof(float),
        typeof(byte),
        typeof(long),
        typeof(double),
        typeof(short),
        typeof(uint),
        typeof(sbyte),
        typeof(ushort),
        typeof(int),
        typeof(ulong),
    ];

    public static TheoryData<Type> Types =>
        [
            typeof(Math),
            typeof(MathF),
            typeof(BitOperations),
            typeof(BitConverter),
            typeof(BinaryPrimitives),
            typeof(MemoryExtensions),
            typeof(Convert),
            typeof(byte),
            typeof(short),
            typeof(int),
            typeof(uint),
            typeof(long),
            typeof(ulong),
            typeof(float),
            typeof(double),
            typeof(decimal),
            typeof(char),
            typeof(Half),
            typeof(Int128),
            typeof(UInt128),
            typeof(Complex),
            typeof(Index),
            typeof(TimeSpan),
            typeof(Vector2),
            typeof(Vector3),
            typeof(Vector4),
            typeof(Quaternion),
            typeof(Plane),
            typeof(Matrix3x2),
            typeof(Matrix4x4),
            typeof(Vector128),
            typeof(Vector128<>),
            typeof(Vector),
            typeof(Vector<>),
        ];

    [Theory]
    [MemberData(nameof(Types))]
    public void Methods_do_what_they_do_on_the_CLR(Type type)
    {
        Assert.SkipUnless(
            type.Name.Contains(Environment.GetEnvironmentVariable("TREADLE_PROGRAM") ?? "", StringComparison.Ordinal),
            "TREADLE_PROGRAM names another."
        );
        var differential = new Differential(Toolchain.Shared)
        {
            MustReturn = false,
            Rounds = LongMode.IsOn ? 400 : 24,
            BothSettings = LongMode.IsOn,
        };
        foreach (MethodBase method in MethodsOf(type).Where(TakesAndGivesValues))
        {
            if (ToleranceOf(method) is { } tolerance)
            {
                string name =
                    $"{type.Name}.{method.Name}({string.Join(", ", method.GetParameters().Select(parameter => Name(parameter.ParameterType)))})";
                differential.Check(name, method, [("framework", Toolchain.Shared.Find(method))], tolerance);
            }
        }

        TestContext.Current.SendDiagnosticMessage($"{type.Name}: {differential.Methods} methods");
        differential.AssertNoFailures();
    }

    // Null for a method that is not compared. docs/kernel-subset.md lists the same.
    private static Tolerance? ToleranceOf(MethodBase method)
    {
        (string owner, string name) = (method.DeclaringType!.Name, method.Name);
        bool HasAny(params string[] words) => words.Any(word => name.Contains(word, StringComparison.Ordinal));
        bool isText =
            HasAny("Parse")
            || (HasAny("ToUpper", "ToLower") && !(owner == "Char" && HasAny("Invariant")))
            || method.GetParameters().Any(found => found.ParameterType == typeof(StringComparison));
        bool isUndefined =
            HasAny("Unsafe", "Native", "ConvertToInteger")
            || (name == "GetHashCode" && !method.DeclaringType.IsPrimitive);

        // These use sines, or have an algorithm of their own on x86.
        bool isBuiltOnOthers =
            owner is "Quaternion" or "Plane" or "Matrix3x2" or "Matrix4x4"
            && HasAny(
                "Rotation",
                "Skew",
                "Angle",
                "Yaw",
                "Slerp",
                "FieldOfView",
                "Invert",
                owner == "Plane" ? "Transform" : "Invert"
            );

        // A vector with a huge lane goes through MathF.
        bool isSineOfFloats =
            name is "Sin" or "Cos" or "SinCos"
            && (
                owner is "Vector2" or "Vector3" or "Vector4"
                || method.GetParameters()[0].ParameterType.GenericTypeArguments.Contains(typeof(float))
            );
        return isText || isUndefined ? null
            : HasAny("Reciprocal")
            || isBuiltOnOthers
            || (Desktop.FusesMultiplyAdd && method.DeclaringType.Name is not ("Math" or "MathF"))
                ? Tolerance.Rough
            : isSineOfFloats
            || (
                owner is "MathF" or "Single"
                && HasAny("sin", "Sin", "cos", "Cos", "tan", "Tan", "Log", "Exp", "Pow", "Cbrt", "Root")
            )
                ? Tolerance.LastPlace
            : Tolerance.Exact;
    }

    private static string Name(Type type) =>
        type.IsGenericType ? $"{type.Name[..^2]}<{Name(type.GenericTypeArguments[0])}>" : type.Name;

    private static IEnumerable<MethodBase> MethodsOf(Type type)
    {
        const BindingFlags Declared =
            BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;
        return type.IsGenericTypeDefinition
            ? Lanes.SelectMany(lane => MethodsOf(type.MakeGenericType(lane)))
            : type.GetMethods(Declared).SelectMany(Instantiations).Concat(type.GetConstructors());
    }

    // A quick run gives each generic method three of the types, in turn.
    private static IEnumerable<MethodBase> Instantiations(MethodInfo method, int turn)
    {
        foreach (
            int i in Enumerable.Range(
                3 * turn,
                !method.IsGenericMethod ? 1
                    : LongMode.IsOn ? Lanes.Length
                    : 3
            )
        )
        {
            MethodInfo? closed = method;
            Type[] arguments =
            [
                .. method.GetGenericArguments().Select((_, position) => Lanes[(i + (position * turn)) % Lanes.Length]),
            ];
            if (!method.IsGenericMethod || Record.Exception(() => closed = method.MakeGenericMethod(arguments)) is null)
            {
                yield return closed;
            }
        }
    }

    private static bool TakesAndGivesValues(MethodBase method) =>
        method
            .GetParameters()
            .Select(parameter => parameter.ParameterType)
            .Append((method as MethodInfo)?.ReturnType ?? typeof(void))
            .All(IsValue);

    // Native integers are wider on the desktop, so there is nothing to compare them with.
    private static bool IsValue(Type type) =>
        type.HasElementType
            ? !type.IsPointer && IsValue(type.GetElementType()!)
            : type.IsValueType
                && type != typeof(nint)
                && type != typeof(nuint)
                && type != typeof(DateTime)
                && type != typeof(Range)
                && (!type.IsByRefLike || type.Name is "Span`1" or "ReadOnlySpan`1")
                && type.GenericTypeArguments.All(IsValue)
                && type.Name
                    is not ("Memory`1" or "ReadOnlyMemory`1" or "ArraySegment`1" or "Vector256`1" or "Vector512`1");
}

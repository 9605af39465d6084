using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>
/// Seeded arguments of any type. Tame ones are small numbers and arrays of one length, on which a program runs to its
/// end. The others are drawn from the edges of each type. Parameters named i, j, k, m or n are always small.
/// </summary>
internal sealed class Inputs(int seed, bool tame)
{
    private static readonly double[] Reals =
    [
        0,
        -0.0,
        1,
        -1,
        0.5,
        -0.5,
        1.5,
        2.5,
        -2.5,
        0.49999999999999994,
        2,
        10,
        127.5,
        -128.5,
        255.5,
        256,
        32767.5,
        65504,
        65535.5,
        16777217,
        2147483647,
        2147483647.5,
        2147483648,
        -2147483648,
        -2147483648.5,
        -2147483649,
        4294967295.5,
        4294967296,
        4503599627370497,
        9223372036854775808,
        -9223372036854775808,
        18446744073709551616d,
        Math.PI,
        float.Epsilon,
        float.MaxValue,
        float.MinValue,
        1e-40,
        double.Epsilon,
        1e-310,
        double.MaxValue,
        double.MinValue,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.NaN,
    ];

    private static readonly int[] Widths = [7, 8, 15, 16, 24, 31, 32, 53, 63];

    private readonly Random random = new(seed);

    private int TameLength => 24 + (seed % 3 * 4) + (seed % 5 == 0 ? 41 : 0);

    public object?[] For(MethodBase method) =>
        [
            .. method.IsStatic
                ? []
                : (object?[])
                    [
                        Of(
                            method.DeclaringType!.IsValueType
                                ? method.DeclaringType.MakeByRefType()
                                : method.DeclaringType,
                            -1
                        ),
                    ],
            .. method
                .GetParameters()
                .Select(parameter =>
                    parameter is { Name: "i" or "j" or "k" or "m" or "n" } && parameter.ParameterType == typeof(int)
                        ? random.Next(tame ? 1 : -2, tame ? 9 : 21)
                        : Of(parameter.ParameterType, 0)
                ),
        ];

    private object? Of(Type type, int depth)
    {
        Type? generic = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        bool isNull = !tame && depth >= 0 && random.Next(24) == 0;
        return type.IsByRef
                ? Activator.CreateInstance(
                    typeof(StrongBox<>).MakeGenericType(type.GetElementType()!),
                    [Of(type.GetElementType()!, depth)]
                )
            : type.IsEnum ? Enum.ToObject(type, random.Next(6))
            : Number(type) is { } number ? number
            : generic == typeof(Span<>) || generic == typeof(ReadOnlySpan<>)
                ? Elements(type.GenericTypeArguments[0], 1, depth)
            : generic == typeof(Nullable<>) ? (random.Next(3) == 0 ? null : Of(type.GenericTypeArguments[0], depth))
            : generic == typeof(Vector128<>) || generic == typeof(Vector<>) ? Vector(type)
            : !type.IsValueType && (isNull || depth > 3) ? null
            : type == typeof(string) ? new string((char[])Elements(typeof(char), 1, depth))
            : type.IsArray ? Elements(type.GetElementType()!, type.GetArrayRank(), depth)
            : Fields(type, depth);
    }

    private object? Number(Type type) =>
        Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => random.Next(2) == 0,
            TypeCode.Char => tame || random.Next(4) > 0 ? "ACGT az09.-"[random.Next(11)] : (char)Integer(),
            TypeCode.SByte => (sbyte)Integer(),
            TypeCode.Byte => (byte)Integer(),
            TypeCode.Int16 => (short)Integer(),
            TypeCode.UInt16 => (ushort)Integer(),
            TypeCode.Int32 => (int)Integer(),
            TypeCode.UInt32 => (uint)Integer(),
            TypeCode.Int64 => Integer(),
            TypeCode.UInt64 => (ulong)Integer(),
            TypeCode.Single => (float)Real(),
            TypeCode.Double => Real(),
            TypeCode.Decimal => Integer() / 100m,
            _ when type == typeof(Half) => (Half)Real(),
            _ when type == typeof(Int128) => Wide(),
            _ when type == typeof(UInt128) => (UInt128)Wide(),
            _ => (object?)null,
        };

    private Int128 Wide() => tame || random.Next(3) == 0 ? Integer() : new Int128((ulong)Integer(), (ulong)Integer());

    private long Integer() =>
        tame
            ? random.Next(0, 12)
            : random.Next(4) switch
            {
                0 => random.Next(-2, 5),
                1 => random.Next(-40, 70),
                2 => ((1L << Widths[random.Next(Widths.Length)]) * (random.Next(3) == 0 ? -1 : 1)) + random.Next(-1, 2),
                _ => random.NextInt64(long.MinValue, long.MaxValue) >> (random.Next(2) * random.Next(64)),
            };

    private double Real() =>
        (tame ? 0 : random.Next(4)) switch
        {
            0 => (random.NextDouble() * 4) - 1.5,
            1 => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-40, 70)),
            _ => Reals[random.Next(Reals.Length)],
        };

    private Array Elements(Type element, int rank, int depth)
    {
        int[] lengths =
        [
            .. Enumerable
                .Range(0, rank)
                .Select(_ =>
                    rank > 1 || element.IsArray ? (tame ? 9 : random.Next(6))
                    : tame ? TameLength
                    : random.Next(40)
                ),
        ];
        var array = Array.CreateInstance(element, lengths);
        for (int i = 0; i < array.Length; i++)
        {
            int rest = i;
            array.SetValue(
                Of(element, depth + 1),
                Array.ConvertAll(lengths, length => ((rest, _) = Math.DivRem(rest, length)).Item2)
            );
        }

        return array;
    }

    private object Vector(Type type)
    {
        Type lane = type.GenericTypeArguments[0];
        object vector = Activator.CreateInstance(type)!;
        Span<byte> bytes = Raw(vector);
        for (int at = 0; at < 16; at += Marshal.SizeOf(lane))
        {
            Raw(Number(lane)!).CopyTo(bytes[at..]);
        }

        return vector;

        static Span<byte> Raw(object box) =>
            MemoryMarshal.CreateSpan(
                ref Unsafe.As<StrongBox<byte>>(box).Value,
                RuntimeHelpers.SizeOf(box.GetType().TypeHandle)
            );
    }

    private object Fields(Type type, int depth)
    {
        object value = RuntimeHelpers.GetUninitializedObject(type);
        for (Type? owner = type; owner is not null; owner = owner.BaseType)
        {
            foreach (
                FieldInfo field in owner.GetFields(
                    BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
                )
            )
            {
                field.SetValue(value, Of(field.FieldType, Math.Max(depth, 0) + (type.IsValueType ? 0 : 1)));
            }
        }

        return value;
    }
}

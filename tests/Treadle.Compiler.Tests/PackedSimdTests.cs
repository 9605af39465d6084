using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Wasm;

namespace Treadle.Compiler.Tests;

/// <summary>The desktop cannot run PackedSimd, so it is held to WebAssembly's definitions, lane by lane. Loads, stores and single lanes are among the programs.</summary>
public class PackedSimdTests
{
    [Fact]
    public void Each_instruction_matches_its_definition()
    {
        var differential = new Differential(Toolchain.Shared) { Rounds = 24, BothSettings = false };
        foreach (
            MethodInfo method in typeof(PackedSimd).GetMethods(
                BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly
            )
        )
        {
            Type[] types = [.. method.GetParameters().Select(parameter => parameter.ParameterType), method.ReturnType];
            Type[] lanes = [.. types.Select(type => type.GenericTypeArguments.FirstOrDefault() ?? type)];
            if (
                !method.IsSpecialName
                && !method.Name.EndsWith("Scalar", StringComparison.Ordinal)
                && !types.Any(type => type.IsPointer)
                && !lanes.Contains(typeof(nint))
                && !lanes.Contains(typeof(nuint))
            )
            {
                MethodInfo definition = (
                    typeof(Definitions<,>)
                        .MakeGenericType(
                            lanes[0],
                            lanes[^1].IsPrimitive && lanes[^1] != typeof(bool) ? lanes[^1] : lanes[0]
                        )
                        .GetMethod(method.Name)
                )!;
                Assert.True(definition is not null, $"{method.Name} has no definition.");
                differential.Check(
                    $"{method.Name}({lanes[0].Name})",
                    definition,
                    [("framework", Toolchain.Shared.Find(method))],
                    Tolerance.Exact
                );
            }
        }

        Assert.True(differential.Methods > 250);
        differential.AssertNoFailures();
    }

    private static class Definitions<T, TResult>
        where T : unmanaged, INumber<T>
        where TResult : unmanaged, INumber<TResult>
    {
        private static int Count => Vector128<T>.Count;

        private static int Width => 8 * Unsafe.SizeOf<T>();

        public static Vector128<TResult> Splat(T x) => Each(_ => x);

        public static Vector128<TResult> Swizzle(Vector128<T> a, Vector128<T> at) =>
            Each(i => Unsigned(at, i) < 16 ? a[(int)Unsigned(at, i)] : T.Zero);

        public static Vector128<TResult> Add(Vector128<T> a, Vector128<T> b) => Each(i => a[i] + b[i]);

        public static Vector128<TResult> Subtract(Vector128<T> a, Vector128<T> b) => Each(i => a[i] - b[i]);

        public static Vector128<TResult> Multiply(Vector128<T> a, Vector128<T> b) => Each(i => a[i] * b[i]);

        public static Vector128<TResult> Divide(Vector128<T> a, Vector128<T> b) => Each(i => a[i] / b[i]);

        public static Vector128<TResult> Negate(Vector128<T> a) => Each(i => -a[i]);

        public static Vector128<TResult> Abs(Vector128<T> a) => Each(i => T.IsNegative(a[i]) ? -a[i] : a[i]);

        public static Vector128<TResult> Min(Vector128<T> a, Vector128<T> b) => Each(i => T.Min(a[i], b[i]));

        public static Vector128<TResult> Max(Vector128<T> a, Vector128<T> b) => Each(i => T.Max(a[i], b[i]));

        public static Vector128<TResult> PseudoMin(Vector128<T> a, Vector128<T> b) =>
            Each(i => b[i] < a[i] ? b[i] : a[i]);

        public static Vector128<TResult> PseudoMax(Vector128<T> a, Vector128<T> b) =>
            Each(i => a[i] < b[i] ? b[i] : a[i]);

        public static Vector128<TResult> Sqrt(Vector128<T> a) => Each(i => Math.Sqrt(Real(a[i])));

        public static Vector128<TResult> Ceiling(Vector128<T> a) => Each(i => Math.Ceiling(Real(a[i])));

        public static Vector128<TResult> Floor(Vector128<T> a) => Each(i => Math.Floor(Real(a[i])));

        public static Vector128<TResult> Truncate(Vector128<T> a) => Each(i => Math.Truncate(Real(a[i])));

        public static Vector128<TResult> RoundToNearest(Vector128<T> a) => Each(i => Math.Round(Real(a[i])));

        public static Vector128<TResult> AddSaturate(Vector128<T> a, Vector128<T> b) =>
            Saturated(i => Wide(a[i]) + Wide(b[i]));

        public static Vector128<TResult> SubtractSaturate(Vector128<T> a, Vector128<T> b) =>
            Saturated(i => Wide(a[i]) - Wide(b[i]));

        public static Vector128<TResult> MultiplyRoundedSaturateQ15(Vector128<T> a, Vector128<T> b) =>
            Saturated(i => ((Wide(a[i]) * Wide(b[i])) + 0x4000) >> 15);

        public static Vector128<TResult> AverageRounded(Vector128<T> a, Vector128<T> b) =>
            Each(i => (Wide(a[i]) + Wide(b[i]) + 1) / 2);

        public static Vector128<TResult> Dot(Vector128<T> a, Vector128<T> b) =>
            Each(i => (Wide(a[2 * i]) * Wide(b[2 * i])) + (Wide(a[(2 * i) + 1]) * Wide(b[(2 * i) + 1])));

        public static Vector128<TResult> MultiplyWideningLower(Vector128<T> a, Vector128<T> b) =>
            Each(i => Wide(a[i]) * Wide(b[i]));

        public static Vector128<TResult> MultiplyWideningUpper(Vector128<T> a, Vector128<T> b) =>
            Each(i => Wide(a[Upper(i)]) * Wide(b[Upper(i)]));

        public static Vector128<TResult> AddPairwiseWidening(Vector128<T> a) =>
            Each(i => Wide(a[2 * i]) + Wide(a[(2 * i) + 1]));

        public static Vector128<TResult> PopCount(Vector128<T> a) => Each(i => ulong.PopCount(Unsigned(a, i)));

        public static Vector128<TResult> ShiftLeft(Vector128<T> a, int by) =>
            Each(i => Unsigned(a, i) << (by & (Width - 1)));

        public static Vector128<TResult> ShiftRightLogical(Vector128<T> a, int by) =>
            Each(i => Unsigned(a, i) >> (by & (Width - 1)));

        public static Vector128<TResult> ShiftRightArithmetic(Vector128<T> a, int by) =>
            Each(i => Signed(a, i) >> (by & (Width - 1)));

        public static Vector128<T> And(Vector128<T> a, Vector128<T> b) => a & b;

        public static Vector128<T> Or(Vector128<T> a, Vector128<T> b) => a | b;

        public static Vector128<T> Xor(Vector128<T> a, Vector128<T> b) => a ^ b;

        public static Vector128<T> Not(Vector128<T> a) => ~a;

        public static Vector128<T> AndNot(Vector128<T> a, Vector128<T> b) => a & ~b;

        public static Vector128<T> BitwiseSelect(Vector128<T> a, Vector128<T> b, Vector128<T> mask) =>
            (a & mask) | (b & ~mask);

        public static bool AnyTrue(Vector128<T> a) => Enumerable.Range(0, Count).Any(i => Unsigned(a, i) != 0);

        public static bool AllTrue(Vector128<T> a) => Enumerable.Range(0, Count).All(i => Unsigned(a, i) != 0);

        public static int Bitmask(Vector128<T> a) => Enumerable.Range(0, Count).Sum(i => Signed(a, i) < 0 ? 1 << i : 0);

        public static Vector128<T> CompareEqual(Vector128<T> a, Vector128<T> b) => Mask(i => a[i] == b[i]);

        public static Vector128<T> CompareNotEqual(Vector128<T> a, Vector128<T> b) => Mask(i => a[i] != b[i]);

        public static Vector128<T> CompareLessThan(Vector128<T> a, Vector128<T> b) => Mask(i => a[i] < b[i]);

        public static Vector128<T> CompareLessThanOrEqual(Vector128<T> a, Vector128<T> b) => Mask(i => a[i] <= b[i]);

        public static Vector128<T> CompareGreaterThan(Vector128<T> a, Vector128<T> b) => Mask(i => a[i] > b[i]);

        public static Vector128<T> CompareGreaterThanOrEqual(Vector128<T> a, Vector128<T> b) => Mask(i => a[i] >= b[i]);

        public static Vector128<TResult> ConvertToSingle(Vector128<T> a) => Each(i => i < Count ? a[i] : T.Zero);

        public static Vector128<TResult> ConvertToDoubleLower(Vector128<T> a) => Each(i => a[i]);

        public static Vector128<TResult> ConvertToInt32Saturate(Vector128<T> a) =>
            Saturated(i => i < Count ? a[i] : T.Zero);

        public static Vector128<TResult> ConvertToUInt32Saturate(Vector128<T> a) => ConvertToInt32Saturate(a);

        public static Vector128<TResult> ConvertNarrowingSaturateSigned(Vector128<T> a, Vector128<T> b) =>
            Saturated(i => i < Count ? a[i] : b[i - Count]);

        public static Vector128<TResult> ConvertNarrowingSaturateUnsigned(Vector128<T> a, Vector128<T> b) =>
            ConvertNarrowingSaturateSigned(a, b);

        public static Vector128<TResult> SignExtendWideningLower(Vector128<T> a) => Each(i => Signed(a, i));

        public static Vector128<TResult> SignExtendWideningUpper(Vector128<T> a) => Each(i => Signed(a, Upper(i)));

        public static Vector128<TResult> ZeroExtendWideningLower(Vector128<T> a) => Each(i => Unsigned(a, i));

        public static Vector128<TResult> ZeroExtendWideningUpper(Vector128<T> a) => Each(i => Unsigned(a, Upper(i)));

        private static int Upper(int i) => i + (Count / 2);

        private static double Real(T x) => double.CreateTruncating(x);

        private static Int128 Wide(T x) => Int128.CreateTruncating(x);

        private static ulong Unsigned(Vector128<T> a, int i) =>
            (ulong)(Unsafe.BitCast<Vector128<T>, UInt128>(a) >> (i * Width)) & (ulong.MaxValue >> (64 - Width));

        private static long Signed(Vector128<T> a, int i) => (long)Unsigned(a, i) << (64 - Width) >> (64 - Width);

        private static Vector128<T> Mask(Func<int, bool> holds) =>
            Vector128.Create(
                Enumerable.Range(0, Count).Select(i => holds(i) ? Vector128<T>.AllBitsSet[0] : T.Zero).ToArray()
            );

        private static Vector128<TResult> Each<TLane>(Func<int, TLane> lane)
            where TLane : INumber<TLane> =>
            Vector128.Create(
                Enumerable.Range(0, Vector128<TResult>.Count).Select(i => TResult.CreateTruncating(lane(i))).ToArray()
            );

        private static Vector128<TResult> Saturated<TLane>(Func<int, TLane> lane)
            where TLane : INumber<TLane> => Each(i => TResult.CreateSaturating(lane(i)));
    }
}

using System.Runtime.Intrinsics;

public static class GatherKernels
{
    public static void FromOneTwoAndThreeVectors(int a, int b, int c, int[] results)
    {
        if (results.Length < 4)
            return;
        Vector128<int> x = Vector128.Create(a, b, c, 1) * 3,
            y = x + Vector128.Create(17),
            z = x ^ y;
        Vector128<int> sum =
            Vector128.Create(x[0], y[0], x[1], y[1])
            + Vector128.Create(y[3], y[3], x[2], y[0]) * 5
            + Vector128.Create(z[3], z[2], z[1], z[0]) * 7
            + Vector128.Create(x[1], y[2], z[3], x[0]) * 11
            + Vector128.Create(x.AsInt64()[1], y.AsInt64()[0]).AsInt32() * 13
            + x.WithElement(2, y[1]) * 19;
        sum.CopyTo(results);
    }

    public static int Narrowed(int a, int b)
    {
        Vector128<short> x = (Vector128.Create(a, b, ~a, ~b) * 7919).AsInt16(),
            y = x + x;
        return Vector128.Sum(
                Vector128.Create(x[7], y[0], x[1], y[6], x[3], x[3], y[2], x[0]).AsInt32()
                    * Vector128.Create(1, 3, 5, 7)
            ) + Vector128.Sum(Vector128.Create((int)x[0], y[1], x[2], y[3]));
    }
}

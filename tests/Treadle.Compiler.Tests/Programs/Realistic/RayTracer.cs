public static class RayTracerKernels
{
    static readonly Sphere[] Scene =
    [
        new(new(0, -1000.5f, -1), 1000, new(Finish.Matte, new(0.8f, 0.8f, 0))),
        new(new(0, 0, -1.2f), 0.5f, new(Finish.Matte, new(0.1f, 0.2f, 0.5f))),
        new(new(-1, 0, -1), 0.5f, new(Finish.Glass, Vector3.One, 1.5f)),
        new(new(1, 0, -1), 0.5f, new(Finish.Metal, new(0.8f, 0.6f, 0.2f))),
    ];

    public static void RenderRoughly(Span<Vector3> pixels, int n)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        var random = new Pcg((ulong)n);
        for (int i = 0; i < pixels.Length; i++)
        {
            var (y, x) = Math.DivRem(i, n);
            var ray = new Ray(
                Vector3.Zero,
                Vector3.Normalize(new((x + random.NextFloat()) / n * 3 - 1.5f, 0.5f - y * 0.2f, -1))
            );
            Vector3 colour =
                Vector3.Clamp(Vector3.SquareRoot(Trace(ray, 6, ref random)), Vector3.Zero, Vector3.One) * 255;
            pixels[i] = colour;
        }
    }

    static Vector3 Trace(in Ray ray, int depth, ref Pcg random)
    {
        if (depth == 0)
            return default;
        Hit? nearest = null;
        foreach (var sphere in Scene)
            if (sphere.Intersect(ray) is { } hit && (nearest is null || hit.Distance < nearest.Value.Distance))
                nearest = hit;
        if (nearest is not var (_, point, normal, material))
            return Vector3.Lerp(Vector3.One, new(0.5f, 0.7f, 1), 0.5f * (ray.Direction.Y + 1));

        Vector3 direction = material.Finish switch
        {
            Finish.Matte => normal + random.NextDirection(),
            Finish.Metal => Vector3.Reflect(ray.Direction, normal),
            Finish.Glass => Refract(ray.Direction, normal, 1 / material.Index),
            _ => throw new NotSupportedException("Unknown finish."),
        };
        return material.Colour * Trace(new Ray(point, Vector3.Normalize(direction)), depth - 1, ref random);
    }

    static Vector3 Refract(Vector3 v, Vector3 normal, float ratio)
    {
        Vector3 across = ratio * (v + MathF.Min(Vector3.Dot(-v, normal), 1) * normal);
        return across - MathF.Sqrt(MathF.Abs(1 - across.LengthSquared())) * normal;
    }

    enum Finish
    {
        Matte,
        Metal,
        Glass,
    }

    readonly record struct Material(Finish Finish, Vector3 Colour, float Index = 1);

    readonly record struct Ray(Vector3 Origin, Vector3 Direction);

    readonly record struct Hit(float Distance, Vector3 Point, Vector3 Normal, Material Material);

    record Sphere(Vector3 Centre, float Radius, Material Material)
    {
        public Hit? Intersect(Ray ray)
        {
            Vector3 offset = Centre - ray.Origin;
            float along = Vector3.Dot(ray.Direction, offset),
                square = along * along - offset.LengthSquared() + Radius * Radius;
            if (square < 0 || along - MathF.Sqrt(square) is not (> 0.001f and var t))
                return null;
            Vector3 point = ray.Origin + t * ray.Direction;
            return new Hit(t, point, (point - Centre) / Radius, Material);
        }
    }

    struct Pcg(ulong state)
    {
        public float NextFloat()
        {
            state = state * 6364136223846793005 + 1442695040888963407;
            return BitOperations.RotateRight((uint)((state >> 18 ^ state) >> 27), (int)(state >> 59)) / 4294967296f;
        }

        public Vector3 NextDirection() =>
            Vector3.Normalize(new Vector3(NextFloat(), NextFloat(), NextFloat()) - new Vector3(0.5f));
    }
}

using Treadle;

namespace BenchApp.Programs;

internal readonly record struct Vec(float X, float Y, float Z)
{
    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec operator -(Vec a, Vec b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec operator *(Vec a, float scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

    public float Dot(Vec other) => X * other.X + Y * other.Y + Z * other.Z;
}

internal record struct Body(Vec Position, Vec Velocity, float Mass);

internal static class NBody
{
    private const float TimeStep = 0.001f,
        Softening = 0.01f;

    [Kernel]
    public static void Advance(Span<Body> bodies, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            for (int i = 0; i < bodies.Length; i++)
            {
                Vec pull = default;
                for (int j = 0; j < bodies.Length; j++)
                {
                    Vec offset = bodies[j].Position - bodies[i].Position;
                    float squared = offset.Dot(offset) + Softening;
                    pull += offset * (bodies[j].Mass / (squared * MathF.Sqrt(squared)));
                }

                bodies[i].Velocity += pull * TimeStep;
            }

            foreach (ref Body body in bodies)
            {
                body.Position += body.Velocity * TimeStep;
            }
        }
    }
}

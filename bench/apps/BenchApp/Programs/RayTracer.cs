using System.Numerics;
using Treadle;

namespace BenchApp.Programs;

internal readonly record struct Sphere(Vector3 Centre, float Radius, Vector3 Colour);

internal static class RayTracer
{
    [Kernel]
    public static void Render(Sphere[] scene, Span<Vector3> image, int size)
    {
        for (int y = 0; y < size; y++)
        {
            for (int x = 0; x < size; x++)
            {
                var direction = Vector3.Normalize(new((float)x / size - 0.5f, (float)y / size - 0.5f, 1));
                image[y * size + x] = Trace(scene, Vector3.Zero, direction, 3);
            }
        }
    }

    private static Vector3 Trace(Sphere[] scene, Vector3 origin, Vector3 direction, int bounces)
    {
        (int index, float distance) = Nearest(scene, origin, direction);
        if (index < 0)
        {
            return new(0.2f, 0.3f, 0.5f);
        }

        Vector3 point = origin + direction * distance,
            normal = Vector3.Normalize(point - scene[index].Centre),
            sun = new(0, 0.8f, -0.6f);
        float light = Vector3.Dot(normal, sun);
        Vector3 colour =
            scene[index].Colour * (light > 0 && Nearest(scene, point, sun).Index < 0 ? light + 0.1f : 0.1f);
        return bounces == 0
            ? colour
            : colour
                + Trace(scene, point, direction - normal * (2 * Vector3.Dot(direction, normal)), bounces - 1) * 0.5f;
    }

    private static (int Index, float Distance) Nearest(Sphere[] scene, Vector3 origin, Vector3 direction)
    {
        (int Index, float Distance) nearest = (-1, float.MaxValue);
        for (int i = 0; i < scene.Length; i++)
        {
            Vector3 offset = scene[i].Centre - origin;
            float along = Vector3.Dot(offset, direction),
                square = along * along - offset.LengthSquared() + scene[i].Radius * scene[i].Radius;
            if (square > 0)
            {
                float distance = along - MathF.Sqrt(square);
                if (distance > 0.001f && distance < nearest.Distance)
                {
                    nearest = (i, distance);
                }
            }
        }

        return nearest;
    }
}

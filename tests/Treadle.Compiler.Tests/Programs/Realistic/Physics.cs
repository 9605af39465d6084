public class WorldKernels
{
    static readonly Plane Floor = new(Vector3.UnitY, 1);
    RigidBody[] bodies;

    public Vector3 Gravity { get; init; }

    public int Contacts { get; private set; }

    public Matrix4x4 StepRoughly(float dt)
    {
        foreach (RigidBody body in bodies)
        {
            body.Velocity += Gravity * dt;
            body.Position += body.Velocity * dt;
            body.Orientation = Quaternion.Normalize(
                body.Orientation
                    * Quaternion.CreateFromYawPitchRoll(body.Spin.Y * dt, body.Spin.X * dt, body.Spin.Z * dt)
            );
            if (Plane.DotCoordinate(Floor, body.Position) < body.Radius)
                body.Velocity = Vector3.Reflect(body.Velocity, Floor.Normal) * 0.8f;
        }

        Span<float> keys = stackalloc float[bodies.Length];
        Span<int> order = stackalloc int[bodies.Length];
        for (int i = 0; i < bodies.Length; i++)
            (keys[i], order[i]) = (bodies[i].Position.X, i);
        keys.Sort(order);
        for (int i = 0; i < order.Length; i++)
        for (int j = i + 1; j < order.Length && keys[j] - keys[i] < 0.5f; j++)
            if (bodies[order[i]].Collide(bodies[order[j]]))
                Contacts++;

        Matrix4x4.Invert(
            Matrix4x4.CreateFromQuaternion(bodies[0].Orientation) * Matrix4x4.CreateTranslation(bodies[0].Position),
            out var view
        );
        return view * Matrix4x4.CreatePerspectiveFieldOfView(float.DegreesToRadians(60), 16f / 9, 0.1f, 100);
    }
}

public class RigidBody
{
    public Vector3 Position { get; set; }
    public Vector3 Velocity { get; set; }
    public Vector3 Spin { get; set; }
    public Quaternion Orientation { get; set; }
    public float Radius => 0.4f;

    public bool Collide(RigidBody other)
    {
        if (Vector3.Distance(Position, other.Position) >= Radius + other.Radius)
            return false;
        Vector3 normal = Vector3.Normalize(other.Position - Position),
            impulse = normal * Vector3.Dot(Velocity - other.Velocity, normal);
        Velocity -= impulse;
        other.Velocity += impulse;
        Spin += Vector3.Cross(normal, Velocity);
        return true;
    }
}

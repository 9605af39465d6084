public class ObjectKernels : Counter
{
    static int shared;
    static Vector2 drift;
    volatile int flag;
    Settings settings;
    Node head;
    Vector3 position;

    public float Gain { get; set; }

    public float Properties(int n) => (Gain *= settings.Scale) + settings.Offsets[n] + Next();

    public void StructField(float by)
    {
        position.Y += by;
        position = -position;
        drift.X++;
    }

    public int Volatile(int n)
    {
        flag = n;
        return flag + 1;
    }

    public static float Sealed(Circle circle) => circle.Area() + circle.Sides;

    public static bool Identity(Node a, Node b) => a == b || ReferenceEquals(a.Next, null) || a.Next is { Value: > 3 };

    public static int ArrayOfObjects(Node[] nodes)
    {
        int sum = 0;
        foreach (Node node in nodes)
            sum += (node?.Value += 2) ?? -1;
        return sum;
    }

    public int LinkedList()
    {
        int sum = 0;
        for (Node at = head; at != null; at = at.Next)
            sum += at.Value *= 2;
        return sum;
    }

    public int FieldChangesInALoop(int n)
    {
        ref int alias = ref count;
        int sum = 0;
        for (int i = 0; i < n; i++)
        {
            sum += count;
            alias += i;
        }
        return sum;
    }

    public static (int, long, int, double, byte) Atomics(int[] a, ref long wide, ref double real, ref byte small, int n)
    {
        Interlocked.Increment(ref shared);
        Interlocked.Or(ref a[1], n);
        Interlocked.And(ref a[2], n);
        Interlocked.MemoryBarrier();
        System.Threading.Volatile.Write(ref a[3], System.Threading.Volatile.Read(ref a[4]));
        Interlocked.CompareExchange(ref a[5], 99, n);
        return (
            Interlocked.Add(ref a[0], n),
            Interlocked.Decrement(ref wide) + Interlocked.Read(ref wide),
            Interlocked.Exchange(ref shared, n),
            Interlocked.CompareExchange(ref real, 2.5, real),
            Interlocked.Exchange(ref small, (byte)n)
        );
    }
}

public class Counter
{
    protected int count;

    protected int Next() => ++count;
}

public sealed class Settings
{
    public float Scale;
    public float[] Offsets;
}

public class Node
{
    public int Value;
    public Node Next;
}

public abstract class Shape
{
    public abstract float Area();
    public virtual int Sides => 0;
}

public sealed class Circle : Shape
{
    float radius;

    public override float Area() => MathF.PI * radius * radius;
}

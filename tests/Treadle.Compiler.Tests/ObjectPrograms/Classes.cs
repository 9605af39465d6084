using System.Text;

public interface IShape
{
    double Area { get; }
    string Kind() => "shape";
    T Accept<T>(IVisitor<T> visitor);
}

public interface IVisitor<out T>
{
    T Visit(Circle circle);
    T Visit(Box box);
}

public abstract class Shape : IShape
{
    public abstract double Area { get; }
    public virtual int Corners => 0;
    public abstract T Accept<T>(IVisitor<T> visitor);

    public virtual Shape Grown() => this;
}

public sealed class Circle(int radius) : Shape
{
    public override double Area => 3 * radius * radius;

    public override T Accept<T>(IVisitor<T> visitor) => visitor.Visit(this);

    public override Circle Grown() => new(radius + 1);
}

public class Box(int width, long height) : Shape, IShape
{
    public override double Area => width * height;
    public override int Corners => 4;

    public override T Accept<T>(IVisitor<T> visitor) => visitor.Visit(this);

    string IShape.Kind() => "box";
}

public class Cube(int side) : Box(side, side)
{
    public override int Corners => base.Corners * 2;
    public new virtual double Area => -1;
}

public class Namer : IVisitor<string>, IVisitor<int>
{
    public string Visit(Circle circle) => "round";

    public string Visit(Box box) => "square";

    int IVisitor<int>.Visit(Circle circle) => 1;

    int IVisitor<int>.Visit(Box box) => 2;
}

public interface ICounter
{
    int Next();
    int Twice() => Next() + Next();
}

public struct Counter : ICounter
{
    public int Value;

    public int Next() => ++Value;
}

public struct Plain
{
    public int Number;
    public string Text;
    public double Real;
}

public record Person(string Name, int Age);

public record Student(string Name, int Age, Person Tutor) : Person(Name, Age);

public record struct Point(int X, int Y);

public enum Colour : byte
{
    Red,
    Green,
    Blue = 7,
}

public class Link<T>(T value, Link<T> next)
{
    public T Value = value;
    public Link<T> Next = next;

    public Link<T> Copy() => (Link<T>)MemberwiseClone();
}

public class Seeded
{
    public int Value = 5;
}

public static class Tables
{
    public static readonly int[] Squares;

    static Tables() => Squares = [.. Enumerable.Range(0, 30).Select(i => i * i)];
}

public static class PerType<T>
{
    public static readonly string Name = typeof(T).Name;
}

public static class ClassKernels
{
    static Shape Make(int n) =>
        (n % 3) switch
        {
            0 => new Circle(n),
            1 => new Box(n, 2),
            _ => new Cube(n),
        };

    public static int Linked(int n)
    {
        Link<int> head = null;
        for (int i = 0; i < n; i++)
            head = new(i, head);
        int sum = 0;
        for (; head != null; head = head.Next)
            sum = sum * 3 + head.Value;
        return sum;
    }

    public static int Virtual(int n) => (int)Make(n).Area + Make(n + 1).Corners + (int)Make(n).Grown().Area;

    public static string Interfaces(int n) =>
        ((IShape)Make(n)).Kind() + ((IShape)Make(n)).Area + (Make(n) as Cube)?.Area;

    public static string GenericVirtual(int n) =>
        Make(n).Accept<string>(new Namer()) + Make(n).Accept<int>(new Namer());

    public static string Variance(int n)
    {
        IVisitor<object> visitor = new Namer();
        Func<Circle, object> describe = (Func<Shape, string>)(shape => shape.Corners.ToString());
        IEnumerable<IShape> shapes = new List<Shape> { Make(n) };
        IReadOnlyList<object> array = new[] { "a", "b" };
        return $"{Make(n).Accept(visitor)} {describe(new(1))} {shapes.First().Area} {array[1]} {shapes is IEnumerable<Box>}";
    }

    public static string Patterns(int n)
    {
        object[] things =
        [
            n,
            "text",
            1.5,
            Make(n),
            null,
            new Point(n, 1),
            Colour.Blue,
            new[] { 1, 2 },
            (long?)n,
            (1, "a"),
        ];
        return string.Join(
            ",",
            things.Select(thing =>
                thing switch
                {
                    int and > 2 => "large",
                    int small => $"int {small}",
                    string { Length: var length } => $"string {length}",
                    Box { Corners: 8 } => "cube",
                    IShape shape => shape.Kind(),
                    Point(0, _) => "axis",
                    Enum value => value.ToString(),
                    int[] and [_, var last] => $"ends in {last}",
                    (int first, string second) => first + second,
                    null => "null",
                    _ => thing.GetType().Name,
                }
            )
        );
    }

    public static int Casts(int n) => ((Box)Make(n)).Corners;

    public static int Unboxes(int n) =>
        (int)(
            n switch
            {
                0 => (object)5L,
                1 => null,
                2 => DayOfWeek.Friday,
                3 => Colour.Red,
                _ => n,
            }
        );

    public static string Nullables(int n) =>
        $"{(int?)(n > 1 ? (object)n : null)}|{(object)(n > 2 ? n : (int?)null) is int}";

    public static int BoxesChange(int n)
    {
        var counter = new Counter { Value = n };
        ICounter boxed = counter;
        boxed.Next();
        return boxed.Twice() * 1000 + ((Counter)boxed).Value * 10 + counter.Value + Twice(counter);
        static int Twice<T>(T value)
            where T : ICounter => value.Twice() + value.Next();
    }

    public static string StructsInherit(int n)
    {
        var plain = new Plain
        {
            Number = n,
            Text = "a" + n,
            Real = double.NaN,
        };
        var same = plain with { Text = "a" + n };
        return $"{plain.Equals(same)} {plain.Equals(same with { Number = 2 })} {plain.Equals(null)} {plain.GetHashCode() == same.GetHashCode()} {plain}";
    }

    public static string Records(int n)
    {
        var tutor = new Person("Ada", 30 + n);
        Person student = new Student("Bo", n, tutor);
        var (name, age) = student with { Age = 9 };
        return $"{student} {student == new Student("Bo", 2, tutor with { })} {student.Equals(new Person("Bo", n))} {name}{age} {new Point(n, 2)}";
    }

    public static string Anonymous(int n) => $"{new { n, Text = "x" }} {new { n }.Equals(new { n = 2 })}";

    public static int Closures(int n)
    {
        var actions = new List<Func<int>>();
        int shared = 0;
        for (int i = 0; i < n; i++)
        {
            int own = i;
            actions.Add(() => own * ++shared);
        }

        return actions.Sum(action => action()) + shared;
    }

    public static string Delegates(int n)
    {
        var log = new StringBuilder();
        void First(int x) => log.Append('f').Append(x);
        Action<int> second = x => log.Append('s'),
            all = First;
        all += second;
        all += First;
        all += all;
        all(n);
        all -= (Action<int>)First + second;
        all(1);
        all -= second;
        Func<Shape> grow = Make(n).Grown;
        Func<int> next = new Counter { Value = n }.Next;
        Func<int> count = "abc".Count;
        return $"{log} {all.GetInvocationList().Length} {all == First} {(Action<int>)First == First} {grow().Area} {next()}{next()} {count()} {second - second is null}";
    }

    public static unsafe int FunctionPointers(int n)
    {
        delegate* <int, int> pick = n % 2 == 0 ? &Twice : &Math.Abs;
        return pick(-n);
        static int Twice(int x) => 2 * x;
    }

    public static string Iterators(int n)
    {
        var log = new StringBuilder();
        IEnumerable<int> Count()
        {
            try
            {
                for (int i = 0; i < n; i++)
                    yield return i;
            }
            finally
            {
                log.Append("end");
            }
        }

        IEnumerable<int> numbers = Count();
        foreach (int i in numbers)
        {
            log.Append(i);
            if (i == 4)
                break;
        }

        return log.Append(numbers.Count()).ToString();
    }

    public static int Covariance(int n)
    {
        Shape[] shapes = n > 3 ? new Shape[2] : new Box[2];
        shapes[0] = Make(n);
        Span<Shape> span = n == 2 ? shapes : new Shape[1];
        return shapes[0].Corners + span.Length;
    }

    public static string Arrays(int n)
    {
        var grid = new string[3, n + 1];
        grid[2, n] = "x";
        var copy = (string[,])grid.Clone();
        object[] objects = new object[3];
        Array.Copy(new[] { "a", "b" }, 0, objects, 1, 2);
        Array numbers = new[] { 3, n, 1 };
        numbers.SetValue(8, 2);
        var jagged = new[] { new[] { n }, [1, 2] };
        Array.Reverse(jagged);
        return $"{copy[2, n]} {copy.GetLength(1)} {string.Concat(objects)} {string.Join("", numbers.Cast<int>())} {jagged[0][1..][0]} {numbers is uint[]} {numbers.Rank}";
    }

    public static string Statics(int n) => Tables.Squares[n] + PerType<Point>.Name + PerType<List<int>>.Name;

    public static string Types(int n) =>
        $"{Make(n).GetType().Name} {Make(n).GetType() == typeof(Box)} {typeof(Dictionary<string, int[,]>)} {new Link<Colour>(0, null)} {typeof(List<>).Name} "
        + $"{typeof(StringBuilder).FullName} {typeof(List<int>.Enumerator).Namespace} {new Dictionary<Type, int> { [typeof(Cube)] = 1 }.ContainsKey(Make(n).GetType())}";

    public static int Creates(int n) =>
        New<Seeded>().Value + New<Counter>().Value + new Link<int>(n, null).Copy().Value;

    static T New<T>()
        where T : new() => new();

    public static int Locks(int n)
    {
        object gate = new();
        lock (gate)
            lock (new Lock())
                return Interlocked.CompareExchange(ref gate, null, gate) is null ? 0 : n;
    }

    public static unsafe int Pinned(int n)
    {
        var holder = new Link<nint>(0, null);
        fixed (int* start = new[] { n, 2, 3 })
        {
            holder.Value = (nint)start;
            int[] other = [7, 7, 7];
            return *(int*)holder.Value + other[n & 1];
        }
    }

    public static int InteriorReferences(int n)
    {
        Span<int> tail = new int[] { 1, 2, n, 4 }.AsSpan(2);
        ref int field = ref new Seeded().Value;
        for (int i = 0; i < 5; i++)
            field += new int[] { i, i, i, i }[n & 3] + new Seeded().Value;
        return tail[0] * 1000 + field;
    }
}

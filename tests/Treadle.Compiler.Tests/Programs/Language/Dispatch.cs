public static class DispatchKernels
{
    public static int HiddenVirtual(Puppy puppy) => ((Animal)puppy).Legs() * 100 + puppy.Legs();

    public static int InterfaceOfTheBase(Puppy puppy) => Hear(puppy) * 100 + puppy.Sound();

    public static int ExplicitInTheBase(Kitten kitten) => Hear(kitten);

    public static int ListedAgain(Lion lion) => Hear(lion);

    public static int VariantInterface() =>
        Made<Bakery>()
        + (Is<Bakery, IMaker<object>>(default) ? 10 : 0)
        + (Is<Bakery, IMaker<int[]>>(default) ? 100 : 0);

    public static int TestsForNullable(int n) =>
        (Is<int, int?>(n) ? 1 : 0)
        + (typeof(int?).IsAssignableFrom(typeof(int)) ? 10 : 0)
        + (typeof(object).IsAssignableFrom(typeof(ISound)) ? 100 : 0);

    public static bool InheritedEquals(float a, float b, char c) => Same(a, b) ^ Same(c, 'A');

    public static double ConvertsABox(long a, float b, DayOfWeek day) =>
        ToDouble(a) + ToDouble(b) + Convert.ToByte(day) + Convert.ToInt32((object)b);

    static int Hear<T>(T source)
        where T : ISound => source.Sound();

    static int Made<T>()
        where T : IMaker<object> => T.Made();

    static bool Is<T, TOther>(T value) => value is TOther;

    static bool Same<T>(T a, T b)
    {
        ArgumentNullException.ThrowIfNull(a);
        return a.Equals(b);
    }

    static double ToDouble<T>(T value) => Convert.ToDouble(value);
}

public interface ISound
{
    int Sound();
}

public class Animal : ISound
{
    public int Sound() => 1;

    public virtual int Legs() => 2;
}

public class Dog : Animal
{
    public new virtual int Sound() => 3;

    public new virtual int Legs() => 4;
}

public sealed class Puppy : Dog
{
    public override int Sound() => 5;

    public override int Legs() => 6;
}

public class Cat : ISound
{
    int ISound.Sound() => 7;

    public virtual int Sound() => 8;
}

public sealed class Kitten : Cat
{
    public override int Sound() => 9;
}

public sealed class Lion : Cat, ISound
{
    public override int Sound() => 10;
}

public interface IMaker<out T>
{
    static virtual int Made() => 1;
}

public struct Bakery : IMaker<string>
{
    public static int Made() => 2;
}

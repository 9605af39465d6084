namespace Treadle.Compiler.Library;

/// <summary>
/// <c>ThreadLocal</c> on one thread. Its list of each thread's value starts with an empty slot, so the next is the only
/// one.
/// </summary>
internal static unsafe class ThreadValues
{
    private const string Local = "System.Threading.ThreadLocal`1";
    private const string Slot = Local + "/LinkedSlot";

    [Replaces(Local, "get_IsValueCreated")]
    public static bool HasValue<T>(object local)
    {
        ObjectDisposedException.ThrowIf(!IsInitialized<T>(local), local);
        return Next<T>(Head<T>(local)) is not null;
    }

    [Replaces(Local, "get_Value")]
    public static T Get<T>(object local)
    {
        if (!HasValue<T>(local))
        {
            HostCall.LeaveFirstUseToHost(local);
            T made = FactoryOf<T>(local) is { } factory ? factory() : default!;
            if (HasValue<T>(local))
            {
                Runtime.GiveUp("use a ThreadLocal in its own factory");
            }

            Set(local, made);
        }

        return ValueOf<T>(Next<T>(Head<T>(local))!);
    }

    [Replaces(Local, "set_Value")]
    public static void Set<T>(object local, T value)
    {
        if (!HasValue<T>(local))
        {
            if (FactoryOf<T>(local) is not null && Arrivals.OriginalOf(local) != null)
            {
                Runtime.GiveUp("set a ThreadLocal whose factory has not run");
            }

            HostCall.LeaveFirstUseToHost(local);
            Next<T>(Head<T>(local)) = NewSlot<T>(null);
        }

        ValueOf<T>(Next<T>(Head<T>(local))!) = value;
    }

    [Replaces(Local, "Dispose")]
    public static void Dispose<T>(object local)
    {
        if (Arrivals.OriginalOf(local) != null)
        {
            Runtime.GiveUp("dispose of a ThreadLocal that was made outside the call");
        }

        IsInitialized<T>(local) = false;
    }

    [Replaces(Local, ".ctor")]
    public static void Construct<T>(object local)
    {
        Head<T>(local) = NewSlot<T>(null);
        IsInitialized<T>(local) = true;
    }

    [Replaces(Local, ".ctor")]
    public static void Construct<T>(object local, Func<T> valueFactory)
    {
        ArgumentNullException.ThrowIfNull(valueFactory);
        Construct<T>(local);
        FactoryOf<T>(local) = valueFactory;
    }

    [Reaches(Local, "_valueFactory")]
    private static ref Func<T>? FactoryOf<T>(object local) => throw new NotSupportedException();

    [Reaches(Local, "_initialized")]
    private static ref bool IsInitialized<T>(object local) => throw new NotSupportedException();

    [Reaches(Local, "_linkedSlot")]
    private static ref object Head<T>(object local) => throw new NotSupportedException();

    [Reaches(Slot, ".ctor")]
    private static object NewSlot<T>(object? slots) => throw new NotSupportedException();

    [Reaches(Slot, "_next")]
    private static ref object? Next<T>(object slot) => throw new NotSupportedException();

    [Reaches(Slot, "_value")]
    [WrittenBack]
    private static ref T ValueOf<T>(object slot) => throw new NotSupportedException();
}

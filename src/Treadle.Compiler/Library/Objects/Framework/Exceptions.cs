using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Library;

/// <summary>A fault is an exception object, or a code for one that is made only if something asks for it.</summary>
internal static unsafe class Exceptions
{
    public static Exception Of(byte* fault) =>
        (uint)fault < TypeInfo.IdLimit ? Create((FaultCode)(int)fault) : Runtime.At<Exception>(fault);

    // A kernel records no stack, so there is none to keep.
    [Replaces("System.Runtime.ExceptionServices.ExceptionDispatchInfo", ".ctor")]
    public static void Capture(object info, Exception exception) => CapturedIn(info) = exception;

    [Replaces("System.Exception", "RestoreDispatchState")]
    public static void Restore(Exception exception, void* state) { }

    [Replaces("System.Exception", "get_StackTrace")]
    [Replaces("System.Exception", "get_Source")]
    public static string? StackTrace(Exception exception)
    {
        if (!Runtime.Has(Feature.StandsAlone))
        {
            Runtime.GiveUp("read the stack trace of an exception");
        }

        return null;
    }

    [Reaches("System.Runtime.ExceptionServices.ExceptionDispatchInfo", "_exception")]
    private static ref Exception CapturedIn(object info) => throw new NotSupportedException();

    [SuppressMessage(
        "Usage",
        "CA2201",
        Justification = "These are what the runtime would have thrown for the same code."
    )]
    [SuppressMessage("Usage", "CA2208", Justification = "The check does not know which parameter it was.")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Exception Create(FaultCode code) =>
        code switch
        {
            FaultCode.IndexOutOfRange => new IndexOutOfRangeException(),
            FaultCode.DivideByZero => new DivideByZeroException(),
            FaultCode.Overflow => new OverflowException(),
            FaultCode.NullReference => new NullReferenceException(),
            FaultCode.OutOfMemory => new OutOfMemoryException(),
            FaultCode.Argument => new ArgumentException(),
            FaultCode.ArgumentOutOfRange => new ArgumentOutOfRangeException(),
            FaultCode.InvalidOperation => new InvalidOperationException(),
            FaultCode.InvalidCast => new InvalidCastException(),
            FaultCode.ArrayTypeMismatch => new ArrayTypeMismatchException(),
            _ => Thrown(code),
        };

    private static Exception Thrown(FaultCode code)
    {
        try
        {
            Runtime.ThrowCoded((int)code);
        }
        catch (Exception exception)
        {
            return exception;
        }

        return null!;
    }
}

/// <summary>The messages of the framework's exceptions.</summary>
internal static unsafe class Messages
{
    /// <summary>A published app has only their keys, unless it asks for the words.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string Choose(string key, string words) => Runtime.Module->UsesResourceKeys != 0 ? key : words;

    public static string? TextOf<T>(T value) => value?.ToString();

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string? TextOfObject(object? value)
    {
        if (value is not (null or string or int or Type))
        {
            Runtime.GiveUp("quote this value in a message of the framework");
        }

        return value is int number ? number.ToString(null as IFormatProvider)
            : value is Type type ? TypeNames.Describe(type)
            : (string?)value;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string Format(string format, int count, string? first, string? second, string? third)
    {
        string result = "";
        if (Runtime.Module->UsesResourceKeys != 0)
        {
            for (int i = 0; i < count; i++)
            {
                result = result + ", " + Argument(i);
            }

            return format + result;
        }

        int start = 0;
        for (int i = 0; i + 2 < format.Length; i++)
        {
            if (format[i] == '{' && char.IsAsciiDigit(format[i + 1]))
            {
                if (format[i + 2] != '}')
                {
                    Runtime.GiveUp("format a value in a message of the framework");
                }

                result = result + format[start..i] + Argument(format[i + 1] - '0');
                start = i + 3;
            }
        }

        return result + format[start..];

        string? Argument(int index) =>
            index == 0 ? first
            : index == 1 ? second
            : third;
    }

    // These pass the key on as an object, which would bring in the ToString of every class.
    [Replaces("System.ThrowHelper", "ThrowKeyNotFoundException")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void ThrowKeyNotFound<T>(T key) =>
        throw new KeyNotFoundException(Format(KeyNotFound(), 1, TextOf(key), null, null));

    [Replaces("System.ThrowHelper", "ThrowAddingDuplicateWithKeyArgumentException")]
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void ThrowDuplicateKey<T>(T key) =>
        throw new ArgumentException(Format(DuplicateKey(), 1, TextOf(key), null, null));

    [Reaches("System.SR", "get_Arg_KeyNotFoundWithKey")]
    private static string KeyNotFound() => throw new NotSupportedException();

    [Reaches("System.SR", "get_Argument_AddingDuplicateWithKey")]
    private static string DuplicateKey() => throw new NotSupportedException();
}

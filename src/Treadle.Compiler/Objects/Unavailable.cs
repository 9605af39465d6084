using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// The parts of the framework that stand on the runtime or on the app's settings. A kernel's own copy of their state
/// would give wrong answers, so what is not substituted is refused before it is read.
/// </summary>
internal static class Unavailable
{
    private const string Tasks = "System.Threading.Tasks.";
    private const string Reflection = "use reflection";
    private const string Cultures = "use a culture for more than numbers and plain text";
    private const string Runtime = "ask the .NET runtime";

    private static readonly (string Prefix, string Action)[] Parts =
    [
        ("System.Reflection.", Reflection),
        ("System.RuntimeType", Reflection),
        ("System.Activator", Reflection),
        ("System.Attribute", Reflection),
        ("System.Resources.", Reflection),
        ("System.Runtime.Serialization.", Reflection),
        ("System.Runtime.Loader.", Reflection),
        ("System.Diagnostics.StackTrace", Reflection),
        ("System.Globalization.CultureInfo", Cultures),
        ("System.Globalization.CultureData", Cultures),
        ("System.Globalization.DateTimeFormatInfo", Cultures),
        ("System.Globalization.RegionInfo", Cultures),
        ("System.Globalization.Calendar", Cultures),
        ("System.TimeZoneInfo", "use a time zone"),
        (Tasks, "start a task, wait for one or let one fail"),
        ("System.Threading.Thread", "use a thread"),
        ("System.Threading.ExecutionContext", "use a thread"),
        ("System.Threading.SynchronizationContext", "use a thread"),
        ("System.Threading.Timer", "use a timer"),
        ("System.IO.File", "use a file"),
        ("System.IO.Directory", "use a file"),
        ("System.Diagnostics.Tracing.", Runtime),
        ("System.Diagnostics.DebugProvider", Runtime),
        ("System.AppContext", Runtime),
        ("System.AppDomain", Runtime),
        ("System.Text.EncodingProvider", Runtime),
    ];

    // These would be refused deeper down too, but only once the call has got there.
    private static readonly string[] Lookups =
    [
        "GetConstructor",
        "GetEvent",
        "GetField",
        "GetInterface",
        "GetMember",
        "GetMethod",
        "GetPropert",
        "InvokeMember",
        "MakeGenericType",
    ];

    // Members of those types whose own code holds in a kernel. Of tasks, that is what one needs that is born completed.
    private static readonly Dictionary<string, string[]> Exempt = new()
    {
        ["System.Reflection.MemberInfo"] = ["op_Equality", "op_Inequality"],
        ["System.RuntimeType"] =
        [
            "op_Equality",
            "op_Inequality",
            "Equals",
            "get_UnderlyingSystemType",
            "GetEnumUnderlyingType",
            "GetEnumName",
            "GetEnumNames",
            "ThrowMustBeEnum",
        ],
        ["System.RuntimeTypeHandle"] = ["get_Value", "Equals", "GetHashCode", "ToIntPtr"],
        ["System.Globalization.CultureInfo"] = ["GetFormat", "ToString"],
        ["System.Threading.Thread"] = ["VolatileRead", "VolatileWrite", "MemoryBarrier"],
        ["System.Threading.ThreadLocal`1/LinkedSlot"] = [".ctor"],
        [Tasks + "Task"] =
        [
            ".ctor",
            "FromResult",
            "GetAwaiter",
            "ConfigureAwait",
            "get_CompletedTask",
            "s_cachedCompleted",
            "get_IsCompleted",
            "IsCompletedMethod",
            "get_IsCompletedSuccessfully",
            "get_IsFaulted",
            "get_IsCanceled",
            "get_IsWaitNotificationEnabledOrNotRanToCompletion",
        ],
        [Tasks + "Task`1"] =
        [
            ".ctor",
            "GetAwaiter",
            "ConfigureAwait",
            "get_Result",
            "get_ResultOnSuccess",
            "s_defaultResultTask",
        ],
        [Tasks + "TaskCache"] =
        [
            "CreateCacheableTask",
            "CreateInt32Tasks",
            "s_trueTask",
            "s_falseTask",
            "s_int32Tasks",
        ],
        [Tasks + "ValueTask"] =
        [
            ".ctor",
            "FromResult",
            "GetAwaiter",
            "ConfigureAwait",
            "get_CompletedTask",
            "get_IsCompleted",
            "get_IsCompletedSuccessfully",
            "ThrowIfCompletedUnsuccessfully",
        ],
        [Tasks + "ValueTask`1"] =
        [
            ".ctor",
            "GetAwaiter",
            "ConfigureAwait",
            "get_Result",
            "get_IsCompleted",
            "get_IsCompletedSuccessfully",
        ],
        [Tasks + "ParallelOptions"] =
        [
            "get_MaxDegreeOfParallelism",
            "set_MaxDegreeOfParallelism",
            "get_CancellationToken",
            "set_CancellationToken",
        ],
        [Tasks + "ParallelLoopResult"] = ["get_IsCompleted"],
    };

    public static void Check(ClrMethod method) => Check(method.Owner, method.Name);

    public static void Check(ClrField field) => Check(field.Owner, field.Definition.Name);

    private static void Check(ClrType owner, string member)
    {
        if (
            !owner.IsFramework
            || owner.IsEnum
            || owner.IsException
            || Exempt.GetValueOrDefault(owner.FullName, []).Contains(member)
        )
        {
            return;
        }

        if (
            owner.FullName == "System.Type"
            && Array.Exists(Lookups, start => member.StartsWith(start, StringComparison.Ordinal))
        )
        {
            throw Refusals.Unavailable(Reflection, $"Type.{member}");
        }

        foreach ((string prefix, string action) in Parts)
        {
            if (owner.FullName.StartsWith(prefix, StringComparison.Ordinal))
            {
                throw Refusals.Unavailable(action, $"{owner}.{member.Replace("get_", "", StringComparison.Ordinal)}");
            }
        }
    }
}

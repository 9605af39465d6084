using Treadle.Compiler.Diagnostics;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Objects;

/// <summary>
/// The parts of the framework that stand on the runtime or on the app's settings. A kernel's own copy of their state
/// would give wrong answers, so what is not substituted is refused before it is read.
/// </summary>
internal static class Unavailable
{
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
        ("System.Threading.Tasks.", "use a task"),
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

    // Members of those types whose own code holds in a kernel.
    private static readonly HashSet<(string Type, string Member)> Exempt =
    [
        ("System.Reflection.MemberInfo", "op_Equality"),
        ("System.Reflection.MemberInfo", "op_Inequality"),
        ("System.RuntimeType", "op_Equality"),
        ("System.RuntimeType", "op_Inequality"),
        ("System.RuntimeType", "Equals"),
        ("System.RuntimeType", "get_UnderlyingSystemType"),
        ("System.RuntimeType", "GetEnumUnderlyingType"),
        ("System.RuntimeType", "GetEnumName"),
        ("System.RuntimeType", "GetEnumNames"),
        ("System.RuntimeType", "ThrowMustBeEnum"),
        ("System.Threading.Tasks.Task", "get_IsCompleted"),
        ("System.Threading.Tasks.Task", "IsCompletedMethod"),
        ("System.Globalization.CultureInfo", "GetFormat"),
        ("System.Globalization.CultureInfo", "ToString"),
    ];

    public static void Check(ClrMethod method) => Check(method.Owner, method.Name);

    public static void Check(ClrField field) => Check(field.Owner, field.Definition.Name);

    private static void Check(ClrType owner, string member)
    {
        if (!owner.IsFramework || owner.IsEnum || owner.IsException || Exempt.Contains((owner.FullName, member)))
        {
            return;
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

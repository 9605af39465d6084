// The results that the browser's are held against owe nothing to Treadle.
namespace Treadle
{
    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class KernelAttribute : Attribute;
}

namespace Treadle.CompilerServices
{
    internal static class KernelModule
    {
        public static bool IsSupported => false;
    }
}

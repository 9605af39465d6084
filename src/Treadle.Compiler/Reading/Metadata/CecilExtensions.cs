using Mono.Cecil;

namespace Treadle.Compiler.Reading;

internal static class CecilExtensions
{
    public static CustomAttribute? Attribute(this ICustomAttributeProvider member, string fullName) =>
        member.HasCustomAttributes
            ? member.CustomAttributes.FirstOrDefault(attribute => attribute.AttributeType.FullName == fullName)
            : null;

    public static bool IsReferenceAssembly(this ModuleDefinition module) =>
        module.Assembly.Attribute("System.Runtime.CompilerServices.ReferenceAssemblyAttribute") is not null;
}

using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.Versioning;

namespace Treadle.Kernels;

/// <summary>
/// Matches a module's types with .NET's, by their names. The kernels' own C# stays in the app, so whatever they use has
/// survived trimming; what has not is simply not found.
/// </summary>
[SupportedOSPlatform("browser")]
internal sealed unsafe class TypeNaming(ModuleHeader* header)
{
    public TypeInfo* this[int id] => (TypeInfo*)At(header->Types) + id;

    public byte* At(int offset) => (byte*)header + offset;

    public ReadOnlySpan<char> Text(int name) =>
        new(At(name + ObjectLayout.StringData), *(int*)At(name + ObjectLayout.StringLength));

    public string NameOf(int id) =>
        this[id]->Rank > 0 ? NameOf(this[id]->Element) + "[]" : Text(this[id]->Name).ToString();

    /// <returns>0 if the module does not know the type. No other type is loaded to find that out.</returns>
    public int Find(Type type)
    {
        int rank = type.IsArray ? type.GetArrayRank() : 0;
        if (rank == 1 && !type.IsSZArray)
        {
            return 0;
        }

        int element = rank > 0 ? Find(type.GetElementType()!) : 0;
        Type definition = type.IsConstructedGenericType ? type.GetGenericTypeDefinition() : type;
        string name = rank > 0 ? "" : definition.FullName!.Replace("\\", "", StringComparison.Ordinal);
        for (int id = 1; id < header->TypeCount; id++)
        {
            TypeInfo* info = this[id];
            if (
                info->Rank == rank
                && (rank > 0 ? info->Element == element : Text(info->Name).SequenceEqual(name) && HasRestOf(info, type))
            )
            {
                return id;
            }
        }

        return 0;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A type that is not found gives the call up.")]
    [UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "A type that is not found gives the call up.")]
    public Type? Load(int id)
    {
        TypeInfo* info = this[id];
        if (info->Rank > 0)
        {
            return info->Rank == 1
                ? Load(info->Element)?.MakeArrayType()
                : Load(info->Element)?.MakeArrayType(info->Rank);
        }

        try
        {
            string name = Text(info->Name).ToString().Replace(",", "\\,", StringComparison.Ordinal);
            Type? definition =
                info->Assembly == 0 ? null : Assembly.Load(Text(info->Assembly).ToString()).GetType(name);
            Type?[] arguments = Array.ConvertAll(ArgumentsOf(info).ToArray(), Load);
            return arguments.Length == 0 ? definition
                : Array.IndexOf(arguments, null) >= 0 ? null
                : definition?.MakeGenericType(arguments!);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private ReadOnlySpan<int> ArgumentsOf(TypeInfo* info) =>
        info->Arguments == 0 ? [] : new((int*)At(info->Arguments) + 1, *(int*)At(info->Arguments));

    private bool HasRestOf(TypeInfo* info, Type type)
    {
        ReadOnlySpan<int> ids = ArgumentsOf(info);
        Type[] arguments = type.GenericTypeArguments;
        bool matches = ids.Length == arguments.Length;
        for (int i = 0; matches && i < ids.Length; i++)
        {
            matches = Find(arguments[i]) == ids[i];
        }

        return matches
            && info->Assembly != 0
            && type.Assembly.FullName!.StartsWith($"{Text(info->Assembly)},", StringComparison.Ordinal);
    }
}

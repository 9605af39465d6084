using System.Runtime.InteropServices;
using Treadle.Compiler;
using Treadle.Compiler.Reading;

namespace Treadle.Build.Kernels;

/// <summary>Writes a kernel's bytes as they stand in its assembly: see <see cref="KernelImage"/>.</summary>
internal sealed class ImageWriter
{
    private readonly KernelEntry entry;
    private readonly CompiledKernel kernel;
    private readonly List<int> numbers = [.. new int[KernelImage.FieldSizes]];
    private readonly Dictionary<ClrType, int> shapes = [];

    // Shapes refer to each other in cycles, so a reference is filled in once its shape has been written.
    private readonly Queue<(int Place, ClrType Type)> unresolved = [];

    private ImageWriter(KernelEntry entry, CompiledKernel kernel) => (this.entry, this.kernel) = (entry, kernel);

    public static byte[] Write(KernelEntry entry, CompiledKernel kernel) => new ImageWriter(entry, kernel).Write();

    // The largest unit that no number in the data straddles or shares.
    private static int Grain(ClrType type, int depth = 0) =>
        depth > 8 ? 1
        : type.IsArray ? Grain(type.Element!, depth + 1)
        : type.Kind == TypeKind.Object ? 8
        : type.Kind == TypeKind.Struct
            ? type.InstanceFields.Select(field => Grain(field.Type, depth + 1)).Append(type.Layout.Alignment).Min()
        : type.Size;

    private byte[] Write()
    {
        numbers.AddRange(kernel.Bindings.Select(bound => bound.Field.Definition.IsStatic ? 0 : bound.Field.Type.Size));
        bool usesSharedArrays = kernel.Bindings.Any(bound => bound.Field.Owner.FullName == "Treadle.SharedArray`1");
        if (entry.IsParallel || usesSharedArrays)
        {
            WriteShapes();
        }

        numbers[KernelImage.Version] = KernelImage.CurrentVersion;
        numbers[KernelImage.ModuleOffset] = numbers.Count * sizeof(int);
        numbers[KernelImage.ModuleSize] = kernel.Module.Length;
        numbers[KernelImage.DataSize] = kernel.DataSize;
        numbers[KernelImage.BindingCount] = kernel.Bindings.Count;
        numbers[KernelImage.UsesAtomics] = kernel.UsesAtomics ? 1 : 0;
        numbers[KernelImage.UsesSharedArrays] = usesSharedArrays ? 1 : 0;
        return [.. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(numbers)), .. kernel.Module];
    }

    private void WriteShapes()
    {
        numbers[KernelImage.StaticsShape] = WriteFields(field => field.Definition.IsStatic);
        numbers[KernelImage.ArgumentsShape] = numbers.Count;
        numbers.AddRange([KernelImage.ObjectKind, entry.Method.Parameters.Length]);
        foreach ((int index, ClrType type) in entry.Method.Parameters.Index())
        {
            bool byRef = type.Kind == TypeKind.ByRef;
            WriteMember(index, byRef ? type.Element! : type, byRef ? MemberFlags.ByRef : MemberFlags.None);
        }

        while (unresolved.TryDequeue(out (int Place, ClrType Type) next))
        {
            numbers[next.Place] = shapes.TryGetValue(next.Type, out int shape)
                ? shape
                : shapes[next.Type] = WriteShape(next.Type);
        }
    }

    private int WriteShape(ClrType type)
    {
        int start = numbers.Count;
        if (type.IsArray)
        {
            numbers.AddRange([type.Rank, type.Element!.Size]);
            WriteReferences(type.Element);
        }
        else if (type.IsString)
        {
            numbers.Add(KernelImage.StringKind);
        }
        else
        {
            WriteFields(field => !field.Definition.IsStatic && Dispatch.IsAssignable(type, field.Owner));
        }

        return start;
    }

    private int WriteFields(Func<ClrField, bool> belongs)
    {
        int start = numbers.Count;
        var members = kernel.Bindings.Index().Where(member => belongs(member.Item.Field)).ToList();
        numbers.AddRange([KernelImage.ObjectKind, members.Count]);
        foreach ((int index, BoundField bound) in members)
        {
            MemberFlags flags =
                (bound.IsWritten ? MemberFlags.Written : 0) | (bound.IsContentWritten ? MemberFlags.ContentWritten : 0);
            flags |= (MemberFlags)(16 * int.Log2(Math.Min(bound.NarrowestWrite, Grain(bound.Field.Type))));
            if (
                bound.Field.Owner == entry.Method.Owner
                && entry.Delegates?.GetValueOrDefault(bound.Field.Type) is { } target
            )
            {
                // An extension method's target is its first argument; any other static method has none.
                WriteMember(
                    index,
                    target.Parameters is [{ Kind: TypeKind.Object } first, ..] ? first : bound.Field.Type,
                    MemberFlags.Delegate
                );
            }
            else
            {
                WriteMember(index, bound.Field.Type, flags);
            }
        }

        return start;
    }

    private void WriteMember(int index, ClrType type, MemberFlags flags)
    {
        numbers.AddRange([index, type.Size, (int)flags]);
        WriteReferences(type);
    }

    private void WriteReferences(ClrType holder)
    {
        numbers.Add(holder.Layout.Objects.Length);
        foreach ((int offset, ClrType type) in holder.Layout.Objects)
        {
            numbers.AddRange([offset, 0]);
            unresolved.Enqueue((numbers.Count - 1, type));
        }
    }
}

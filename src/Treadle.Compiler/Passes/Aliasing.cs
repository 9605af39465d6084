using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Passes;

/// <summary>Which writes can change what a load reads.</summary>
internal static class Aliasing
{
    public static bool MayClobber(Node writer, Node load)
    {
        if (!writer.WritesMemory)
        {
            return false;
        }

        if (writer.Op is Op.Call or Op.Atomic or Op.HostStore or Op.HostNative)
        {
            return true;
        }

        if (writer.Op == Op.Store && writer.Args[0] == load.Args[0])
        {
            return writer.Value < load.Value + load.Access.Scalar.Size()
                && load.Value < writer.Value + writer.Access.Scalar.Size();
        }

        return MayShareObject(writer, load);
    }

    public static bool MayShareObject(Node writer, Node load)
    {
        Node? written = Allocation(writer.Args[0]),
            read = Allocation(load.Args[0]);
        return read?.Data is not Blob { Holder: null } && (written is null || read is null || written == read);
    }

    /// <summary>The slot, constant or new array that an address certainly points into.</summary>
    public static Node? Allocation(Node address, int depth = 4) =>
        (address = address.Resolved).Op switch
        {
            Op.Slot or Op.Blob or Op.Sized => address,
            Op.Add when depth > 0 => Allocation(address.Args[0], depth - 1) ?? Allocation(address.Args[1], depth - 1),
            _ => null,
        };
}

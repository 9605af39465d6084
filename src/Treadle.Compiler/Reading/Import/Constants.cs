using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Mono.Cecil;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Reading;

/// <summary>The constant data of a compilation, each piece once.</summary>
internal sealed class Constants
{
    private readonly Dictionary<object, Blob> blobs = [];

    public Blob EmptyArray { get; } = new(new byte[ObjectLayout.ArrayData]);

    public Blob Of(FieldDefinition field) =>
        blobs.TryGetValue(field, out Blob? blob) ? blob : blobs[field] = new(field.InitialValue);

    public Operand Text(Values values, string text)
    {
        if (!blobs.TryGetValue(text, out Blob? blob))
        {
            byte[] bytes = [.. new byte[ObjectLayout.StringData], .. MemoryMarshal.AsBytes(text.AsSpan()), 0, 0];
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(ObjectLayout.StringLength), text.Length);
            blobs[text] = blob = new(bytes, text);
        }

        return new(values.Types.Framework("System.String"), values.B.Function.Leaf(Op.Blob, WasmType.I32, 0, blob));
    }
}

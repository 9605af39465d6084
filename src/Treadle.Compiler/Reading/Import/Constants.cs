using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Mono.Cecil;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Library;

namespace Treadle.Compiler.Reading;

/// <summary>The constant data of a compilation, each piece once.</summary>
internal sealed class Constants(bool hasObjects)
{
    private readonly Dictionary<object, Blob> blobs = [];

    public Blob EmptyArray { get; } = new(new byte[ObjectLayout.ArrayData]);

    public Blob Of(FieldDefinition field) =>
        blobs.TryGetValue(field, out Blob? blob) ? blob : blobs[field] = new(field.InitialValue);

    public Operand Text(Values values, string text) => new(values.Types.String, values.B.Address(Of(text)));

    public Blob Of(string text)
    {
        if (!blobs.TryGetValue(text, out Blob? blob))
        {
            byte[] bytes = [.. new byte[ObjectLayout.StringData], .. MemoryMarshal.AsBytes(text.AsSpan()), 0, 0];
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(ObjectLayout.StringLength), text.Length);
            BinaryPrimitives.WriteInt32LittleEndian(bytes, hasObjects ? TypeInfo.StringId : 0);
            blobs[text] = blob = new(bytes, text);
        }

        return blob;
    }
}

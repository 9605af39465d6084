using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>
/// Lays .NET values out in a kernel's memory as the browser's runtime would, and reads them back as lists of numbers.
/// A span is given as an array, and a reference as a <see cref="StrongBox{T}"/>.
/// </summary>
internal sealed class Heap(WasmHost host)
{
    private const int ObjectHeader = 8,
        Guard = 16;
    private const byte Unwritten = 0xA5;

    private readonly Dictionary<object, int> placed = new(ReferenceEqualityComparer.Instance);
    private readonly List<int> guards = [];
    private int next = WasmHost.HeapStart;

    /// <summary>Whether the bytes just past everything that was placed are as they were.</summary>
    public bool IsIntact => guards.TrueForAll(at => !host.Bytes.Slice(at, Guard).ContainsAnyExcept(Unwritten));

    public static int OffsetInClass(ClrField field) =>
        ObjectHeader + FieldsOf(field.Owner).TakeWhile(other => other != field).Sum(Room);

    public int Place(ClrType type, object? value)
    {
        int address = Allocate(type.Size);
        Write(type, value, address);
        return address;
    }

    public int Table(IReadOnlyList<int> numbers)
    {
        int address = Allocate(4 * numbers.Count);
        MemoryMarshal.AsBytes<int>([.. numbers]).CopyTo(host.Bytes[address..]);
        return address;
    }

    public int Allocate(int bytes)
    {
        int address = next;
        next = TypeLayout.Align(address + bytes + Guard, 16);
        host.Bytes[address..next].Fill(Unwritten);
        guards.Add(address + bytes);
        return address;
    }

    /// <summary>Every number in a value and in what it refers to.</summary>
    public void Read(ClrType type, int address, List<object> into, int depth = 0)
    {
        if (type.Kind == TypeKind.Primitive)
        {
            into.Add(Number(type, address));
        }
        else if (type.FullName == "System.Half")
        {
            into.Add(BitConverter.ToHalf(host.Bytes[address..]));
        }
        else if (IsSpan(type))
        {
            ReadAll(type.Arguments[0], Int(address), Int(address + 4), into, depth);
        }
        else if (Lanes.ElementOf(type) is { } lane)
        {
            ReadAll(lane, address, 16 / lane.Size, into, depth);
        }
        else if (type.Kind == TypeKind.Struct)
        {
            ClrField[] fields = [.. type.InstanceFields];
            Array.ForEach(fields, field =>
                ReadAll(
                    field.Type,
                    address + field.Offset,
                    fields.Length == 1 ? type.Size / field.Type.Size : 1,
                    into,
                    depth
                )
            );
        }
        else if (Int(address) is not 0 and int target && depth < 4)
        {
            ReadTarget(type, target, into, depth + 1);
        }
        else
        {
            into.Add("null");
        }
    }

    private static bool IsSpan(ClrType type) => type.FullName is "System.Span`1" or "System.ReadOnlySpan`1";

    private static int Room(ClrField field) => TypeLayout.Align(field.Type.Size, 8);

    private static IEnumerable<ClrField> FieldsOf(ClrType type) =>
        type.Base is { } parent ? FieldsOf(parent).Concat(type.InstanceFields) : [];

    private static object? ValueOf(ClrField field, object owner)
    {
        Type type = owner.GetType();
        while (type.Name != field.Owner.Definition!.Name)
        {
            type = type.BaseType!;
        }

        return type.GetField(
                    field.Definition.Name,
                    BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic
                )!
            .GetValue(owner);
    }

    private ref int Int(int address) => ref MemoryMarshal.AsRef<int>(host.Bytes[address..]);

    private object Number(ClrType type, int address)
    {
        ReadOnlySpan<byte> bytes = host.Bytes[address..];
        return type.Scalar switch
        {
            Scalar.F32 => BitConverter.ToSingle(bytes),
            Scalar.F64 => BitConverter.ToDouble(bytes),
            Scalar.I64 => BitConverter.ToInt64(bytes),
            Scalar.I32 => BitConverter.ToInt32(bytes),
            Scalar.I16 or Scalar.U16 => BitConverter.ToUInt16(bytes),
            _ => (object)bytes[0],
        };
    }

    private void ReadAll(ClrType element, int start, int count, List<object> into, int depth)
    {
        for (int i = 0; i < count; i++)
        {
            Read(element, start + (i * element.Size), into, depth);
        }
    }

    private void ReadTarget(ClrType type, int target, List<object> into, int depth)
    {
        if (type.Element is { } element)
        {
            ReadAll(
                element,
                target + (type.IsArray ? ObjectLayout.ArrayData : 0),
                type.IsArray ? Int(target + ObjectLayout.ArrayLength) : 1,
                into,
                depth
            );
            return;
        }

        foreach (ClrField field in type.IsString ? [] : FieldsOf(type))
        {
            Read(field.Type, target + OffsetInClass(field), into, depth);
        }
    }

    private void Write(ClrType type, object? value, int address)
    {
        if (type.FullName == "System.Nullable`1")
        {
            host.Bytes.Slice(address, type.Size).Clear();
            if (value is not null)
            {
                host.Bytes[address + type.Field("hasValue").Offset] = 1;
                Write(type.Arguments[0], value, address + type.Field("value").Offset);
            }
        }
        else if (IsSpan(type))
        {
            (Int(address), Int(address + 4)) = (
                Refer(type.Arguments[0].ArrayOf(), value!) + ObjectLayout.ArrayData,
                ((Array)value!).Length
            );
        }
        else if (!type.IsValueType)
        {
            Int(address) = value is null ? 0 : Refer(type, value);
        }
        else if (
            type.Kind == TypeKind.Primitive
            || Lanes.ElementOf(type) is not null
            || (
                type.Layout.Holds == Holds.Number
                && type.InstanceFields.Count() == 1
                && type.InstanceFields.First().Type.Size < type.Size
            )
        )
        {
            MemoryMarshal
                .CreateReadOnlySpan(ref Unsafe.As<StrongBox<byte>>(value)!.Value, type.Size)
                .CopyTo(host.Bytes[address..]);
        }
        else
        {
            type.InstanceFields.ToList()
                .ForEach(field => Write(field.Type, ValueOf(field, value!), address + field.Offset));
        }
    }

    private int Refer(ClrType type, object value)
    {
        if (placed.TryGetValue(value, out int address))
        {
            return address;
        }

        switch (value)
        {
            case IStrongBox box:
                return placed[value] = Place(type.Element!, box.Value);
            case string text:
                address = Allocate(ObjectLayout.StringData + (2 * text.Length) + 2);
                Int(address + ObjectLayout.StringLength) = text.Length;
                MemoryMarshal.AsBytes((text + '\0').AsSpan()).CopyTo(host.Bytes[(address + ObjectLayout.StringData)..]);
                return address;
            case Array array:
                placed[value] = address = Allocate(ObjectLayout.ArrayData + (array.Length * type.Element!.Size));
                Int(address + ObjectLayout.ArrayLength) = array.Length;
                Int(address + ObjectLayout.ArrayBounds) =
                    array.Rank == 1
                        ? 0
                        : Table([
                            .. Enumerable
                                .Range(0, array.Rank)
                                .SelectMany(i => (int[])[array.GetLength(i), array.GetLowerBound(i)]),
                        ]);
                foreach ((int i, object? item) in array.Cast<object?>().Index())
                {
                    Write(type.Element, item, address + ObjectLayout.ArrayData + (i * type.Element.Size));
                }

                return address;
            default:
                placed[value] = address = Allocate(ObjectHeader + FieldsOf(type).Sum(Room));
                FieldsOf(type)
                    .ToList()
                    .ForEach(field => Write(field.Type, ValueOf(field, value), address + OffsetInClass(field)));
                return address;
        }
    }
}

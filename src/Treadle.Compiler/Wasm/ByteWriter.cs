using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Treadle.Compiler.Ir;

namespace Treadle.Compiler.Wasm;

/// <summary>The encodings of WebAssembly's binary format.</summary>
internal sealed class ByteWriter
{
    private readonly List<byte> bytes = [];

    public int Length => bytes.Count;

    public ReadOnlySpan<byte> Span => CollectionsMarshal.AsSpan(bytes);

    public ByteWriter Bytes(params ReadOnlySpan<byte> more)
    {
        bytes.AddRange(more);
        return this;
    }

    public ByteWriter Unsigned(long value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            bytes.Add((byte)(value | 0x80));
        }

        return Bytes((byte)value);
    }

    public ByteWriter Signed(long value)
    {
        for (; value is < -0x40 or >= 0x40; value >>= 7)
        {
            bytes.Add((byte)(value | 0x80));
        }

        return Bytes((byte)(value & 0x7F));
    }

    public ByteWriter Fixed(UInt128 bits, int size)
    {
        Span<byte> all = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128LittleEndian(all, bits);
        return Bytes(all[..size]);
    }

    public ByteWriter Sized(ReadOnlySpan<byte> content) => Unsigned(content.Length).Bytes(content);

    public ByteWriter Name(string name) => Sized(Encoding.UTF8.GetBytes(name));

    public ByteWriter Type(WasmType type) => Bytes((byte)(0x80 - (int)type));

    public ByteWriter Op(Opcode opcode) => Bytes((byte)opcode);

    public ByteWriter Op(Opcode opcode, int index) => Op(opcode).Unsigned(index);

    public ByteWriter Op(Instruction instruction) =>
        instruction.Prefix == 0
            ? Bytes((byte)instruction.Opcode)
            : Bytes(instruction.Prefix).Unsigned(instruction.Opcode);

    public ByteWriter Op(string instruction) => Op(Instruction.Named(instruction));

    public ByteWriter Int(long value) => Op(Opcode.I32Const).Signed((int)value);

    public ByteWriter Get(Global global) => Op(Opcode.GlobalGet, (int)global);

    public ByteWriter Set(Global global) => Op(Opcode.GlobalSet, (int)global);

    public ByteWriter Const(WasmType type, UInt128 bits) =>
        type switch
        {
            WasmType.I32 => Int((long)bits),
            WasmType.I64 => Op(Opcode.I64Const).Signed((long)bits),
            WasmType.F32 => Op(Opcode.F32Const).Fixed(bits, 4),
            WasmType.F64 => Op(Opcode.F64Const).Fixed(bits, 8),
            _ => Op("v128.const").Fixed(bits, 16),
        };

    public ByteWriter List<T>(IReadOnlyCollection<T> items, Action<ByteWriter, T> write)
    {
        Unsigned(items.Count);
        foreach (T item in items)
        {
            write(this, item);
        }

        return this;
    }
}

/// <summary>The instructions for control and variables, which the IR has no names for.</summary>
internal enum Opcode : byte
{
    Unreachable = 0x00,
    Block = 0x02,
    Loop = 0x03,
    If = 0x04,
    End = 0x0B,
    Br = 0x0C,
    BrIf = 0x0D,
    BrTable = 0x0E,
    Return = 0x0F,
    Call = 0x10,
    Drop = 0x1A,
    Select = 0x1B,
    LocalGet = 0x20,
    LocalSet = 0x21,
    LocalTee = 0x22,
    GlobalGet = 0x23,
    GlobalSet = 0x24,
    NoResult = 0x40,
    I32Const = 0x41,
    I64Const = 0x42,
    F32Const = 0x43,
    F64Const = 0x44,
}

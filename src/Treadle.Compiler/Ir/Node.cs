namespace Treadle.Compiler.Ir;

/// <summary>An operation, and the value that it defines.</summary>
internal sealed class Node(Op op, WasmType type, Node[] args, long value = 0, object? data = null)
{
    public Op Op { get; set; } = op;

    public WasmType Type { get; } = type;

    public Node[] Args { get; set; } = args;

    public long Value { get; set; } = value;

    public object? Data { get; set; } = data;

    /// <summary>Null for a leaf.</summary>
    public Block? Block { get; set; }

    /// <summary>The node that stands for this one from now on. Users pick it up in <see cref="ResolveArgs"/>.</summary>
    public Node? Replacement { get; set; }

    /// <summary>Current only after <see cref="Function.CountUses"/>.</summary>
    public int Uses { get; set; }

    public bool IsLeaf => Op <= Op.Blob;

    public bool IsConst => Op == Op.Const;

    public bool IsComparison => Op is >= Op.Eq and <= Op.LeU;

    public bool HasEffect => Op >= Op.SetGlobal;

    /// <summary>Whether its value depends on its arguments alone.</summary>
    public bool IsPure => Op < Op.Phi || (Op == Op.Load && Access.IsInvariant);

    /// <summary>Whether it may also run where the program would not have reached it.</summary>
    public bool CanSpeculate =>
        IsPure
        && Op is not (Op.Result or Op.Fault)
        && (
            Op is not (Op.Div or Op.DivU or Op.Rem or Op.RemU)
            || Type.IsFloat()
            || Args[1] is { IsConst: true, Value: not (0 or -1) }
        );

    public bool WritesMemory =>
        Op is Op.Store or Op.Copy or Op.Fill or Op.Atomic or Op.HostStore or Op.HostNative
        || (Op == Op.Call && Call.Callee.WritesMemory);

    public Access Access => (Access)Data!;

    public Invocation Call => (Invocation)Data!;

    public Scalar Lane => (Scalar)Data!;

    /// <summary>The instruction's name, for <see cref="Op.Wasm"/> and <see cref="Op.Atomic"/>.</summary>
    public string? Name => (Data as Instruction)?.Name;

    public Node Resolved => Replacement is null ? this : Replacement = Replacement.Resolved;

    public bool Is(long constant) => IsConst && Value == constant;

    public void ResolveArgs()
    {
        for (int i = 0; i < Args.Length; i++)
        {
            Args[i] = Args[i].Resolved;
        }
    }
}

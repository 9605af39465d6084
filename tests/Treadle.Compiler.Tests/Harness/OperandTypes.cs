using Treadle.Compiler.Ir;
using static Treadle.Compiler.Ir.WasmType;

namespace Treadle.Compiler.Tests.Harness;

/// <summary>What each operation takes and gives.</summary>
internal static class OperandTypes
{
    public static bool AreRight(Function function, Node node)
    {
        WasmType[] given = Array.ConvertAll(node.Args, arg => arg.Resolved.Type);
        bool Takes(params IEnumerable<WasmType> wanted) => given.SequenceEqual(wanted);

        return node.Op switch
        {
            >= Op.Add and <= Op.Div => Takes(node.Type, node.Type),
            >= Op.DivU and <= Op.Rotl => node.Type.IsInteger() && Takes(node.Type, node.Type),
            >= Op.Eq and <= Op.LeU => node.Type == I32 && Takes(given[0], given[0]),
            Op.Select => Takes(node.Type, node.Type, I32),
            Op.Wasm => node.Type == ((Instruction)node.Data!).Result && !given.Contains(WasmType.Void),
            Op.Shuffle => Takes(V128, V128),
            Op.Splat => Takes(node.Lane.ToType()),
            Op.Extract => node.Type == node.Lane.ToType() && Takes(V128),
            Op.Replace => Takes(V128, node.Lane.ToType()),
            Op.Load => node.Type == node.Access.Scalar.ToType() && Takes(I32) && HoldsAsDeclared(node.Access),
            Op.Store => Takes(I32, node.Access.Scalar.ToType()) && HoldsAsDeclared(node.Access),
            Op.Copy or Op.Fill => Takes(I32, I32, I32),
            Op.Call => Takes(node.Call.Callee.Parameters),
            Op.Result => node.Type == (node.Value < 0 ? I32 : node.Args[0].Call.Callee.Results[(int)node.Value]),
            Op.Return => Takes(function.Results),
            Op.Check or Op.Branch or Op.Switch or Op.Throw or Op.Abort or Op.SetGlobal or Op.StackAlloc => Takes(I32),
            Op.Sized or Op.Keep or Op.HostScratch or Op.HostStore => Array.TrueForAll(given, type => type == I32),
            Op.Jump or Op.Vector or Op.Binding or Op.Symbol or Op.GetGlobal => Takes(),
            _ => !given.Contains(WasmType.Void),
        };
    }

    // The collector finds references by what their accesses say, and only whole words can be ones.
    private static bool HoldsAsDeclared(Access access) => access.Holds == Holds.Number || access.Scalar == Scalar.I32;
}

using System.Reflection;
using System.Runtime.CompilerServices;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>
/// Sends a delegate as the name of its method and, for a lambda, the captured variables that it uses.
/// </summary>
internal sealed class FunctionCodec : ValueCodec
{
    private static readonly Func<string, object> Resolve = Callee.Parse;

    private readonly Dictionary<MethodInfo, Callee> known = [];
    private Callee? last;

    public override void Write(PacketWriter writer, ref byte value)
    {
        Function function = Unsafe.As<byte, Function>(ref value);
        Delegate body = function.Body;
        if (!body.HasSingleTarget)
        {
            throw new WorkerCopyException(
                "A delegate that combines several methods cannot run in a worker. Pass one lambda that calls them all."
            );
        }

        Callee? callee = last;
        MethodInfo method = body.Method;
        if ((object?)callee?.Method != method || (object)callee.DelegateType != body.GetType())
        {
            lock (known)
            {
                if (!known.TryGetValue(method, out callee) || callee.DelegateType != body.GetType())
                {
                    known[method] = callee = new(method, body.GetType(), null);
                }
            }

            last = callee;
        }

        writer.WriteName(callee!.Name);
        writer.WriteInt((int)function.Shape);
        object? target = body.Target;
        callee.Target.Write(writer, ref Unsafe.As<object?, byte>(ref target));
    }

    public override void Read(PacketReader reader, ref byte value)
    {
        var callee = (Callee)reader.ReadName(Resolve);
        var shape = (Shape)reader.ReadInt();
        object? target = null;
        callee.Target.Read(reader, ref Unsafe.As<object?, byte>(ref target));
        Unsafe.As<byte, Function>(ref value) = new(callee.Bind(target), shape);
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using Treadle.Workers.Copying;

namespace Treadle.Workers.Calls;

/// <summary>Sends a delegate as the name of its method and, for a lambda, the captured variables that it uses.</summary>
internal sealed class FunctionCodec : ValueCodec
{
    private static readonly Dictionary<MethodInfo, Callee> Known = [];
    private static readonly Func<string, object> Resolve = Callee.Parse;

    private Callee? last;

    public override void Write(PacketWriter writer, ref byte value)
    {
        Function function = Unsafe.As<byte, Function>(ref value);
        Delegate body = function.Body;
        if (!body.HasSingleTarget)
        {
            throw new WorkerCopyException("A delegate that combines several methods cannot run in a worker. Pass one lambda that calls them all.");
        }

        Callee? callee = last;
        MethodInfo method = body.Method;
        if ((object?)callee?.Method != method || (object)callee.DelegateType != body.GetType())
        {
            lock (Known)
            {
                if (!Known.TryGetValue(method, out callee) || callee.DelegateType != body.GetType())
                {
                    Known[method] = callee = new(method, body.GetType());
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

    [UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "The other side has a delegate to the method.")]
    [UnconditionalSuppressMessage("Trimming", "IL2065", Justification = "The other side has a delegate to the method.")]
    private sealed class Callee
    {
        private static readonly int TargetOffset =
            OperatingSystem.IsBrowser() && Field.Find(typeof(Delegate), "_target") is { } field ? Field.OffsetOf(typeof(Delegate), field) : -1;

        public readonly MethodInfo Method;
        public readonly Type DelegateType;
        public readonly ValueCodec Target;

        private readonly bool isLambda;
        private Name? name;
        private Delegate? pattern;

        public Callee(MethodInfo method, Type delegateType)
        {
            if (method.DeclaringType is not { } owner || owner.Assembly.IsDynamic)
            {
                throw new WorkerCopyException("Code that was generated at run time, such as a compiled expression, cannot run in a worker. Generate it inside the worker.");
            }

            (Method, DelegateType, isLambda) = (method, delegateType, CompilerNames.IsScope(owner.Name));
            Target = isLambda ? new ScopeCodec(owner, new CaptureScan(method)) : new ReferenceCodec(typeof(object));
        }

        public Name Name => name ??= new(
            string.Join('\n', [Method.Name, Method.MetadataToken.ToString(CultureInfo.InvariantCulture),
                .. Array.ConvertAll([DelegateType, Method.DeclaringType!, .. Method.GetGenericArguments()], type => type.AssemblyQualifiedName)]),
            this);

        public static Callee Parse(string text)
        {
            string[] parts = text.Split('\n');
            Type[] types = Array.ConvertAll(parts[2..], TypeFacts.Resolve);
            MethodInfo method = Array.Find(
                types[1].GetMethods(Field.Declared | BindingFlags.Static),
                each => each.Name == parts[0] && each.MetadataToken.ToString(CultureInfo.InvariantCulture) == parts[1])
                ?? throw new WorkerException($"The worker does not have the method {types[1].Name}.{parts[0]}, so it runs another build of the app. Reload the page.");
            return new(types.Length > 2 ? method.MakeGenericMethod(types[2..]) : method, types[0]);
        }

        public Delegate Bind(object? target)
        {
            if (target is null)
            {
                return pattern ??= Delegate.CreateDelegate(DelegateType, Method);
            }

            if (!isLambda || TargetOffset < 0)
            {
                return Delegate.CreateDelegate(DelegateType, target, Method);
            }

            // CreateDelegate checks the signature anew each time, which takes the interpreter longer than the rest of a call.
            var bound = (Delegate)(pattern ??= Delegate.CreateDelegate(DelegateType, TypeFacts.Blank(target.GetType()), Method)).Clone();
            Unsafe.As<byte, object>(ref Unsafe.Add(ref Field.DataOf(bound), TargetOffset)) = target;
            return bound;
        }
    }

    /// <summary>Copies the object in which the compiler keeps captured variables. Lambdas share it, so it may hold more than this one uses.</summary>
    private sealed class ScopeCodec : ValueCodec
    {
        private readonly Type type;
        private readonly Field[] fields;

        public ScopeCodec(Type type, CaptureScan scan)
        {
            this.type = type;
            scan.RefuseAssignments(type);
            fields = [.. Field.All(type).FindAll(scan.Uses).ConvertAll(field =>
                new Field(type, field, CompilerNames.IsScope(field.FieldType.Name) ? new ScopeCodec(field.FieldType, scan) : null))];
        }

        public override void Write(PacketWriter writer, ref byte value)
        {
            writer.Trail.Enter(null);
            Field.Write(writer, fields, ref Field.DataOf(Unsafe.As<byte, object>(ref value)));
            writer.Trail.Leave();
        }

        public override void Read(PacketReader reader, ref byte value)
        {
            object scope = TypeFacts.Blank(type);
            Field.Read(reader, fields, ref Field.DataOf(scope));
            Unsafe.As<byte, object>(ref value) = scope;
        }
    }
}

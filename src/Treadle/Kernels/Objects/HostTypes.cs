using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace Treadle.Kernels;

/// <summary>Tells a module, when it first needs to know, how .NET lays out a class, and makes the objects that it hands back.</summary>
[SupportedOSPlatform("browser")]
[UnconditionalSuppressMessage("Trimming", "IL2062", Justification = "The kernel's own C# makes the same objects.")]
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "The kernel's own C# makes the same objects.")]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2070",
    Justification = "A field that has been trimmed is one that nothing uses."
)]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2075",
    Justification = "A member that has been trimmed is one that nothing uses."
)]
internal sealed unsafe class HostTypes
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly ModuleHeader* header;
    private readonly TypeNaming names;

    // For each type whose fields the module has been told: that type, and an object of it that is as good as new.
    private readonly Type?[] introduced;
    private readonly object?[] blanks;
    private readonly Dictionary<int, System.Reflection.MethodInfo?> methods = [];
    private readonly Dictionary<int, object> emptyArrays = [];
    private bool hasMissedHash;

    public HostTypes(ModuleHeader* header)
    {
        this.header = header;
        names = new(header);
        introduced = new Type?[header->TypeCount];
        blanks = new object?[header->TypeCount];

        // A record hashes its type. Finding that out in the middle of a call would mean starting it again.
        for (int id = 1; id < header->TypeCount; id++)
        {
            _ = (names[id]->Traits & Traits.IsHashed) != 0 && TryHash(id);
        }
    }

    public static string CopyOfString(byte* source) =>
        new(new ReadOnlySpan<char>(source + ObjectLayout.StringData, *(int*)(source + ObjectLayout.StringLength)));

    public string NameOf(int id) => names.NameOf(id);

    public string Reason(int index) => names.Text(((int*)names.At(header->Reasons))[index]).ToString();

    public string WhyNotMade(int id) => $"hand back a new {NameOf(id)}";

    public bool TryHash(int id)
    {
        Type? type = names.Load(id);
        names[id]->Identity = type is null ? 0 : HostSettings.IdentityOf(type);
        names[id]->Handle = (int)(type?.TypeHandle.Value ?? 0);
        return type is not null;
    }

    /// <summary>Code that hashes one type tends to hash its kin, and each would make the call start again.</summary>
    public bool TryHashWithKin(int id)
    {
        for (int other = 1; other < header->TypeCount && hasMissedHash; other++)
        {
            bool isKin = names[other]->Assembly == names[id]->Assembly && names[other]->Form == Form.Class;
            _ = isKin && names[other]->Handle == 0 && TryHash(other);
        }

        hasMissedHash = true;
        return TryHash(id);
    }

    /// <summary>Lets objects of this one's class arrive, if the module has code for them.</summary>
    public bool TryIntroduce(object instance)
    {
        if (instance is Type type && instance.GetType() == typeof(object).GetType())
        {
            return TryIntroduceType(type);
        }

        int id = names.Find(instance.GetType());
        if (id == 0 || (names[id]->Traits & Traits.CanArrive) == 0)
        {
            return false;
        }

        BindFields(id, instance.GetType());
        if (instance is Array && names[id]->Extra != 0)
        {
            _ = EmptyArray(id);
        }

        return TryRemember(HostSettings.VtableOf(instance), id);
    }

    public bool TryIntroduceMethod(Delegate instance)
    {
        System.Reflection.MethodInfo method = instance.Method;
        int pointer = HostSettings.MethodOf(instance);
        if (!instance.HasSingleTarget || method.DeclaringType is null || pointer != method.MethodHandle.Value)
        {
            return false;
        }

        (int owner, int type) = (names.Find(method.DeclaringType), names.Find(instance.GetType()));
        for (int i = 0; i < header->MethodCount; i++)
        {
            MethodInfo* known = (MethodInfo*)names.At(header->Methods) + i;
            if (
                known->Owner == owner
                && known->Delegate == type
                && known->ParameterCount == method.GetParameters().Length
                && names.Text(known->Name).SequenceEqual(method.Name)
            )
            {
                return TryRemember(pointer, (int)((byte*)known - (byte*)header));
            }
        }

        return false;
    }

    /// <summary>Makes an empty object for each of the module's. Strings are made whole.</summary>
    /// <returns>Null, or what the kernel cannot do.</returns>
    public string? MakeAll(NewObject* wanted, object?[] made, object?[] held)
    {
        List<int>? delegates = null;
        for (int i = 0; i < made.Length; )
        {
            int id = wanted[i].Type;
            if (id == TypeInfo.StringId)
            {
                i = MakeStrings(wanted, made, i);
            }
            else if (blanks[id] is { } blank)
            {
                i = MakeCopies(blank, wanted, made, i);
            }
            else if (names[id]->Form == Form.Delegate)
            {
                (delegates ??= []).Add(i++);
            }
            else if ((made[i] = Make(id, (byte*)wanted[i++].Address)) is null)
            {
                return WhyNotMade(id);
            }
        }

        // Last, since a delegate needs its target.
        foreach (int i in CollectionsMarshal.AsSpan(delegates))
        {
            if ((made[i] = MakeDelegate(wanted[i], made, held)) is null)
            {
                return WhyNotMade(wanted[i].Type);
            }
        }

        return null;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object Copy(object original);

    private Delegate? MakeDelegate(NewObject wanted, object?[] made, object?[] held)
    {
        NewDelegate parts = *(NewDelegate*)(wanted.Address + TypeInfo.HeaderBytes);
        object? target =
            parts.Target == 0
                ? null
                : (ObjectNumbers.IsNew(parts.Target) ? made : held)[ObjectNumbers.IndexOf(parts.Target)];
        if (!methods.TryGetValue(parts.Method, out System.Reflection.MethodInfo? method))
        {
            methods[parts.Method] = method = FindMethod((MethodInfo*)names.At(parts.Method));
        }

        // A target that is itself a new delegate may not have been made yet.
        Type? type = names.Load(wanted.Type);
        bool isReady = method is not null && type is not null && (target is null) == (parts.Target == 0);
        return !isReady ? null
            : target is null ? Delegate.CreateDelegate(type!, method!, throwOnBindFailure: false)
            : Delegate.CreateDelegate(type!, target, method!, throwOnBindFailure: false);
    }

    private System.Reflection.MethodInfo? FindMethod(MethodInfo* known)
    {
        string name = names.Text(known->Name).ToString();
        int count = known->ParameterCount;
        System.Reflection.MethodInfo[] all = names
            .Load(known->Owner)
            ?.GetMethods(Declared | BindingFlags.Instance | BindingFlags.Static)
            ?? [];
        return Array.Find(all, method => method.Name == name && method.GetParameters().Length == count);
    }

    private bool TryIntroduceType(Type type)
    {
        int id = (type.HasElementType && !type.IsArray) || type.IsGenericParameter ? 0 : names.Find(type);
        _ = TryRemember(HostSettings.VtableOf(type), TypeInfo.TypeId);
        return id != 0 && TryRemember(Unsafe.As<Type, int>(ref type), id);
    }

    private static int MakeCopies(object blank, NewObject* wanted, object?[] made, int i)
    {
        int id = wanted[i].Type;
        for (; i < made.Length && wanted[i].Type == id; i++)
        {
            Unsafe.As<Slot[]>(made)[i].Value = Copy(blank);
        }

        return i;
    }

    private int MakeStrings(NewObject* wanted, object?[] made, int i)
    {
        for (; i < made.Length && wanted[i].Type == TypeInfo.StringId; i++)
        {
            byte* source = (byte*)wanted[i].Address;
            string text = CopyOfString(source);
            bool isLiteral = source > (byte*)header && source < (byte*)header + header->Statics;
            Unsafe.As<Slot[]>(made)[i].Value = isLiteral ? string.Intern(text) : text;
        }

        return i;
    }

    [SuppressMessage("Usage", "CA1816", Justification = "The blank is no real object, and must not be finalized.")]
    private object? Make(int id, byte* source)
    {
        TypeInfo* info = names[id];
        if (info->Form == Form.Type)
        {
            return names.Load((int)((TypeInfo*)source - names[0]));
        }

        if ((introduced[id] ?? names.Load(id)) is not { } type)
        {
            return null;
        }

        if (info->Form == Form.Array)
        {
            introduced[id] = type;
            return source == names.At(info->Extra) ? EmptyArray(id) : MakeArray(type, info->Rank, source);
        }

        // The default comparers are told apart by identity.
        object? only =
            info->Extra != 0 && info->Form == Form.Class
                ? type.BaseType!.GetMethod("get_Default")?.Invoke(null, null)
                : null;
        object instance = only ?? RuntimeHelpers.GetUninitializedObject(type);
        BindFields(id, type);
        if (only is null)
        {
            blanks[id] = RuntimeHelpers.GetUninitializedObject(type);
            GC.SuppressFinalize(blanks[id]!);
        }

        return instance;
    }

    /// <summary>What <c>Array.Empty</c> gives. The module's own gets its hash code, by which it knows this one.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "The method asks nothing of its type.")]
    private object EmptyArray(int id)
    {
        if (!emptyArrays.TryGetValue(id, out object? empty))
        {
            System.Reflection.MethodInfo maker = typeof(Array).GetMethod(nameof(Array.Empty))!;
            emptyArrays[id] = empty = maker.MakeGenericMethod(introduced[id]!.GetElementType()!).Invoke(null, null)!;
            ((TypeInfo*)names.At(names[id]->Extra))->Identity = HostSettings.IdentityOf(empty);
        }

        return empty;
    }

    private static Array MakeArray(Type type, int rank, byte* source)
    {
        if (rank == 1)
        {
            return Array.CreateInstanceFromArrayType(type, *(int*)(source + ObjectLayout.ArrayLength));
        }

        int* bounds = *(int**)(source + ObjectLayout.ArrayBounds);
        (int[] lengths, int[] starts) = (new int[rank], new int[rank]);
        for (int i = 0; i < rank; i++)
        {
            (lengths[i], starts[i]) = (bounds[2 * i], bounds[(2 * i) + 1]);
        }

        return Array.CreateInstanceFromArrayType(type, lengths, starts);
    }

    // .NET has laid the class out by now, since there is an object of it.
    private void BindFields(int id, Type type)
    {
        var pieces = new Span<Piece>(names.At(names[id]->Pieces), introduced[id] is null ? names[id]->PieceCount : 0);
        foreach (ref Piece piece in pieces)
        {
            Type owner = type;
            for (int depth = 0; depth < piece.Depth; depth++)
            {
                owner = owner.BaseType!;
            }

            if (piece.Name != 0)
            {
                FieldInfo? field = owner.GetField(names.Text(piece.Name).ToString(), Declared | BindingFlags.Instance);
                piece.HostOffset = field is null ? Piece.Missing : piece.HostOffset + HostSettings.OffsetOf(field);
            }
        }

        introduced[id] = type;
    }

    /// <returns>False if the module knew it already, and so cannot be helped.</returns>
    private bool TryRemember(int pointer, int number)
    {
        for (int place = KnownPointer.Hash(pointer); ; place++)
        {
            KnownPointer* entry = (KnownPointer*)names.At(header->Known) + (place & header->KnownMask);
            if (entry->Pointer == pointer)
            {
                return false;
            }

            if (entry->Pointer == 0)
            {
                *entry = new() { Pointer = pointer, Number = number };
                return true;
            }
        }
    }

    // Storing through this skips the test of the array's type of element.
    private struct Slot
    {
        public object? Value;
    }
}

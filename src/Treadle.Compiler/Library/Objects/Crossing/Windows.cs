using System.Runtime.CompilerServices;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Library;

/// <summary>
/// Values in the host's memory that are no object: a static field, or what a span or a reference points at.
/// </summary>
internal unsafe struct Window
{
    public byte* Host;
    public byte* Copy;

    /// <summary>The type of an array of such values.</summary>
    public TypeInfo* Type;
    public int Count;

    /// <summary>The host's memory holds nothing yet, as for the result.</summary>
    public bool IsNew;
}

/// <summary>A kernel's arguments, result and static fields. Each kernel's entry calls these.</summary>
internal static unsafe class Windows
{
    public static RawList<Window> All;

    /// <summary>An argument refers to a field of a copy, so any field may change.</summary>
    public static bool ReachFields { get; private set; }

    /// <summary>An argument that is passed by value.</summary>
    public static T Take<T>(int argument)
    {
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            return Unsafe.AsRef<T>(HostCall.Argument(argument));
        }

        T value = default!;
        Arrivals.CopyItems(
            HostCall.Argument(argument),
            (byte*)Unsafe.AsPointer(ref value),
            Tables.Type(Runtime.IdOf<T[]>()),
            1
        );
        return value;
    }

    /// <summary>
    /// Lets the objects arrive that a span or a reference leads to. One of them may be the very array that it points
    /// into.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Reach(byte* host, int count, int arrayType)
    {
        TypeInfo* type = Tables.Type(arrayType);
        Piece* pieces = Tables.PiecesOf(type);
        for (; count > 0 && host != null && type->ReferenceCount > 0; count--, host += type->Size)
        {
            for (int i = 0; i < type->ReferenceCount; i++)
            {
                Arrivals.Arrive(*(byte**)(host + pieces[i].Offset));
            }
        }
    }

    /// <summary>Where a span or a reference points in the kernel, once all objects have arrived.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte* Locate(byte* host, int count, int arrayType, bool isWritable)
    {
        TypeInfo* type = Tables.Type(arrayType);
        int bytes = count * type->Size;
        if (host == null || count == 0)
        {
            return host;
        }

        byte* known = FindInWindows(host, bytes);
        known = known != null ? known : FindInCopies(host, bytes);
        if (known != null)
        {
            return known;
        }

        if (type->ReferenceCount > 0)
        {
            byte* copy = HeapArrays.New(count, type->Size, arrayType) + ObjectLayout.ArrayData;
            Open(host, copy, arrayType, count);
            return copy;
        }

        if (isWritable)
        {
            Snapshots.Take(host, bytes, null);
        }

        return host;
    }

    public static void Open(byte* host, byte* copy, int arrayType, int count)
    {
        Arrivals.CopyItems(host, copy, Tables.Type(arrayType), count);
        *All.Add() = new()
        {
            Host = host,
            Copy = copy,
            Type = Tables.Type(arrayType),
            Count = count,
        };
    }

    /// <summary>The result, or the exception.</summary>
    public static void Give<T>(byte* host, T value)
    {
        if (!RuntimeHelpers.IsReferenceOrContainsReferences<T>())
        {
            Unsafe.AsRef<T>(host) = value;
            return;
        }

        // It takes no object, since memory may have run out.
        var window = new Window
        {
            Host = host,
            Type = Tables.Type(Runtime.IdOf<T[]>()),
            Count = 1,
            IsNew = true,
        };
        RawBytes copy = default;
        window.Copy = copy.Extend(Unsafe.SizeOf<T>());
        Unsafe.AsRef<T>(window.Copy) = value;
        *All.Add() = window;
    }

    private static bool Overlap(byte* first, int firstBytes, byte* second, int secondBytes) =>
        first < second + secondBytes && second < first + firstBytes;

    private static byte* FindInWindows(byte* host, int bytes)
    {
        for (Window* window = All.Start; window != All.End; window++)
        {
            int size = window->Count * window->Type->Size;
            if (Overlap(host, bytes, window->Host, size))
            {
                if (host < window->Host || host + bytes > window->Host + size)
                {
                    Runtime.GiveUp("take two spans or references whose objects overlap");
                }

                return window->Copy + (host - window->Host);
            }
        }

        return null;
    }

    private static byte* FindInCopies(byte* host, int bytes)
    {
        // Objects do not overlap, so only the nearest one below can hold it.
        Arrival* nearest = null;
        for (Arrival* arrival = Arrivals.All.Start; arrival != Arrivals.All.End; arrival++)
        {
            nearest = arrival->Host <= host && (nearest == null || arrival->Host > nearest->Host) ? arrival : nearest;
        }

        if (nearest == null || nearest->Copy == nearest->Host)
        {
            return null;
        }

        TypeInfo* type = Tables.Type(nearest->Type);
        int offset = (int)(host - nearest->Host);
        if (type->Form == Form.Array)
        {
            bool isInside = offset < ObjectLayout.ArrayData + (HeapArrays.LengthOf(nearest->Host) * type->Size);
            return isInside ? nearest->Copy + offset : null;
        }

        // The pieces of one field lie alike on both sides.
        Piece* piece = Tables.PiecesOf(type);
        for (Piece* end = piece + type->PieceCount; piece != end; piece++)
        {
            if (
                piece->HostOffset != Piece.Missing
                && Overlap(host, bytes, nearest->Host + piece->HostOffset, piece->Size == 0 ? sizeof(int) : piece->Size)
            )
            {
                ReachFields = true;
                return nearest->Copy + piece->Offset + (offset - piece->HostOffset);
            }
        }

        return null;
    }
}

using System.Runtime.CompilerServices;
using Treadle.Compiler.Ir;
using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Library;

/// <summary>A copy that differs from its original.</summary>
internal unsafe struct Change
{
    public byte* Copy;
    public TypeInfo* Type;

    /// <summary>Of the original.</summary>
    public int Number;
}

/// <summary>
/// Finds what the host must get: the copies that changed, and the new objects that they or the result lead to. The
/// host's objects may move when it makes those, so each object gets a number, and the references that leave are
/// overwritten with numbers.
/// </summary>
internal static unsafe class Departures
{
    /// <summary>In place of a number: the host's reference stays as it is. Null is 0.</summary>
    public const int Unchanged = -1;

    // An object's first word is now a type's number, or one of these tags on top of IdLimit with a value above it.
    // The tags are even, since odd words are the addresses of copies.
    private const int TagBits = 2;
    private const int Numbered = 0;
    private const int Arrived = 2;

    public static RawList<NewObject> NewObjects;
    public static RawList<Change> Changes;

    private static bool areTagged;
    private static bool areRestored;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Plan()
    {
        Identities.HandBack();
        for (Arrival* arrival = Arrivals.All.Start; arrival != Arrivals.All.End; arrival++)
        {
            TypeInfo* type = Tables.Type(arrival->Type);

            // A delegate never changes, though its copy has another form.
            bool mayChange =
                arrival->Copy != arrival->Host
                && type->Form != Form.Delegate
                && ((type->Traits & Traits.IsWritten) != 0 || Windows.ReachFields);
            if (mayChange && Differs(arrival->Copy, arrival->Host, type))
            {
                *Changes.Add() = new()
                {
                    Copy = arrival->Copy,
                    Type = type,
                    Number = NumberOf(arrival->Copy),
                };
                NumberContents(arrival->Copy, arrival->Host, type);
            }
        }

        for (Window* window = Windows.All.Start; window != Windows.All.End; window++)
        {
            NumberItems(window->Copy, window->IsNew ? null : window->Host, window->Type, window->Count);
        }

        for (int i = 0; i < NewObjects.Count; i++)
        {
            NewObject made = NewObjects.Start[i];
            if (Tables.Type(made.Type)->Form == Form.Delegate)
            {
                DelegateObjects.Describe((byte*)made.Address, made.Type);
            }
            else
            {
                NumberContents((byte*)made.Address, null, Tables.Type(made.Type));
            }
        }

        HostCall.Record->NewObjects = (int)NewObjects.Start;
        HostCall.Record->NewCount = NewObjects.Count;
        if (NewObjects.Count > 0)
        {
            Snapshots.Hold();
        }

        RestoreHeaders();
    }

    public static void RestoreHeaders()
    {
        if (areRestored)
        {
            return;
        }

        areRestored = true;
        for (Arrival* arrival = Arrivals.All.Start; arrival != Arrivals.All.End; arrival++)
        {
            if (areTagged)
            {
                *(int*)arrival->Copy = arrival->Type;
            }

            *(int*)arrival->Host = arrival->Vtable;
        }

        // Constant strings and the like outlast the call.
        for (NewObject* made = NewObjects.Start; made != NewObjects.End; made++)
        {
            *(int*)made->Address = made->Type;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int NumberOf(byte* instance)
    {
        if (instance == null)
        {
            return 0;
        }

        if (!areTagged)
        {
            TagArrivals();
        }

        int word = *(int*)instance;
        int value = (word - TypeInfo.IdLimit) >> TagBits;
        if (word >= TypeInfo.IdLimit && (word & Arrived) == 0)
        {
            return value;
        }

        int number = word < TypeInfo.IdLimit ? AddNew(instance, word) : Hold(Arrivals.All.Start[value].Host);
        *(int*)instance = Tag(number, Numbered);
        return number;
    }

    private static int Tag(int value, int tag) => TypeInfo.IdLimit + (value << TagBits) + tag;

    private static void TagArrivals()
    {
        areTagged = true;
        for (int i = 0; i < Arrivals.All.Count; i++)
        {
            *(int*)Arrivals.All.Start[i].Copy = Tag(i, Arrived);
        }
    }

    private static int AddNew(byte* instance, int type)
    {
        if ((Tables.Type(type)->Traits & Traits.CanLeave) == 0)
        {
            HostCall.StopFor(type, FaultCode.CannotLeave);
        }

        *NewObjects.Add() = new() { Address = (int)instance, Type = type };
        return (NewObjects.Count << 1) + 1;
    }

    private static int Hold(byte* host)
    {
        CallRecord* record = HostCall.Record;
        Runtime.StoreInHost((byte*)record->Held + ObjectLayout.ArrayData + (sizeof(int) * record->HeldCount), host);
        return ++record->HeldCount << 1;
    }

    private static bool Differs(byte* copy, byte* host, TypeInfo* type)
    {
        int count = ItemsOf(ref copy, ref host, type);
        Piece* end = Tables.PiecesOf(type) + type->PieceCount;
        for (; count > 0; count--, copy += type->Size, host += type->Size)
        {
            for (Piece* piece = Tables.PiecesOf(type); piece != end; piece++)
            {
                byte* ours = copy + piece->Offset;
                byte* theirs = host + piece->HostOffset;
                if (
                    piece->HostOffset != Piece.Missing
                    && Filling.MayChange(piece)
                    && !(piece->Size == 0 ? IsSame(ours, theirs) : Bytes.AreEqual(ours, theirs, piece->Size))
                )
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool IsSame(byte* ours, byte* theirs) => *(byte**)ours == Arrivals.Translate(*(byte**)theirs);

    /// <summary>Moves on to an array's elements. Any other object is one item.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ItemsOf(ref byte* copy, ref byte* host, TypeInfo* type)
    {
        if (type->Form != Form.Array)
        {
            return 1;
        }

        int count = HeapArrays.LengthOf(copy);
        copy += ObjectLayout.ArrayData;
        host += host == null ? 0 : ObjectLayout.ArrayData;
        return count;
    }

    private static void NumberContents(byte* copy, byte* host, TypeInfo* type)
    {
        if (type->ReferenceCount > 0)
        {
            int count = ItemsOf(ref copy, ref host, type);
            NumberItems(copy, host, type, count);
        }
    }

    /// <param name="host">Null if there is no original.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void NumberItems(byte* copy, byte* host, TypeInfo* type, int count)
    {
        Piece* end = Tables.PiecesOf(type) + type->ReferenceCount;
        for (int start = 0; count > 0; count--, start += type->Size)
        {
            for (Piece* piece = Tables.PiecesOf(type); piece != end; piece++)
            {
                byte* ours = copy + start + piece->Offset;
                bool stays =
                    host != null
                    && (piece->HostOffset == Piece.Missing || IsSame(ours, host + start + piece->HostOffset));
                *(int*)ours = stays ? Unchanged : NumberOf(*(byte**)ours);
            }
        }
    }
}

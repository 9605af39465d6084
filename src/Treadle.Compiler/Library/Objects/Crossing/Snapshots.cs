using Treadle.Compiler.Reading;

namespace Treadle.Compiler.Library;

/// <summary>What borrowed memory held before the call, so that the call can be undone.</summary>
internal static unsafe class Snapshots
{
    private static RawList<Snapshot> all;
    private static RawBytes contents;
    private static bool areHeld;

    /// <param name="array">The array that it is part of, if the host's collector may move that.</param>
    public static void Take(byte* address, int bytes, byte* array)
    {
        if (bytes > 0)
        {
            int offset = contents.Length;
            Bytes.Move(contents.Extend(bytes), address, (nuint)bytes);
            *all.Add() = new()
            {
                Address = address,
                Bytes = bytes,
                Offset = offset,
                Array = array,
            };
        }
    }

    /// <summary>
    /// The host is about to allocate, and may yet fail. From now on its arrays are known by their numbers.
    /// </summary>
    public static void Hold()
    {
        for (Snapshot* snapshot = all.Start; snapshot != all.End; snapshot++)
        {
            snapshot->Number = Departures.NumberOf(snapshot->Array);
        }

        areHeld = true;
    }

    public static void Restore()
    {
        for (Snapshot* snapshot = all.Start; snapshot != all.End; snapshot++)
        {
            bool mayHaveMoved = areHeld && snapshot->Array != null;
            byte* address = mayHaveMoved
                ? Filling.ObjectOf(snapshot->Number) + ObjectLayout.ArrayData
                : snapshot->Address;
            Library.Bytes.Move(address, contents.Start + snapshot->Offset, (nuint)snapshot->Bytes);
        }
    }

    private struct Snapshot
    {
        public byte* Address;
        public int Bytes;
        public int Offset;
        public byte* Array;
        public int Number;
    }
}

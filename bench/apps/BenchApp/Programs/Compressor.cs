using System.Buffers.Binary;
using Treadle;

namespace BenchApp.Programs;

internal static class Compressor
{
    /// <summary>Greedy LZ77 of seven-bit text. A match is its length with the top bit set, then its distance.</summary>
    [Kernel]
    public static int Compress(ReadOnlySpan<byte> text, Span<byte> output)
    {
        Span<int> lastSeen = stackalloc int[4096];
        int written = 0;
        for (int at = 0; at < text.Length; )
        {
            int length = 0,
                distance = 0;
            if (at + 4 <= text.Length)
            {
                int slot = (int)(BinaryPrimitives.ReadUInt32LittleEndian(text[at..]) * 2654435761 >> 20);
                distance = at - lastSeen[slot];
                lastSeen[slot] = at;
            }

            while (
                distance is > 0 and < 65536
                && length < 127
                && at + length < text.Length
                && text[at + length] == text[at + length - distance]
            )
            {
                length++;
            }

            if (length < 4)
            {
                output[written++] = text[at++];
                continue;
            }

            output[written] = (byte)(128 | length);
            BinaryPrimitives.WriteUInt16LittleEndian(output[(written + 1)..], (ushort)distance);
            written += 3;
            at += length;
        }

        return written;
    }
}

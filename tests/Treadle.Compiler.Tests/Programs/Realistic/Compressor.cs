public static class CompressorKernels
{
    const int MinMatch = 3,
        HashBits = 8;

    public static byte[] Compress(ReadOnlySpan<byte> input)
    {
        var writer = new BitWriter(new byte[8]);
        Span<int> recent = stackalloc int[1 << HashBits];
        recent.Fill(-1);
        for (int at = 0; at < input.Length; )
        {
            int length = 0,
                earlier = -1;
            if (input.Length - at >= 4)
            {
                ref int slot = ref recent[
                    (int)(
                        (BinaryPrimitives.ReadUInt32LittleEndian(input[at..]) & 0x030303) * 2654435761u >> 32 - HashBits
                    )
                ];
                (earlier, slot) = (slot, at);
                length = earlier < 0 ? 0 : Math.Min(input[earlier..].CommonPrefixLength(input[at..]), 18);
            }
            if (length >= MinMatch)
                writer.Write((uint)(1 | at - earlier << 1 | length - MinMatch << 13), 17);
            else
                writer.Write((uint)input[at] << 1, 9);
            at += length >= MinMatch ? length : 1;
        }
        return writer.ToArray();
    }

    public static byte[] HuffmanLengths(byte[] input)
    {
        var nodes = new Node[511];
        foreach (byte symbol in input)
            nodes[symbol].Weight++;
        Span<(int Weight, int Index)> queue = stackalloc (int, int)[256];
        int count = 0,
            next = 256;
        for (int i = 0; i < 256; i++)
            if (nodes[i].Weight > 0)
                queue[count++] = (-nodes[i].Weight, i);
        for (; count > 1; next++, count--)
        {
            queue[..count].Sort();
            nodes[queue[count - 1].Index].Parent = nodes[queue[count - 2].Index].Parent = next;
            queue[count - 2] = (queue[count - 1].Weight + queue[count - 2].Weight, next);
        }
        var lengths = new byte[256];
        for (int i = 0; i < 256; i++)
        for (int? at = nodes[i].Parent; at is int parent; at = nodes[parent].Parent)
            lengths[i]++;
        return lengths;
    }

    struct Node
    {
        public int Weight;
        public int? Parent;
    }

    struct BitWriter(byte[] buffer)
    {
        ulong pending;
        int bits,
            length;

        public void Write(uint value, int count)
        {
            pending |= (ulong)value << bits;
            for (bits += count; bits >= 8; bits -= 8, pending >>= 8)
            {
                if (length == buffer.Length)
                    Array.Resize(ref buffer, length * 2);
                buffer[length++] = unchecked((byte)pending);
            }
        }

        public byte[] ToArray()
        {
            Write(0, 7);
            return buffer[..length];
        }
    }
}

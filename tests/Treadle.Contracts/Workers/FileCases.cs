using Treadle.Contracts;
using Treadle.Contracts.Hashing;
using Treadle.Contracts.Workers;
using static Treadle.Contracts.Workers.WorkerSupport;

[assembly: Suite("workers", typeof(FileCases))]

namespace Treadle.Contracts.Workers;

public sealed class FileCases
{
    private readonly byte[] bytes = new byte[1_500_000];
    private readonly ByteSource file;

    public FileCases()
    {
        new Random(1).NextBytes(bytes);
        file = OperatingSystem.IsBrowser()
            ? Samples.AsFile(bytes, "data.bin").Source
            : ByteSource.FromBytes(bytes, "data.bin");
    }

    public async Task Copy_of_a_file_opens_as_a_stream_in_a_worker()
    {
        // The array travels beside the message, as the file does.
        (ByteSource source, byte[] expected) = (file, bytes);
        Check.True(
            await One.RunAsync(() =>
            {
                using Stream stream = source.OpenRead();
                using var all = new MemoryStream();
                stream.CopyTo(all);
                return all.ToArray().AsSpan().SequenceEqual(expected);
            })
        );
    }

    public async Task Copy_of_a_slice_of_a_file_seeks_and_ends_where_the_slice_does()
    {
        using var part = new WorkerData<ByteSource>(file.Slice(10, 100));
        var seen = await One.RunAsync(async () =>
        {
            using Stream stream = part.Value.OpenRead();
            byte[] first = new byte[1];
            await stream.ReadExactlyAsync(first);
            stream.Seek(-1, SeekOrigin.End);
            return (stream.Length, first[0], stream.ReadByte(), stream.ReadByte());
        });
        Check.Equal((100L, bytes[10], (int)bytes[109], -1), seen);
    }

    public async Task Copy_of_a_file_comes_back_and_is_read_on_the_page()
    {
        ByteSource copy = await EchoAsync(file.Slice(5, 20));
        using Stream stream = copy.OpenRead();
        if (OperatingSystem.IsBrowser())
        {
            Check.Contains(
                "data.bin. Call ReadAsync",
                Check.Throws<NotSupportedException>(() => stream.ReadByte()).Message
            );
        }

        byte[] read = new byte[20];
        await stream.ReadExactlyAsync(read);
        Check.SequenceEqual(bytes[5..25], read);
    }
}

using Treadle.Contracts;
using Treadle.Contracts.Hashing;
using Treadle.Hashing;
using static Treadle.Contracts.Hashing.Samples;

[assembly: Suite("file-hashing", typeof(FileHasherCases))]

namespace Treadle.Contracts.Hashing;

public sealed class FileHasherCases
{
    private static readonly FileHasher Shared = FileHasher.Shared;

    public async Task Every_kind_of_input_agrees_with_dotnet_around_a_chunk_s_end()
    {
        byte[][] all =
        [
            .. new[] { 0, 1, 55, 56, 64, Chunk - 1, Chunk, Chunk + 1, 2 * Chunk, (3 * Chunk) + 77 }.Select(Bytes),
        ];
        await Task.WhenAll(
            Kinds.Select(async kind =>
            {
                Digest[] expected = Array.ConvertAll(all, bytes => Expected(kind, bytes));
                Check.SequenceEqual(expected, await Shared.HashManyAsync(all, kind));
                Check.SequenceEqual(expected, await Shared.HashManyAsync(all.Select(bytes => AsFile(bytes)), kind));
                Check.SequenceEqual(
                    expected,
                    await Shared.HashManyAsync(all.Select(bytes => HashInput.FromStream(new Trickle(bytes))), kind)
                );
                Check.Equal(
                    expected[^1],
                    await Shared.HashAsync(new MemoryStream([9, .. all[^1]]) { Position = 1 }, kind)
                );
            })
        );
        Check.Equal(0, (await Shared.HashManyAsync([], HashKind.Md5)).Length);
    }

    public async Task A_thousand_inputs_come_back_in_order_within_the_limits()
    {
        const int Limit = 1 << 20;
        using var hasher = new FileHasher(new() { MaxWorkers = 2, MaxBufferBytes = Limit });
        var random = new Random(1000);
        byte[][] all = [.. Enumerable.Range(0, 1000).Select(i => Bytes(random.Next(1 << random.Next(18)), i))];
        List<(ReadProgress Progress, ChunkReaderStatus Status)> seen = [];
        var options = new ReadOptions { Progress = new Watcher(progress => seen.Add((progress, hasher.Status))) };
        Digest[] digests = await hasher.HashManyAsync(
            all.Select((bytes, i) => i % 3 == 0 ? bytes : AsFile(bytes)),
            HashKind.Md5,
            options
        );

        long total = all.Sum(bytes => bytes.LongLength);
        Check.SequenceEqual(all.Select(bytes => Expected(HashKind.Md5, bytes)), digests);
        Check.Equal(new(total, total, 1000, 1000), seen[^1].Progress);
        Check.True(
            seen.Zip(seen.Skip(1))
                .All(pair =>
                    pair.First.Progress.Bytes <= pair.Second.Progress.Bytes
                    && pair.First.Progress.Sources <= pair.Second.Progress.Sources
                )
        );
        Check.True(seen.TrueForAll(each => each.Status is { Workers: <= 2, BufferBytes: <= Limit }));
        Check.True(seen.Exists(each => each.Status.BufferBytes > 0));
        Check.True(hasher.Status is { Running: 0, Queued: 0 });
    }

    /// <summary>The slowest algorithm and the smallest buffers, so that each is refilled as early as it can be.</summary>
    public async Task No_buffer_is_reused_early_when_reading_outruns_hashing()
    {
        using var hasher = new FileHasher(new() { MaxBufferBytes = 256 << 10 });
        byte[][] all = [.. Enumerable.Range(0, 40).Select(i => Bytes(100_000 + (i * 1001), i))];
        Digest[] digests = await Task.WhenAll(
            all.Select((bytes, i) => hasher.HashAsync(i % 2 == 0 ? bytes : AsFile(bytes), HashKind.Sha256))
        );
        Check.SequenceEqual(all.Select(bytes => Expected(HashKind.Sha256, bytes)), digests);
    }

    public async Task Parts_give_the_S3_ETag()
    {
        const int Part = 300_001;
        byte[] bytes = Bytes((18 * Part) + 5);
        Digest[] parts =
        [
            .. Enumerable.Range(0, 19).Select(i => Expected(HashKind.Md5, bytes.AsSpan(i * Part, i < 18 ? Part : 5))),
        ];
        foreach (HashInput input in new HashInput[] { bytes, AsFile(bytes), new MemoryStream(bytes) })
        {
            PartDigests found = await Shared.HashPartsAsync(input, HashKind.Md5, Part);
            Check.SequenceEqual(parts, found.Parts);
            Check.Equal($"{Expected(HashKind.Md5, [.. parts.SelectMany(part => part.ToArray())])}-19", found.ETag);
        }

        Check.Equal(
            "59adb24ef3cdbe0297f05b395827453f-1",
            (await Shared.HashPartsAsync(AsFile([]), HashKind.Md5, Part)).ETag
        );
        Check.Equal(2, (await Shared.HashPartsAsync(Bytes(128), HashKind.Sha256, 64)).Parts.Count);
        Check.Contains(
            "cannot seek",
            (
                await Check.ThrowsAsync<NotSupportedException>(() =>
                    Shared.HashPartsAsync(new Trickle(bytes), HashKind.Md5, Part)
                )
            ).Message
        );
        Check.Contains(
            "larger parts",
            (
                await Check.ThrowsAsync<ArgumentOutOfRangeException>(() =>
                    Shared.HashPartsAsync(bytes, HashKind.Md5, 1)
                )
            ).Message
        );
    }

    public async Task A_saved_hash_resumes_in_the_middle_of_a_file()
    {
        byte[] bytes = Bytes((3 * Chunk) + 11);
        HashInput file = AsFile(bytes);
        foreach (HashKind kind in Kinds)
        {
            var first = new Hasher(kind);
            await Shared.AppendAsync(first, file.Slice(0, 100_003));
            var second = Hasher.Restore(first.Save());
            await Check.ThrowsAsync<HashException>(() =>
                Shared.AppendAsync(second, new Trickle(bytes, _ => throw new IOException()))
            );
            await Shared.AppendAsync(second, file.Slice(second.Length, bytes.Length - second.Length));
            Check.Equal(Expected(kind, bytes), second.GetDigest());
        }
    }

    public async Task An_unreadable_input_fails_by_name_while_the_rest_finish()
    {
        byte[] bytes = Bytes(2 * Chunk);
        var cause = new InvalidOperationException("The disk is gone.");
        var shrinking = new MemoryStream([.. bytes]);
        HashInput[] inputs =
        [
            bytes,
            HashInput.FromStream(new Trickle(bytes, _ => throw cause), "bad.bin"),
            AsFile(bytes),
            HashInput.FromStream(shrinking, "short.bin").Slice(1, Chunk),
        ];
        shrinking.SetLength(10);

        HashException error = await Check.ThrowsAsync<HashException>(() => Shared.HashManyAsync(inputs, HashKind.Md5));
        Check.Contains("bad.bin could not be read. The disk is gone.", error.Message);
        Check.Contains("short.bin could not be read. Its length changed while it was read.", error.Message);
        Check.SequenceEqual(
            [(1, "bad.bin"), (3, "short.bin")],
            error.Failures.Select(failure => (failure.Index, failure.Name))
        );
        Check.True(error.Failures[0].Error.InnerException == cause);
        Check.SequenceEqual([Expected(HashKind.Md5, bytes), null, Expected(HashKind.Md5, bytes), null], error.Digests);
    }

    public async Task A_whole_stream_that_shrinks_gives_no_digest()
    {
        var shrinking = new MemoryStream([.. Bytes(100)]);
        var input = HashInput.FromStream(shrinking, "short.bin");
        shrinking.SetLength(10);
        Check.Contains(
            "Its length changed",
            (await Check.ThrowsAsync<HashException>(() => Shared.HashAsync(input, HashKind.Md5))).Message
        );
    }

    public async Task A_stream_that_cannot_seek_is_not_hashed_twice()
    {
        HashInput input = new Trickle(Bytes(10));
        await Shared.HashAsync(input, HashKind.Md5);
        Check.Contains(
            "read before",
            (await Check.ThrowsAsync<HashException>(() => Shared.HashAsync(input, HashKind.Md5))).Message
        );
    }

    public async Task Cancelling_one_call_leaves_the_others()
    {
        using var hasher = new FileHasher(new() { MaxWorkers = 1 });
        using var stop = new CancellationTokenSource();
        byte[] bytes = Bytes(8 * Chunk);
        var release = new TaskCompletionSource();
        Task<Digest> other = hasher.HashAsync(new Trickle(bytes, _ => release.Task), HashKind.Md5);
        var options = new ReadOptions { Progress = new Watcher(_ => stop.Cancel()) };
        HashInput[] inputs =
        [
            new Endless(),
            .. Enumerable.Repeat(AsFile(bytes), 40),
            .. Enumerable.Repeat<HashInput>(bytes, 40),
        ];

        OperationCanceledException error = await Check.ThrowsAsync<OperationCanceledException>(() =>
            hasher.HashManyAsync(inputs, HashKind.Md5, options, stop.Token)
        );
        Check.Equal(stop.Token, error.CancellationToken);
        await Check.ThrowsAsync<OperationCanceledException>(() => hasher.HashAsync(bytes, HashKind.Md5, stop.Token));
        release.SetResult();
        Check.Equal(Expected(HashKind.Md5, bytes), await other);
        Check.Equal(Expected(HashKind.Md5, bytes), await hasher.HashAsync(AsFile(bytes), HashKind.Md5));
        await Check.EventuallyAsync(() => hasher.Status is { Running: 0, Queued: 0 });
    }

    /// <summary>More of them than there are buffers, so that a leak would stop the last call.</summary>
    public async Task Streams_that_never_answer_time_out_and_free_their_buffers()
    {
        using var hasher = new FileHasher(new() { MaxWorkers = 1 });
        await hasher.HashAsync(Bytes(1), HashKind.Md5);
        for (int i = 0; i < 3; i++)
        {
            HashInput[] silent =
            [
                .. Enumerable.Range(0, 16).Select(_ => new Trickle([], token => Task.Delay(Timeout.Infinite, token))),
            ];
            Task call = hasher.HashManyAsync(
                silent,
                HashKind.Md5,
                new ReadOptions { Timeout = TimeSpan.FromMilliseconds(100) }
            );
            Check.Contains("100 ms", (await Check.ThrowsAsync<TimeoutException>(() => call)).Message);
        }

        Check.Equal(Expected(HashKind.Md5, Bytes(Chunk)), await hasher.HashAsync(Bytes(Chunk), HashKind.Md5));
    }

    public async Task A_higher_priority_overtakes_inputs_that_fill_every_lane_and_disposal_ends_them()
    {
        var hasher = new FileHasher(new() { MaxWorkers = 1, MaxBufferBytes = 1 << 20 });
        Endless[] streams = [.. Enumerable.Range(0, 100).Select(_ => new Endless())];
        Task background = hasher.HashManyAsync(streams.Select(stream => (HashInput)stream), HashKind.Md5);
        await Check.EventuallyAsync(() => streams.Count(stream => stream.WasRead) >= 16);

        byte[] bytes = Bytes(Chunk);
        Check.Equal(
            Expected(HashKind.Sha1, bytes),
            await hasher.HashAsync(AsFile(bytes), HashKind.Sha1, new ReadOptions { Priority = 1 })
        );
        Check.True(hasher.Status is { Running: >= 16, Queued: > 0 });
        hasher.Dispose();
        await Check.ThrowsAsync<ObjectDisposedException>(() => background);
        await Check.ThrowsAsync<ObjectDisposedException>(() => hasher.HashAsync(bytes, HashKind.Md5));
        await Check.EventuallyAsync(() => hasher.Status == default);
    }

    public async Task A_progress_handler_that_throws_fails_its_call()
    {
        var options = new ReadOptions { Progress = new Watcher(_ => throw new FormatException()) };
        await Check.ThrowsAsync<FormatException>(() => Shared.HashAsync(new Endless(), HashKind.Md5, options));
        await Check.ThrowsAsync<FormatException>(() => Shared.HashAsync(Bytes(1), HashKind.Md5, options));
    }

    public async Task Bad_arguments_are_refused()
    {
        Check.Contains(
            "Input 1",
            (
                await Check.ThrowsAsync<ArgumentException>(() =>
                    Shared.HashManyAsync(new[] { Bytes(1), null! }, HashKind.Md5)
                )
            ).Message
        );
        await Check.ThrowsAsync<ArgumentOutOfRangeException>(() => Shared.HashAsync(Bytes(1), (HashKind)7));
        Check.Throws<ArgumentOutOfRangeException>(() => AsFile(Bytes(10)).Slice(5, 6));
        Check.Throws<ArgumentOutOfRangeException>(() => _ = new ChunkReaderOptions { MaxBufferBytes = 1000 });
        Check.Throws<ArgumentOutOfRangeException>(() => _ = new ReadOptions { Timeout = TimeSpan.Zero });
        if (OperatingSystem.IsBrowser())
        {
            System.Runtime.InteropServices.JavaScript.JSObject window = System
                .Runtime
                .InteropServices
                .JavaScript
                .JSHost
                .GlobalThis;
            Check.Contains("not a File", Check.Throws<ArgumentException>(() => HashInput.FromBlob(window)).Message);
            Check.Contains(
                "body is not an <input",
                Check.Throws<ArgumentException>(() => HashInput.FromInput("body")).Message
            );
            Check.Contains(
                "holds no files",
                (await Check.ThrowsAsync<ArgumentException>(() => HashInput.FromFilesAsync(window))).Message
            );
        }
    }
}

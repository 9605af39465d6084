using System.Diagnostics;
using System.Runtime.InteropServices.JavaScript;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using Showcase.Hashing;
using Treadle;
using Treadle.Dom;
using Treadle.Hashing;

namespace Showcase.Pages;

public sealed partial class Hash
{
    private const int Shown = 8;
    private const double Mebibyte = 1 << 20;

    private const string Sample = """
        // From Blazor's InputFile. A drop works too.
        HashInput[] files = HashInput.FromInput(picker.Element);

        // Workers read them, in bounded memory.
        Digest[] digests = await FileHasher.Shared.HashManyAsync(
            files, HashKind.Md5, new() { Progress = bar }, token);

        var duplicates = files.Zip(digests)
            .GroupBy(pair => pair.Second)
            .Where(group => group.Count() > 1);
        """;

    private static readonly (HashKind, string)[] Kinds =
    [
        (HashKind.Md5, "MD5"),
        (HashKind.Sha1, "SHA-1"),
        (HashKind.Sha256, "SHA-256"),
    ];

    private readonly Stopwatch clock = new();
    private ElementReference zone;
    private InputFile files = null!,
        folder = null!;
    private DomListener? drops;
    private CancellationTokenSource? running;
    private HashInput[] inputs = [];
    private HashKind kind;
    private HashJob[] jobs = [];
    private HashedFile[][] duplicates = [];
    private string status = "Ready.",
        list = "",
        copyLabel = "Copy";

    private long Done => jobs.Sum(job => job.Progress.Bytes);

    public void Dispose()
    {
        drops?.Dispose();
        running?.Cancel();
    }

    protected override void OnAfterRender(bool firstRender) =>
        drops ??= zone.On(DomEvents.Drop, DropAsync, new() { Passive = false });

    private static string Size(long bytes) =>
        bytes < 1 << 10 ? $"{bytes} B"
        : bytes < 1 << 20 ? $"{bytes / 1024.0:0.#} KiB"
        : bytes < 1 << 30 ? $"{bytes / Mebibyte:0.#} MiB"
        : $"{bytes / Mebibyte / 1024:0.##} GiB";

    private Task PickAsync(InputFile picker) => HashAsync(HashInput.FromInput(picker.Element), kind);

    private async Task DropAsync(DomDragEventArgs drop)
    {
        drop.PreventDefault();
        await HashAsync(await HashInput.FromFilesAsync(drop.DataTransfer.JSObject), kind);
    }

    private async Task HashAsync(HashInput[] picked, HashKind algorithm)
    {
        running?.Cancel();
        using var source = running = new();
        (inputs, kind, jobs, duplicates, list, copyLabel, status) = (
            picked,
            algorithm,
            HashJob.Plan(picked),
            [],
            "",
            "Copy",
            "Hashing…"
        );
        clock.Restart();
        var all = Task.WhenAll(jobs.Select(job => job.RunAsync(algorithm, source.Token)));
        while (!all.IsCompleted)
        {
            StateHasChanged();
            await Task.WhenAny(all, Task.Delay(100));
        }

        if (running == source)
        {
            clock.Stop();
            running = null;
            ShowResults(all);
        }
    }

    private void ShowResults(Task all)
    {
        HashedFile[] hashed =
        [
            .. jobs.SelectMany(job => job.Hashed).OrderBy(file => file.Name, StringComparer.Ordinal),
        ];
        duplicates =
        [
            .. hashed
                .GroupBy(file => file.Digest, (_, same) => same.ToArray())
                .Where(group => group.Length > 1)
                .OrderByDescending(group => group[0].Length * (group.Length - 1)),
        ];
        list = string.Concat(hashed.Select(file => file.ToLine()));
        status =
            all.Exception?.InnerException is WorkerException error ? error.Message
            : inputs.Length == 0 ? "Ready."
            : $"{(all.IsCanceled ? "Cancelled. " : "")}Hashed {hashed.Length:N0} of {inputs.Length:N0} in {clock.Elapsed.TotalSeconds:0.00} s.";
        StateHasChanged();
    }

    private async Task CopyAsync()
    {
        try
        {
            // Only a secure page has a clipboard.
            DomObject? clipboard = DomTarget
                .Window.GetProperty<DomObject>("navigator")
                .GetProperty<DomObject?>("clipboard");
            await (clipboard ?? throw new JSException("")).InvokeAsync("writeText", [list]);
            copyLabel = "Copied";
        }
        catch (JSException)
        {
            copyLabel = "Not allowed here: select the text";
        }
    }
}

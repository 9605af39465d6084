namespace Treadle.Contracts.Kernels;

/// <summary>Other settings for the length of a case. The pool is global, so cases that use it must not run side by side.</summary>
internal sealed class Configured : IDisposable
{
    public Configured(int workers, bool shareMemory = true) =>
        ParallelKernel.Configure(new() { MaxWorkers = workers, ShareMemory = shareMemory });

    public void Dispose() => ParallelKernel.Configure(new());
}

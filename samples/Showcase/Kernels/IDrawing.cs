namespace Showcase.Kernels;

public enum Way
{
    Stock,
    Kernel,
    Simd,
    AllCores,
}

/// <summary>A picture that can be computed in each of the four ways, with the same pixels.</summary>
public interface IDrawing
{
    int Width { get; }

    int Height { get; }

    /// <summary>The work of a way that runs on the page's thread, as steps to take in order.</summary>
    IEnumerable<Action> Steps(Way way, byte[] pixels);

    Task DrawOnAllCoresAsync(byte[] pixels, CancellationToken token);
}

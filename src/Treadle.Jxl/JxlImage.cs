namespace Treadle.Jxl;

/// <summary>A decoded picture, upright.</summary>
public sealed class JxlImage
{
    internal JxlImage(int width, int height, byte[] pixels) => (Width, Height, Pixels) = (width, height, pixels);

    /// <summary>The width in pixels.</summary>
    public int Width { get; }

    /// <summary>The height in pixels.</summary>
    public int Height { get; }

    /// <summary>
    /// Red, green, blue and alpha, a byte each, row by row from the top: sRGB and not premultiplied, as in a canvas's
    /// <c>ImageData</c>.
    /// </summary>
    public byte[] Pixels { get; }
}

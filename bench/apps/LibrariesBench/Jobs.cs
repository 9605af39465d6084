using System.Runtime.InteropServices;
using System.Text;
using Clipper2Lib;
using FftSharp;
using ICSharpCode.SharpZipLib.GZip;
using K4os.Compression.LZ4;
using Markdig;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Parameters;
using Snappier;
using StbImageSharp;
using ZXing;
using ZXing.QrCode;

namespace LibrariesBench;

/// <summary>Each library as its own documentation would have it used, from bytes to bytes.</summary>
internal static class Jobs
{
    private const int QrSide = 800;

    public static byte[] Zstd(byte[] data)
    {
        using var compressor = new ZstdSharp.Compressor(level: 3);
        return compressor.Wrap(data).ToArray();
    }

    public static byte[] Unzstd(byte[] data)
    {
        using var decompressor = new ZstdSharp.Decompressor();
        return decompressor.Unwrap(data).ToArray();
    }

    public static byte[] Lz4(byte[] data) => LZ4Pickler.Pickle(data);

    public static byte[] Lz4High(byte[] data) => LZ4Pickler.Pickle(data, LZ4Level.L09_HC);

    public static byte[] Unlz4(byte[] data) => LZ4Pickler.Unpickle(data);

    public static byte[] Snap(byte[] data) => Snappy.CompressToArray(data);

    public static byte[] Unsnap(byte[] data) => Snappy.DecompressToArray(data);

    public static byte[] Gzip(byte[] data)
    {
        var output = new MemoryStream();
        using (var gzip = new GZipOutputStream(output) { ModifiedTime = DateTime.UnixEpoch })
        {
            gzip.Write(data);
        }

        return output.ToArray();
    }

    public static byte[] Gunzip(byte[] data)
    {
        var output = new MemoryStream();
        using var gzip = new GZipInputStream(new MemoryStream(data));
        gzip.CopyTo(output);
        return output.ToArray();
    }

    public static byte[] Decode(byte[] image) => ImageResult.FromMemory(image, ColorComponents.RedGreenBlueAlpha).Data;

    public static byte[] Render(byte[] text) => Encoding.UTF8.GetBytes(Markdown.ToHtml(Encoding.UTF8.GetString(text)));

    public static byte[] DrawQr(byte[] text)
    {
        ZXing.Common.BitMatrix modules = new QRCodeWriter().encode(
            Encoding.ASCII.GetString(text),
            BarcodeFormat.QR_CODE,
            QrSide,
            QrSide
        );
        byte[] pixels = new byte[4 * QrSide * QrSide];
        Span<uint> colours = MemoryMarshal.Cast<byte, uint>(pixels.AsSpan());
        for (int i = 0; i < colours.Length; i++)
        {
            colours[i] = modules[i % QrSide, i / QrSide] ? 0xFF000000 : 0xFFFFFFFF;
        }

        return pixels;
    }

    public static byte[] ReadQr(byte[] pixels)
    {
        var source = new RGBLuminanceSource(pixels, QrSide, QrSide, RGBLuminanceSource.BitmapFormat.RGBA32);
        Result? result = new QRCodeReader().decode(new BinaryBitmap(new ZXing.Common.HybridBinarizer(source)));
        return Encoding.ASCII.GetBytes(result?.Text ?? "");
    }

    public static byte[] Sha3(byte[] data)
    {
        var digest = new Sha3Digest(256);
        byte[] hash = new byte[32];
        digest.BlockUpdate(data);
        digest.DoFinal(hash);
        return hash;
    }

    public static byte[] Argon2(byte[] password)
    {
        var generator = new Argon2BytesGenerator();
        generator.Init(
            new Argon2Parameters.Builder(Argon2Parameters.Argon2id)
                .WithMemoryAsKB(8192)
                .WithIterations(2)
                .WithSalt(new byte[16])
                .Build()
        );
        byte[] hash = new byte[32];
        generator.GenerateBytes(password, hash);
        return hash;
    }

    public static byte[] Union(byte[] noise)
    {
        ReadOnlySpan<ushort> numbers = MemoryMarshal.Cast<byte, ushort>(noise.AsSpan());
        Paths64 shapes = [];
        for (int i = 0; i + 1 < numbers.Length; i += 2)
        {
            shapes.Add(Clipper.Ellipse(new Point64(numbers[i], numbers[i + 1]), 1500, 900, steps: 32));
        }

        Point64[] points = [.. Clipper.Union(shapes, FillRule.NonZero).SelectMany(path => path)];
        return MemoryMarshal.AsBytes(points.AsSpan()).ToArray();
    }

    // Rounded, since a kernel's sine is the browser's, which may differ from .NET's in the last bit.
    public static byte[] Fourier(byte[] samples)
    {
        double[] magnitudes = FFT.Magnitude(FFT.Forward(Array.ConvertAll(samples, sample => (double)sample)));
        return Array.ConvertAll(magnitudes, magnitude => (byte)(int)(magnitude * 100));
    }
}

using System.Security.Cryptography;
using Mono.Cecil;

namespace Treadle.Build;

/// <summary>
/// The assembly under <c>obj</c>. The step can run again without the C# compiler, when only the body of a callee in
/// another project has changed, so the compiler's own output is kept to start from.
/// </summary>
internal sealed class AssemblyFile(BuildArguments arguments)
{
    private readonly string original = Path.Combine(arguments.WorkDirectory, "original", Path.GetFileName(arguments.Assembly));
    private readonly string writtenHash = Path.Combine(arguments.WorkDirectory, "written.sha256");

    private bool HoldsOurOutput => File.Exists(original) && File.Exists(writtenHash) && File.ReadAllText(writtenHash) == Hash();

    /// <returns>The path of the assembly as the C# compiler wrote it.</returns>
    public string KeepOriginal()
    {
        if (!HoldsOurOutput)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(original)!);
            File.Delete(writtenHash);
            File.Delete(Symbols(original));
            CopyWithSymbols(arguments.Assembly, original);
        }

        return original;
    }

    /// <param name="rewritten">Null when the original needs no change.</param>
    public void Replace(ModuleDefinition? rewritten)
    {
        if (rewritten is not null)
        {
            rewritten.Write(arguments.Assembly, new WriterParameters
            {
                WriteSymbols = rewritten.HasSymbols,
                DeterministicMvid = true,
                StrongNameKeyBlob = arguments.KeyFile is null ? null : File.ReadAllBytes(arguments.KeyFile),
            });
            File.WriteAllText(writtenHash, Hash());
        }
        else if (HoldsOurOutput)
        {
            CopyWithSymbols(original, arguments.Assembly);
            File.Delete(writtenHash);
        }
    }

    private static string Symbols(string assembly) => Path.ChangeExtension(assembly, ".pdb");

    // Not File.Copy: that keeps the old time stamp, and later targets would take their stale copies for current.
    private static void CopyWithSymbols(string from, string to)
    {
        File.WriteAllBytes(to, File.ReadAllBytes(from));
        if (File.Exists(Symbols(from)))
        {
            File.WriteAllBytes(Symbols(to), File.ReadAllBytes(Symbols(from)));
        }
    }

    private string Hash() => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(arguments.Assembly)));
}

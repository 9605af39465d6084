using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Diagnostic = Treadle.Compiler.Diagnostics.Diagnostic;

namespace Treadle.Build.Tests;

/// <summary>Source text that was compiled and put through the build step.</summary>
internal sealed record Snippet(IReadOnlyList<Diagnostic> Diagnostics, byte[] Before, byte[] After)
{
    private const string Usings = """
        global using System; global using System.Collections.Generic; global using System.Linq;
        global using System.Threading; global using System.Threading.Tasks; global using Treadle;
        """;

    private static readonly string[] Paths = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);
    private static readonly MetadataReference[] References = [.. Paths.Select(path => MetadataReference.CreateFromFile(path))];

    public static Snippet Build(string source, bool release)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("treadle-");
        try
        {
            string assembly = Path.Combine(folder.FullName, "Snippet.dll");
            using (FileStream code = File.Create(assembly), symbols = File.Create(Path.ChangeExtension(assembly, ".pdb")))
            {
                EmitResult result = CSharpCompilation.Create(
                    "Snippet",
                    [CSharpSyntaxTree.ParseText(Usings, path: "Usings.cs", encoding: System.Text.Encoding.UTF8), CSharpSyntaxTree.ParseText(source, path: "Snippet.cs", encoding: System.Text.Encoding.UTF8)],
                    References,
                    new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: release ? OptimizationLevel.Release : OptimizationLevel.Debug, allowUnsafe: true))
                    .Emit(code, symbols, options: new(debugInformationFormat: DebugInformationFormat.PortablePdb));
                Assert.True(result.Success, string.Join('\n', result.Diagnostics));
            }

            byte[] before = File.ReadAllBytes(assembly);
            var arguments = new BuildArguments(assembly, Path.Combine(folder.FullName, "work"), "Snippet.csproj", release, Paths);
            return new(BuildStep.Run(arguments), before, File.ReadAllBytes(assembly));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}

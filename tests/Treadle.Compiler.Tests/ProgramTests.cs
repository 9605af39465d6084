namespace Treadle.Compiler.Tests;

public class ProgramTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Programs");

    public static TheoryData<string> Files =>
        [
            .. Directory
                .GetFiles(Folder, "*.cs", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(),
        ];

    [Theory]
    [MemberData(nameof(Files))]
    public void Program_does_what_it_does_on_the_CLR(string file)
    {
        Assert.SkipUnless(
            file.Contains(Environment.GetEnvironmentVariable("TREADLE_PROGRAM") ?? "", StringComparison.Ordinal),
            "TREADLE_PROGRAM names another."
        );
        var differential = new Differential(Toolchain.Shared);
        differential.CheckProgram(File.ReadAllText(Path.Combine(Folder, file)), file);
        differential.AssertNoFailures();
    }
}

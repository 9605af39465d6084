namespace Treadle.Compiler.Tests;

public class ObjectProgramTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "ObjectPrograms");

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Folder, "*.cs").Select(path => Path.GetFileName(path)).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void Program_with_objects_does_what_it_does_on_the_CLR(string file)
    {
        Assert.SkipUnless(
            file.Contains(Environment.GetEnvironmentVariable("TREADLE_PROGRAM") ?? "", StringComparison.Ordinal),
            "TREADLE_PROGRAM names another."
        );
        string source = File.ReadAllText(Path.Combine(Folder, file));
        var differential = new ObjectDifferential(Toolchain.Shared);
        differential.CheckProgram(
            source,
            file,
            LongMode.IsOn
                ?
                [
                    ObjectDifferential.Release,
                    ObjectDifferential.Stressed,
                    ObjectDifferential.Debug,
                    ObjectDifferential.Plain,
                ]
                : [ObjectDifferential.Stressed, ObjectDifferential.Debug]
        );
        differential.AssertNoFailures();
    }
}

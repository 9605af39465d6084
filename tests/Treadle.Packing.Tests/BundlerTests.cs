using Treadle.Packing.Scripts;

namespace Treadle.Packing.Tests;

/// <summary>What the bundler cannot carry into a package. tests/browser/npm runs what it can.</summary>
public sealed class BundlerTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("treadle-");

    [Theory]
    [InlineData("export const a = await Promise.resolve(1);", "main.js(1,18) awaits at the top level")]
    [InlineData("for await (const a of []) {}", "main.js(1,1) awaits at the top level")]
    [InlineData(
        "import { two } from './other.js';",
        "main.js(1,10) imports \"two\", which that module does not export"
    )]
    [InlineData("export { default } from './other.js';", "imports \"default\"")]
    [InlineData(
        "export const load = (name) => import(`./${name}.js`);",
        "main.js(1,31) imports a file whose name is computed"
    )]
    [InlineData("export const load = (name) => import('./' + name + '.js');", "whose name is computed")]
    [InlineData("export const load = () => import('./gone.js');", "gone.js is imported, but does not exist")]
    [InlineData(
        "export const url = new URL('./other.js', import.meta.url);",
        "refers to the file ./other.js, which would not be in the package"
    )]
    [InlineData("import './main.js';", "main.js imports itself")]
    [InlineData("export const = 1;", "main.js is not a valid ES module")]
    public void A_script_that_would_fail_in_the_package_is_refused_with_its_place(string script, string message) =>
        Assert.Contains(message, Assert.Throws<PackException>(() => Bundle(script)).Message);

    [Theory]
    [InlineData("export let count = 0; export const next = () => count++;", 1)]
    [InlineData("let count; export { count as calls }; export function set(to) { count = to; }", 1)]
    [InlineData("export let count; count = 1; let other; export async function set(to) { other = await to; }", 0)]
    public void An_export_that_changes_later_gets_a_warning(string script, int warnings) =>
        Assert.Equal(
            warnings,
            Bundle(script)
                .Warnings.Count(warning => warning.Contains("assigns to the export count", StringComparison.Ordinal))
        );

    [Fact]
    public void Only_packages_count_as_imported_late() =>
        Assert.Equal(
            ["helper"],
            Bundle(
                "export const load = (url) => [import('helper'), import('node:fs'), import('/site.js'), import('./other.js'), import(url)];"
            ).LatePackages
        );

    public void Dispose() => folder.Delete(recursive: true);

    private Bundler Bundle(string script)
    {
        string main = Path.Combine(folder.FullName, "main.js");
        File.WriteAllText(main, script);
        File.WriteAllText(Path.Combine(folder.FullName, "other.js"), "export const one = 1;");
        var bundler = new Bundler(ScriptFormat.Module, _ => null);
        bundler.Bundle($"export * from {Js.Quote(main)};");
        return bundler;
    }
}

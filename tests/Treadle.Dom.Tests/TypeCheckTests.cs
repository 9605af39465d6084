using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Treadle.Dom.Tests;

public sealed class TypeCheckTests
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Each row compiles with the right text in its gap, and does not with the wrong one.</summary>
    [Theory]
    [InlineData("bar.On(DomEvents.Click, e => _ = e.{0})", "ClientX", "Key")]
    [InlineData("bar.On(DomEvents.Click, ({0} e) => {{ }})", "DomMouseEventArgs", "DomKeyboardEventArgs")]
    [InlineData("reference.On(DomEvents.{0}, OnKey)", "KeyDown", "Click")]
    [InlineData("bar.On(DomEvent.Custom<{0}>(\"x\"), e => text = e.Detail)", "string", "int")]
    [InlineData("bar.Dispatch(DomEvent.Custom<int>(\"x\"), {0})", "1", "text")]
    [InlineData("this.On(DomEvents.{0}, OnKey)", "KeyUp", "Wheel")]
    [InlineData("this.Bind(\"value\", {0}, DomEvents.Change, v => text = v)", "text", "1")]
    public void A_handler_of_the_wrong_type_does_not_compile(string statement, string right, string wrong)
    {
        Assert.Empty(Errors(string.Format(null, statement, right)));
        Assert.NotEmpty(Errors(string.Format(null, statement, wrong)));
    }

    private static IEnumerable<Diagnostic> Errors(string statement)
    {
        SyntaxTree source = CSharpSyntaxTree.ParseText(
            $$"""
            using Microsoft.AspNetCore.Components;
            using Treadle.Dom;
            class Page : ComponentBase
            {
                void OnKey(DomKeyboardEventArgs e) { }
                void Run(DomElement bar, ElementReference reference, string text) => {{statement}};
            }
            """
        );
        return CSharpCompilation
            .Create("Page", [source], References, new(OutputKind.DynamicallyLinkedLibrary))
            .GetDiagnostics()
            .Where(each => each.Severity == DiagnosticSeverity.Error);
    }
}

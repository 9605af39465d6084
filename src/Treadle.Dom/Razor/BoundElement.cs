using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;

namespace Treadle.Dom;

/// <summary>Renders one element, with ordinary attributes and children, and binds its properties and events.</summary>
/// <example>
/// <code>&lt;BoundElement Tag="sl-switch" size="small" With='[this.Bind("checked", on, Changed, v => on = v)]'
/// /&gt;</code>
/// </example>
public sealed class BoundElement : ComponentBase, IDisposable
{
    private ElementReference reference;
    private AppliedBindings? applied;
    private bool stale;
    private bool disposed;

    /// <summary>The element's name, such as "sl-select" or "input".</summary>
    [Parameter]
    [EditorRequired]
    public string Tag { get; set; } = "";

    /// <summary>The bindings, from <c>this.Set</c>, <c>this.Bind</c> and <c>this.On</c>. A null is left out.</summary>
    [Parameter]
    public IReadOnlyList<DomBinding?> With { get; set; } = [];

    /// <summary>Every other attribute, which is written as Blazor writes it.</summary>
    [Parameter(CaptureUnmatchedValues = true)]
    public IReadOnlyDictionary<string, object>? Attributes { get; set; }

    /// <summary>The element's children.</summary>
    [Parameter]
    public RenderFragment? ChildContent { get; set; }

    /// <summary>
    /// The element, with its bindings applied. It is there from the first <c>OnAfterRender</c> of the component that
    /// renders it.
    /// </summary>
    public DomElement Element
    {
        get
        {
            // A parent's OnAfterRender runs before this component's.
            Apply();
            return applied?.Element ?? reference.AsDomElement();
        }
    }

    /// <inheritdoc/>
    public override Task SetParametersAsync(ParameterView parameters)
    {
        // Blazor would otherwise keep the last value of a parameter that is no longer given.
        (With, Attributes, ChildContent) = ([], null, null);
        return base.SetParametersAsync(parameters);
    }

    /// <summary>Ends the listeners. Blazor calls this when it removes the element.</summary>
    public void Dispose()
    {
        disposed = true;
        applied?.Dispose();
    }

    /// <inheritdoc/>
    protected override void BuildRenderTree(RenderTreeBuilder builder)
    {
        // Prerendering writes the tag into HTML as it is.
        if (
            Tag is not [var first, ..]
            || !char.IsAsciiLetter(first)
            || Tag.Any(each =>
                char.IsAscii(each) && !char.IsAsciiLetterOrDigit(each) && each is not ('-' or '_' or '.' or ':')
            )
        )
        {
            throw new InvalidOperationException(
                $"The Tag of a BoundElement must be an element's name, such as \"sl-select\". It is \"{Tag}\"."
            );
        }

        stale = true;
        builder.OpenElement(0, Tag);
        builder.AddMultipleAttributes(1, Attributes);
        builder.AddElementReferenceCapture(2, created =>
        {
            // A new tag makes a new element.
            applied?.Dispose();
            (reference, applied) = (created, null);
        });
        builder.AddContent(3, ChildContent);
        builder.CloseElement();
    }

    /// <inheritdoc/>
    protected override void OnAfterRender(bool firstRender) => Apply();

    private void Apply()
    {
        if (stale && !disposed)
        {
            applied ??= new(reference.AsDomElement(), Fail);
            stale = false;
            if (applied.Element.Handle is not null)
            {
                applied.Apply(With ?? []);
            }
        }
    }

    private void Fail(Exception error)
    {
        if (disposed)
        {
            Interop.Report($"A listener on <{Tag}> failed after its element was removed. {error}");
        }
        else
        {
            _ = DispatchExceptionAsync(error);
        }
    }
}

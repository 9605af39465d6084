using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;
using Treadle.Contracts;

namespace BlazorHost;

/// <summary>The root component, on which a case can show components of its own.</summary>
public sealed class Stage : ComponentBase
{
    private static Stage? current;
    private RenderFragment? content;

    /// <summary>Replaces what is shown.</summary>
    public static void Show(RenderFragment? fragment)
    {
        current!.content = fragment;
        current.StateHasChanged();
    }

    /// <summary>Replaces what is shown with a new component, and returns it, rendered.</summary>
    public static T Show<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.All)] T>()
        where T : class, IComponent
    {
        T? shown = null;
        Show(null);
        Show(builder =>
        {
            builder.OpenComponent<T>(0);
            builder.AddComponentReferenceCapture(1, component => shown = (T)component);
            builder.CloseComponent();
        });
        return shown!;
    }

    protected override void BuildRenderTree(RenderTreeBuilder builder) => builder.AddContent(0, content);

    protected override void OnAfterRender(bool firstRender)
    {
        if (firstRender)
        {
            current = this;
            BrowserHost.Start(typeof(Stage).Assembly);
        }
    }
}

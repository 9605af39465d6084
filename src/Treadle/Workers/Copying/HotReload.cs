using System.Reflection.Metadata;
using Treadle.Workers.Copying;

[assembly: MetadataUpdateHandler(typeof(HotReload))]

namespace Treadle.Workers.Copying;

/// <summary>An edit may change what a lambda captures, or what fields a type has.</summary>
internal static class HotReload
{
    public static bool MayHaveEdited =>
        MetadataUpdater.IsSupported && (!OperatingSystem.IsBrowser() || Browser.Page.Edited());

    public static void ClearCache(Type[]? updated)
    {
        ValueCodec.ForgetAll();
        ObjectCodec.ForgetAll();
        Name.ForgetAll();
    }
}

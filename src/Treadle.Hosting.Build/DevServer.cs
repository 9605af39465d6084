using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

[assembly: HostingStartup(typeof(Treadle.Hosting.Build.DevServer))]

namespace Treadle.Hosting.Build;

/// <summary>
/// Runs the SDK's own development server with the middleware in front of it, so that debugging and hot reload stay as
/// they are. Its own switch for these headers leaves out everything under _content/, where worker scripts live.
/// </summary>
internal sealed class DevServer : IHostingStartup, IStartupFilter
{
    private const string StartupAssemblies = "ASPNETCORE_HOSTINGSTARTUPASSEMBLIES";

    private static HeaderPolicy policy = HeaderPolicy.Default;

    public static int Run(HeaderPolicy headers, string serverAssembly, string[] arguments)
    {
        policy = headers;
        string?[] assemblies =
        [
            typeof(DevServer).Assembly.GetName().Name,
            Environment.GetEnvironmentVariable(StartupAssemblies),
        ];
        Environment.SetEnvironmentVariable(StartupAssemblies, string.Join(';', assemblies).TrimEnd(';'));
        MethodInfo main = Assembly.LoadFrom(serverAssembly).EntryPoint!;
        return main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [arguments], null) as int? ?? 0;
    }

    public void Configure(IWebHostBuilder builder) =>
        builder.ConfigureServices(services => services.AddSingleton<IStartupFilter>(this));

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
        app => next(app.UseTreadleHeaders(policy));
}

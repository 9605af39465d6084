using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Hosting;
using Treadle.Cli.Serving;
using Treadle.Hosting;

namespace Treadle.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder to serve.",
            DefaultValueFactory = _ => ".",
        };
        var port = new Option<int>("--port", "-p")
        {
            Description = "The port on 127.0.0.1. 0 takes any free one.",
            HelpName = "N",
            DefaultValueFactory = _ => 8080,
        };
        var config = new ConfigOption("DIR or the current folder");
        var command = new Command("serve", "Serve a static site on loopback, with the right headers.")
        {
            folder,
            port,
            config,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                string site = SiteFolder.Resolve(parsed.GetRequiredValue(folder));
                return ServeAsync(site, parsed.GetValue(port), config.Load(parsed, site), cancellation);
            }
        );
        return command;
    }

    private static async Task ServeAsync(string site, int port, HeaderPolicy policy, CancellationToken cancellation)
    {
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
        {
            throw new CommandException(
                $"There is no port {port}. Use 1 to {IPEndPoint.MaxPort}, or 0 for any free one."
            );
        }

        // The empty builder reads no appsettings.json and no ASPNETCORE_URLS, either of which could open another
        // address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        await using WebApplication app = builder.Build();
        app.UseTreadleHeaders(policy);
        app.Run(new StaticSite(new ConfinedFolder(site), policy).RespondAsync);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new CommandException(
                $"Port {port} cannot be used: {error.GetBaseException().Message}. Choose another with --port."
            );
        }

        Console.WriteLine($"Serving {site} at {app.Urls.Single()}/ (Ctrl+C stops it)");
        await app.WaitForShutdownAsync(cancellation);
    }
}

using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Studio.Files;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;

namespace EqSim.Studio.Server;

/// <summary>The web server, on the loopback interface only.</summary>
internal static class StudioServer
{
    // What was typed while no server ran is kept by the browser for its port, so the same one is tried first every
    // time.
    private const int UsualPort = 7420;

    /// <summary>Serves until a signal comes or the standard input ends, which it does when the tool dies.</summary>
    public static int Serve(Workspace workspace, int? port, bool opensBrowser, Terminal terminal)
    {
        using var pages = new PhysicalFileProvider(FindPages());
        var guard = new RequestGuard();
        using var endpoints = new Endpoints(workspace);
        WebApplication? TryStart(int number) => Start(number, guard, endpoints, pages);
        using WebApplication server = (port is null ? TryStart(UsualPort) ?? TryStart(0) : TryStart(port.Value))
            ?? throw new EqSimException(
                StudioCodes.NoPort,
                FormattableString.Invariant($"cannot listen on port {port}: it is in use or reserved"),
                hint: "name another with --port, or leave that out"
            );
        string address = $"{server.Urls.Single()}/{guard.Token}/";
        terminal.Output.WriteLine(address);
        terminal.Output.Flush();
        terminal.Say("EqSim Studio is at that address. Ctrl-C stops it.");
        if (opensBrowser)
        {
            OpenBrowser(address, terminal);
        }

        Task.Run(Console.In.ReadToEnd).ContinueWith(_ => server.Lifetime.StopApplication(), TaskScheduler.Default);
        server.WaitForShutdown();
        return 0;
    }

    private static string FindPages()
    {
        string folder = Environment.GetEnvironmentVariable("EQSIM_STUDIO_PAGES") is { Length: > 0 } given
            ? Path.GetFullPath(given)
            : Path.Combine(AppContext.BaseDirectory, "studio");
        return File.Exists(Path.Combine(folder, "index.html"))
            ? folder
            : throw new EqSimException(
                StudioCodes.NoPages,
                $"the studio's pages are not in {folder}",
                hint: "building them needs Node.js 20.19 or later and npm: install those, then run ./eqsim studio, or pack the tool again"
            );
    }

    // The empty builder reads no settings, so nothing in the environment can add an address.
    private static WebApplication? Start(int port, RequestGuard guard, Endpoints endpoints, IFileProvider pages)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        WebApplication server = builder.Build();
        server.Use(guard.Admit);
        server.Use(endpoints.Answer);
        server.UseFileServer(new FileServerOptions { FileProvider = pages });
        try
        {
            server.Start();
            return server;
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            ((IDisposable)server).Dispose();
            return null;
        }
    }

    private static void OpenBrowser(string address, Terminal terminal)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            terminal.Say("No browser could be started: open the address yourself.");
        }
    }
}

using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using EqSim.Tests;

namespace EqSim.Studio.Tests;

/// <summary>A server process with a page that stands in for the bundle, so that no Node.js is needed.</summary>
public sealed class RunningServer : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Process process;

    public RunningServer()
    {
        scratch.Write("pages/index.html", "The page");
        process = Start("0", "pages");
        Address = new Uri(
            process.StandardOutput.ReadLine() ?? throw new InvalidOperationException(process.StandardError.ReadToEnd())
        );
    }

    public Uri Address { get; }

    public Process Start(string port, string pages) =>
        Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [Path.Combine(AppContext.BaseDirectory, "EqSim.Studio.dll"), "serve", port, "false", scratch.Folder]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["EQSIM_STUDIO_PAGES"] = scratch.PathOf(pages) },
            }
        )!;

    public void Dispose()
    {
        process.StandardInput.Close();
        Assert.Equal(0, Scratch.Finish(process).Status);
        scratch.Dispose();
    }
}

public sealed class ServerTests(RunningServer server) : IClassFixture<RunningServer>
{
    [Fact]
    public void ItListensOnLoopbackOnly() =>
        Assert.Equal(
            [IPAddress.Loopback],
            IPGlobalProperties
                .GetIPGlobalProperties()
                .GetActiveTcpListeners()
                .Where(end => end.Port == server.Address.Port)
                .Select(end => end.Address)
        );

    [Theory]
    [InlineData(null, null)]
    [InlineData("localhost:PORT", "http://localhost:PORT")]
    [InlineData(null, "http://127.0.0.1:PORT")]
    public async Task ItsOwnPageIsServed(string? host, string? origin) =>
        Assert.Equal((HttpStatusCode.OK, "The page"), await Ask("", null, host, origin));

    [Theory]
    [InlineData("/", null, null, "token")]
    [InlineData("/api/workspace", null, null, "token")]
    [InlineData("/00000000000000000000000000000000/api/workspace", null, null, "token")]
    [InlineData("api/workspace", "other.test:PORT", null, "Host")]
    [InlineData("api/workspace", "127.0.0.1.other.test:PORT", null, "Host")]
    [InlineData("api/workspace", "127.0.0.1", null, "Host")]
    [InlineData("api/workspace", null, "http://other.test", "Origin")]
    [InlineData("api/workspace", null, "http://127.0.0.1:1", "Origin")]
    [InlineData("api/workspace", null, "null", "Origin")]
    public async Task AnyOtherRequestIsRefused(string path, string? host, string? origin, string reason)
    {
        (HttpStatusCode status, string text) = await Ask(path, "{}", host, origin);
        Assert.Equal(HttpStatusCode.Forbidden, status);
        Assert.StartsWith($"Refused: wrong {reason}.", text);
    }

    [Theory]
    [InlineData("api/nothing", "{}")]
    [InlineData("api/view", "{")]
    [InlineData("api/run", "{}")]
    [InlineData("api/save", "null")]
    [InlineData("api/edit", """{ "sources": { "path": null, "texts": {} }, "edits": [{ "name": "x" }] }""")]
    public async Task AMalformedRequestIsToldSo(string path, string body)
    {
        (HttpStatusCode status, string text) = await Ask(path, body);
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains("EQ6950", text);
    }

    [Theory]
    [InlineData("pages", "EQ7951")]
    [InlineData("missing", "EQ7950")]
    public void APortInUseAndMissingPagesAreNamed(string pages, string code)
    {
        Outcome outcome = Scratch.Finish(server.Start($"{server.Address.Port}", pages));
        Assert.Equal((1, ""), (outcome.Status, outcome.Output));
        Assert.Contains(code, outcome.Error);
    }

    private async Task<(HttpStatusCode, string)> Ask(
        string path,
        string? body,
        string? host = null,
        string? origin = null
    )
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var request = new HttpRequestMessage(
            body is null ? HttpMethod.Get : HttpMethod.Post,
            new Uri(server.Address, path)
        )
        {
            Content = body is null ? null : new StringContent(body),
        };
        request.Headers.Host = host?.Replace("PORT", $"{server.Address.Port}");
        if (origin is not null)
        {
            request.Headers.Add("Origin", origin.Replace("PORT", $"{server.Address.Port}"));
        }

        using HttpResponseMessage response = await client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}

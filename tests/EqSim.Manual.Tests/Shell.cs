using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace EqSim.Manual.Tests;

/// <summary>
/// Runs commands in a folder where both eqsim and ./eqsim are the tool that was built with these tests.
/// </summary>
internal sealed class Shell
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly Workspace files;

    public Shell(Workspace files)
    {
        this.files = files;
        files.Write(
            "eqsim",
            $"#!/bin/sh\nexec dotnet '{Path.Combine(AppContext.BaseDirectory, "EqSim.Cli.dll")}' \"$@\"\n"
        );

        // The real pages need Node.js, and have tests of their own.
        files.Write(".pages/index.html", "<!doctype html>");
        Run("chmod +x eqsim", "0");
    }

    /// <returns>Standard output and standard error, as a terminal shows them.</returns>
    public string Run(string script, string status)
    {
        using Process shell = Start(script);
        Task<string> output = shell.StandardOutput.ReadToEndAsync();
        if (!shell.WaitForExit(Patience))
        {
            shell.Kill(entireProcessTree: true);
        }

        Assert.True(
            output.Wait(Patience) && shell.ExitCode.ToString(CultureInfo.InvariantCulture) == status,
            $"the status is {shell.ExitCode}, after\n{output.Result}"
        );
        return output.Result;
    }

    /// <summary>Waits for the server to print its address, and stops it once that has answered.</summary>
    public string Serve(string script)
    {
        using Process shell = Start(script);
        try
        {
            string output = "";
            Match address;
            while (!(address = Regex.Match(output, @"http://127\.0\.0\.1:\d+\S*")).Success)
            {
                output +=
                    (
                        shell.StandardOutput.ReadLineAsync().WaitAsync(Patience).Result
                        ?? throw new InvalidDataException($"it ended after\n{output}")
                    ) + "\n";
            }

            using var browser = new HttpClient(new HttpClientHandler { UseProxy = false });
            browser.GetAsync(address.Value).Result.EnsureSuccessStatusCode();
            return output;
        }
        finally
        {
            shell.Kill(entireProcessTree: true);
            shell.WaitForExit();
        }
    }

    private Process Start(string script) =>
        files.Start(
            "bash",
            ["-e", "-o", "pipefail", "-c", "exec 2>&1 < /dev/null\n" + script],
            ("PATH", $"{files.Folder}:{Environment.GetEnvironmentVariable("PATH")}"),
            ("EQSIM_CACHE", files.PathOf(".cache")),
            ("MODELICAPATH", ""),
            ("EQSIM_LIBRARIES", files.PathOf(".libraries")),
            ("EQSIM_STUDIO_PAGES", files.PathOf(".pages")),
            ("DISPLAY", ""),
            ("WAYLAND_DISPLAY", ""),
            ("BROWSER", "true")
        );
}

using System.Diagnostics;
using System.Globalization;

namespace EqSim.Cli.Tests;

/// <summary>
/// Runs the tool in a folder that holds Decay.mo. Start gives it a process of its own, and Run one that is kept.
/// </summary>
public abstract class ToolTest : IDisposable
{
    protected ToolTest()
    {
        Variables = new() { ["EQSIM_CACHE"] = Files.PathOf("cache"), ["MODELICAPATH"] = "" };
        Files.Write(
            "Decay.mo",
            """
            model Decay
              parameter Real k = 1;
              parameter Integer n = 1;
              parameter Real gain[2] = {1, 1};
              final parameter Real fixedOne = 1;
              Real x[n](each start = 1, each fixed = true);
              Real y = gain[2] * sum(x);
            equation
              der(x) = -k * x;
            end Decay;
            """
        );
    }

    /// <summary>Of the environment of each command.</summary>
    private protected Dictionary<string, string> Variables { get; }

    private protected Workspace Files { get; } = new();

    public virtual void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The last cell of the last row.</summary>
    protected static double Last(string csv) =>
        double.Parse(csv.TrimEnd().Split('\n')[^1].Split(',')[^1], CultureInfo.InvariantCulture);

    private protected Process Start(string line) => Start(Words(line));

    private protected Process Start(string[] words, params (string Name, string Value)[] variables) =>
        Files.Start(
            "dotnet",
            [typeof(Tool).Assembly.Location, .. words],
            [.. Variables.Select(variable => (variable.Key, variable.Value)), .. variables]
        );

    private protected Outcome Run(string line) => RunIn("", Words(line));

    private protected Outcome RunIn(string folder, params string[] words) =>
        ResidentTool.Run(Files.PathOf(folder), Variables, words);

    private protected Outcome Succeed(string line)
    {
        Outcome outcome = Run(line);
        Assert.True(outcome.Status == 0, outcome.Error + outcome.Output);
        return outcome;
    }

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}

using System.Diagnostics;

namespace EqSim.CommandLine;

/// <summary>
/// Shows how far a long run has come. It looks at the run from a timer, so the steps pay nothing for it.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    public const string Erase = "\r\e[K";

    private const int BarWidth = 24;

    private readonly Simulation simulation;
    private readonly TextWriter output;
    private readonly Timer timer;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private bool isOver;

    public ProgressLine(Simulation simulation, TextWriter output)
    {
        this.simulation = simulation;
        this.output = output;
        timer = new Timer(_ => Show(), null, dueTime: 1000, period: 200);
    }

    /// <param name="done">From 0 to 1.</param>
    public static string Bar(double done, string detail, double? secondsLeft) =>
        FormattableString.Invariant(
            $"[{new string('#', (int)(done * BarWidth)).PadRight(BarWidth, '.')}] {100 * done, 3:F0}%  {detail}{(secondsLeft is null ? "" : FormattableString.Invariant($", about {secondsLeft:F0} s left"))}"
        );

    public void Dispose()
    {
        lock (gate)
        {
            isOver = true;
            timer.Dispose();
            output.Write(Erase);
        }
    }

    private void Show()
    {
        double time = simulation.Time;
        RunSettings settings = simulation.Settings;
        double done = settings.Length > 0 ? Math.Clamp((time - settings.StartTime) / settings.Length, 0, 1) : 0;
        string line = Bar(
            done,
            FormattableString.Invariant($"time {time:G5}"),
            done > 0.01 ? Stopwatch.GetElapsedTime(started).TotalSeconds * (1 - done) / done : null
        );
        lock (gate)
        {
            if (!isOver)
            {
                output.Write(Erase + line);
            }
        }
    }
}

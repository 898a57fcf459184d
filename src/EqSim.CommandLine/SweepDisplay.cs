using System.Diagnostics;
using EqSim.Runtime;

namespace EqSim.CommandLine;

/// <summary>Shows how far a sweep has come: as a bar on a terminal, and elsewhere as a line now and then.</summary>
internal sealed class SweepDisplay(Terminal terminal) : IDisposable
{
    private const double SecondsBetweenLines = 2;

    private long started;
    private double nextLine = SecondsBetweenLines;

    public SweepProgress Last { get; private set; }

    public void Show(SweepProgress progress)
    {
        if (started == 0)
        {
            started = Stopwatch.GetTimestamp();
            if (progress.Resumed > 0)
            {
                terminal.Say($"Resuming: {Text.Of(progress.Resumed)} of {Text.Of(progress.Total)} runs are done");
            }
        }

        Last = progress;
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        string line = ProgressLine.Bar(
            (double)progress.Done / progress.Total,
            $"{Text.Of(progress.Done)} of {Text.Of(progress.Total)} runs{(progress.Failed > 0 ? $", {Text.Of(progress.Failed)} failed" : "")}",
            progress.Done > progress.Resumed && seconds > 1
                ? seconds * (progress.Total - progress.Done) / (progress.Done - progress.Resumed)
                : null
        );
        if (terminal.IsInteractive)
        {
            terminal.Error.Write(ProgressLine.Erase + line);
        }
        else if (seconds >= nextLine)
        {
            // A log of a long sweep stays short.
            nextLine = seconds + Math.Max(SecondsBetweenLines, seconds / 10);
            terminal.Say(line);
        }
    }

    public void Dispose() => terminal.Error.Write(terminal.IsInteractive ? ProgressLine.Erase : "");
}

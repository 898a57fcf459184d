using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Libraries;

namespace EqSim.Cli;

/// <summary>Runs work on libraries so that it shows its progress, and that Ctrl-C lets it clear up.</summary>
internal sealed class TerminalErrand(Terminal terminal)
{
    private const int PauseMilliseconds = 100;
    private const int LongestDetail = 44;

    private long lastShown = Environment.TickCount64;

    public static T Run<T>(Terminal terminal, Func<Errand, T> work)
    {
        using var interruption = new Interruption();
        try
        {
            return work(
                new Errand(terminal.Say, terminal.Report, new TerminalErrand(terminal).Show, interruption.Token)
            );
        }
        catch (OperationCanceledException)
        {
            throw new EqSimException(ToolCodes.Interrupted, "interrupted; nothing was changed");
        }
        finally
        {
            terminal.Error.Write(terminal.IsInteractive ? ProgressLine.Erase : "");
        }
    }

    private void Show(string what, long done, long? total)
    {
        bool isNewStep = done == 0 && total is null;
        if (!terminal.IsInteractive || (!isNewStep && Environment.TickCount64 - lastShown < PauseMilliseconds))
        {
            return;
        }

        // A line that wraps could not be erased.
        lastShown = Environment.TickCount64;
        string detail =
            what.Length > LongestDetail ? $"{what[..(LongestDetail / 2)]}…{what[^(LongestDetail / 2)..]}" : what;
        string line =
            total is > 0 ? ProgressLine.Bar(Math.Min(1, done / (double)total), detail, secondsLeft: null)
            : isNewStep ? detail
            : $"{detail}: {Errand.Size(done)}";
        terminal.Error.Write(ProgressLine.Erase + line);
    }
}

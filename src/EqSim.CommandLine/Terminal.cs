using System.Runtime.InteropServices;
using System.Text;
using EqSim.Equations;
using EqSim.Runtime.Output;

namespace EqSim.CommandLine;

/// <summary>Where a command talks to its user.</summary>
/// <param name="IsInteractive">Whether a person watches <paramref name="Error"/>.</param>
public sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive = false)
{
    private static PosixSignalRegistration? fileLimit;

    /// <summary>The process's own streams, in UTF-8 whatever the locale.</summary>
    public static Terminal OfProcess()
    {
        // The signal for a file that outgrows its limit would end the process. Without it the write fails, and that is
        // reported.
        const PosixSignal FileTooLarge = (PosixSignal)25;
        fileLimit ??= OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true);
        static TextWriter Over(Stream stream, bool flushesAlways) =>
            TextWriter.Synchronized(
                new StreamWriter(stream, new UTF8Encoding(false), 1 << 14) { AutoFlush = flushesAlways }
            );
        return new Terminal(
            Over(Console.OpenStandardOutput(), flushesAlways: false),
            Over(Console.OpenStandardError(), flushesAlways: true),
            !Console.IsErrorRedirected
        );
    }

    /// <summary>Shows each line that a model prints at once.</summary>
    public static Action<string> Printer(TextWriter output) =>
        line =>
        {
            output.WriteLine(line);
            output.Flush();
        };

    /// <summary>Commits a file, if there is one, and tells the user what a regular file now holds.</summary>
    public void Commit(OutputFile? file, string contents)
    {
        file?.Commit();
        if (file is { IsRegular: true })
        {
            Say($"Wrote {contents} to {file.Path}");
        }
    }

    /// <summary>Writes a line to <see cref="Error"/>, over any progress display.</summary>
    public void Say(string line)
    {
        try
        {
            Error.WriteLine(IsInteractive ? ProgressLine.Erase + line : line);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            // There is nowhere to say so, and the result matters more.
        }
    }

    public void Report(Diagnostic diagnostic) => Say(diagnostic.ToString());

    /// <summary>Runs a command, reports its failure, and gives the exit status.</summary>
    public int Run(Func<int> command)
    {
        try
        {
            int status = command();
            Output.Flush();
            return status;
        }
        catch (Exception thrown)
        {
            EqSimException failure = thrown as EqSimException ?? new EqSimException(Bug.Of(thrown));
            foreach (Diagnostic diagnostic in failure.Diagnostics)
            {
                Report(diagnostic);
            }

            return (int)failure.Kind;
        }
    }
}

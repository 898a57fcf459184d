using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace EqSim.Hosting;

/// <summary>A worker process that answers each line with a line of its output.</summary>
internal sealed class LineWorker : IDisposable
{
    // A model's own C may print too, so an answer is marked.
    private const string Mark = "\u0001answer\t";

    // What a model has started may keep the streams open after the process has gone.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly WorkerProcess process;
    private readonly BlockingCollection<string> answers = [];
    private readonly Thread[] readers;
    private bool isBusy;

    /// <param name="command">A program and its arguments, which calls <see cref="Serve"/>.</param>
    /// <param name="print">Receives the other lines of its output, on another thread.</param>
    /// <param name="complain">Likewise for its standard error.</param>
    /// <param name="scratch">The folder for its temporary files, if not the usual one.</param>
    public LineWorker(
        IReadOnlyList<string> command,
        Action<string> print,
        Action<string> complain,
        string? scratch = null
    )
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        if (scratch is not null)
        {
            start.Environment["TMPDIR"] = scratch;
        }

        process = new WorkerProcess(start);
        readers =
        [
            new Thread(() => ReadAnswers(print)) { IsBackground = true },
            new Thread(() => ReadLines(process.Errors, line => Quietly(() => complain(line)))) { IsBackground = true },
        ];
        Array.ForEach(readers, reader => reader.Start());
    }

    public bool IsAlive { get; private set; } = true;

    /// <summary>Set if it has ended instead of answering.</summary>
    public int? StatusOfDeath { get; private set; }

    /// <summary>The worker's side: answers requests until they end, which they also do when its parent dies.</summary>
    public static int Serve(Func<string, string> answer, TextReader requests, TextWriter output)
    {
        using var pending = new BlockingCollection<string>();
        new Thread(() =>
        {
            ReadLines(requests, pending.Add);
            Environment.Exit(0);
        })
        {
            IsBackground = true,
        }.Start();
        foreach (string request in pending.GetConsumingEnumerable())
        {
            output.WriteLine(Mark + answer(request));
            output.Flush();
        }

        return 0;
    }

    /// <summary>Gives null if the process dies or the time runs out, and is then of no further use.</summary>
    /// <param name="request">One line of ASCII.</param>
    public string? Ask(string request, TimeSpan limit, CancellationToken cancellation = default)
    {
        isBusy = true;
        process.Tell(request);
        if (answers.TryTake(out string? answer, (int)Math.Min(limit.TotalMilliseconds, int.MaxValue), cancellation))
        {
            isBusy = false;
            return answer;
        }

        bool hasDied = answers.IsCompleted;
        int? status = End(kills: !hasDied);
        StatusOfDeath = hasDied ? status : null;
        return null;
    }

    public void Dispose()
    {
        if (IsAlive)
        {
            End(kills: isBusy);
        }
    }

    private static void ReadLines(TextReader reader, Action<string> take)
    {
        while (reader.ReadLine() is { } line)
        {
            take(line);
        }
    }

    private static void Quietly(Action write)
    {
        try
        {
            write();
        }
        catch (Exception failure) when (Equations.Bug.IsOfFile(failure))
        {
            // A line that cannot be shown must not stop the reading.
        }
    }

    // Left to end by itself, it flushes what C has printed, and removes its temporary files.
    private int End(bool kills)
    {
        IsAlive = false;
        int status = process.Dismiss(kills ? TimeSpan.Zero : Patience);
        if (Array.TrueForAll(readers, reader => reader.Join(Patience)))
        {
            process.Output.Dispose();
            process.Errors.Dispose();
            process.Dispose();
        }

        return status;
    }

    private void ReadAnswers(Action<string> print)
    {
        ReadLines(process.Output, line =>
        {
            int mark = line.IndexOf(Mark, StringComparison.Ordinal);
            if (mark != 0)
            {
                Quietly(() => print(mark < 0 ? line : line[..mark]));
            }

            if (mark >= 0)
            {
                answers.Add(line[(mark + Mark.Length)..]);
            }
        });
        answers.CompleteAdding();
    }
}

using System.Collections.Concurrent;
using System.IO.Pipes;
using System.Text.Json;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>The worker's end: does one job after another, until its input ends with the server.</summary>
internal sealed class WorkerLoop(Workspace workspace, WorkerFiles files)
{
    private readonly LastModel last = new(workspace, files);

    public static int Serve(Workspace workspace, string pipe)
    {
        using var answers = new AnonymousPipeClientStream(PipeDirection.Out, pipe);
        using var jobs = new BlockingCollection<(Order Order, RunControl Control)>();
        new Thread(() => Listen(jobs)) { IsBackground = true }.Start();
        var loop = new WorkerLoop(workspace, new WorkerFiles(workspace));

        // The first translation in a process is the slowest, so it is done before anybody waits for it.
        loop.Do(
            new RunOrder("", new Subject(new Sources(null, []), "EqSim.Examples.Rectifier", new RunChoices(), [])),
            new RunControl(),
            Stream.Null
        );
        foreach (var (order, control) in jobs.GetConsumingEnumerable())
        {
            loop.Do(order, control, answers);
        }

        return 0;
    }

    private static void Listen(BlockingCollection<(Order, RunControl)> jobs)
    {
        var control = new RunControl();
        while (Console.In.ReadLine() is { } line)
        {
            Order order = JsonSerializer.Deserialize<Order>(line, Json.Options)!;
            if (order is ControlOrder command)
            {
                control.Take(command);
            }
            else
            {
                control = new RunControl();
                jobs.Add((order, control));
            }
        }

        Environment.Exit(0);
    }

    private void Do(Order order, RunControl control, Stream answers)
    {
        if (files.IsCodeStale)
        {
            answers.Write(Frames.Of(FrameKind.Retirement, []));
            return;
        }

        files.IsChecking = order is CheckOrder;
        Directory.SetCurrentDirectory(workspace.Folder);
        IReadOnlyList<Diagnostic> diagnostics;
        try
        {
            diagnostics = DeepRecursion.Run(() =>
                order switch
                {
                    RunOrder run => Run(run, control, answers),
                    AnalysisOrder analysis => AnalysisJob.Run(analysis, last.Load(analysis.Subject), files, answers),
                    _ => Check((CheckOrder)order, answers),
                }
            );
        }
        catch (EqSimException failure)
        {
            diagnostics = failure.Diagnostics;
        }
        catch (OperationCanceledException)
        {
            diagnostics = [];
        }

        files.NoteOutcome(diagnostics);
        answers.Write(Frames.End(diagnostics));
    }

    private IReadOnlyList<Diagnostic> Run(RunOrder order, RunControl control, Stream answers)
    {
        LoadedModel model = last.Load(order.Subject);
        answers.Write(Frames.Report(new { last.WasReused }));
        return RunJob.Run(order, model, files, control, answers);
    }

    private IReadOnlyList<Diagnostic> Check(CheckOrder order, Stream answers)
    {
        ModelSources sources = workspace.Load(order.Sources, isStrict: true);
        if (order.Model is null)
        {
            return sources.Library.Warnings;
        }

        var planned = sources.Compile(order.Model, [], files).Planned;
        var plan = planned.OrThrow().Plan;
        answers.Write(Frames.Report(new { Equations = plan.EquationCount, States = plan.StateCount }));
        return planned.Diagnostics;
    }
}

using System.Diagnostics;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Runtime;

namespace EqSim.Studio.Workers;

/// <summary>A parameter or an input that the page can set.</summary>
/// <param name="IsStructural">Another value needs another translation.</param>
/// <param name="IsInput">It can be set during a run.</param>
internal sealed record Knob(
    string Name,
    string Description,
    string Unit,
    ScalarType Type,
    double Value,
    double Min,
    double Max,
    string[] Literals,
    bool IsStructural,
    bool IsInput
);

/// <summary>Runs a model once, at the page's pace, and streams its result.</summary>
internal sealed class RunJob : IDisposable
{
    private const int MostKnobs = 2000;
    private static readonly TimeSpan BetweenReports = TimeSpan.FromMilliseconds(40);

    private readonly LoadedModel model;
    private readonly RunControl control;
    private readonly ResultStream result;
    private readonly Simulation simulation;
    private readonly List<Diagnostic> diagnostics;
    private readonly Stopwatch sinceReport = Stopwatch.StartNew();

    private RunJob(RunOrder order, LoadedModel model, IFileWatch files, RunControl control, Stream answers)
    {
        this.model = model;
        this.control = control;
        result = new ResultStream(answers);
        diagnostics = [.. model.Warnings];
        control.Speed = order.Speed;
        simulation = new Simulation(
            model.Program,
            order.Subject.Choices.ToOptions(files) with
            {
                Print = result.Print,
                Warn = diagnostics.Add,
                Progress = _ => Attend(),
            },
            result
        );
    }

    /// <returns>The warnings, and the errors if it failed.</returns>
    public static IReadOnlyList<Diagnostic> Run(
        RunOrder order,
        LoadedModel model,
        IFileWatch files,
        RunControl control,
        Stream answers
    )
    {
        using var job = new RunJob(order, model, files, control, answers);
        job.Run();
        return job.diagnostics;
    }

    public void Dispose() => simulation.Dispose();

    private void Run()
    {
        Observe();
        try
        {
            foreach (Setting setting in model.Settings)
            {
                setting.ApplyTo(simulation);
            }

            result.Report(new { simulation.Settings, Knobs = Knobs(model.Program.Plan) });
            Advance();
        }
        catch (EqSimException failure)
        {
            diagnostics.AddRange(failure.Diagnostics);
        }
        finally
        {
            result.Flush(simulation.Time);
            result.Report(new { simulation.Termination });
        }
    }

    private void Observe()
    {
        simulation.BeforeEvent += happened =>
        {
            if (happened.Cause != EventCause.End)
            {
                result.Note(
                    new Happening(
                        happened.Time,
                        happened.Cause.ToString().ToLowerInvariant(),
                        happened.Conditions,
                        [],
                        []
                    )
                );
            }
        };
        simulation.EnteredConfiguration += change =>
            result.Note(new Happening(change.Time, "configuration", change.Causes, change.Added, change.Removed));
    }

    private List<Knob> Knobs(ModelPlan plan) =>
        [
            .. plan
                .Variables.Where(traits =>
                    traits
                        is {
                            Settability: Settability.Settable or Settability.Structural,
                            IsProtected: false,
                            IsGenerated: false,
                            Type: not (ScalarType.String or ScalarType.ExternalObject),
                        }
                )
                .All.Where(variable =>
                    !variable.Name.Contains(FlatRoster.AnyRow, StringComparison.Ordinal)
                    && simulation.Has(variable.Name)
                )
                .Take(MostKnobs)
                .Select(variable =>
                {
                    VariableTraits traits = variable.Traits;
                    (double min, double max) = simulation.RangeOf(variable.Name);
                    return new Knob(
                        variable.Name,
                        traits.Description,
                        traits.Unit,
                        traits.Type,
                        simulation[variable.Name],
                        min,
                        max,
                        traits.Literals.Split('\n', StringSplitOptions.RemoveEmptyEntries),
                        traits.Settability == Settability.Structural,
                        traits.Variability > Variability.Parameter
                    );
                }),
        ];

    // A paced run goes from row to row, so that an input takes effect at the time that the page shows.
    private void Advance()
    {
        RunSettings settings = simulation.Settings;
        long row = 0;
        for (var clock = new Stopwatch(); !simulation.IsFinished; )
        {
            if (control.Speed <= 0)
            {
                simulation.Run();
                return;
            }

            double from = simulation.Time;
            clock.Restart();
            row += (long)Math.Clamp(control.Speed * BetweenReports.TotalSeconds / settings.Interval, 1, int.MaxValue);
            simulation.AdvanceTo(Math.Max(from, settings.StartTime + (row * settings.Interval)));
            result.Flush(simulation.Time);
            while (
                !simulation.IsFinished
                && control.Speed > 0
                && ((simulation.Time - from) / control.Speed) - clock.Elapsed.TotalSeconds is > 0 and var early
            )
            {
                control.Wait(TimeSpan.FromSeconds(Math.Min(early, 1)));
                Attend();
            }
        }
    }

    private void Attend()
    {
        control.Heed(Set);
        if (control.IsPaused || sinceReport.Elapsed > BetweenReports)
        {
            result.Flush(simulation.Time);
            sinceReport.Restart();
        }

        while (control.IsPaused)
        {
            control.Wait(Timeout.InfiniteTimeSpan);
            control.Heed(Set);
        }
    }

    private void Set(string name, double value)
    {
        try
        {
            simulation[name] = value;
            result.Report(new { Change = new InputChange(simulation.Time, name, value) });
        }
        catch (EqSimException refusal)
        {
            diagnostics.Add(refusal.Error with { Severity = Severity.Warning });
        }
    }
}

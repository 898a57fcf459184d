using System.Globalization;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Runtime;
using EqSim.Runtime.Output;

namespace EqSim.Studies.Sweeps;

/// <summary>One run that is to be made.</summary>
internal readonly record struct SweepJob(int Index, ISimulationSource Model, Setting[] Settings, long Seed);

/// <summary>Makes the runs of one worker.</summary>
internal interface ICaseRunner
{
    /// <exception cref="EqSimException">The sweep cannot go on, as when a trajectory cannot be written.</exception>
    SweepRun Run(SweepJob job, CancellationToken cancellation);
}

/// <summary>Makes runs in this process, and sums each up.</summary>
/// <param name="total">The number of runs in the whole sweep.</param>
internal sealed class CaseRunner(SweepOptions options, int total) : ICaseRunner
{
    private const int MostBands = 12;

    private readonly bool records =
        options.Statistics.Count > 0 || options.KeepsBands || options.TrajectoryFolder is not null;
    private readonly bool showsTime = options.Simulation.Select.Contains("time");
    private readonly Dictionary<ISimulationSource, bool> needsGrid = new(ReferenceEqualityComparer.Instance);
    private (ModelPlan Plan, Columns Columns)? bound;
    private string[] names = [];
    private IReadOnlyList<PlanVariable>? named;
    private Diagnostic? warning;

    public SweepRun Run(SweepJob job, CancellationToken cancellation)
    {
        // A solver of the user's may outlive its run.
        if (options.Simulation.Integrator is null)
        {
            VectorPool.Recycle();
        }

        using CancellationTokenSource? limit = options.Timeout is null
            ? null
            : CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit?.CancelAfter(options.Timeout!.Value);
        SimulationResult? result = records ? new SimulationResult() : null;
        SweepRun run;
        try
        {
            warning = null;
            using Simulation simulation = Create(
                job.Model,
                options.Simulation with
                {
                    Seed = job.Seed,
                    Warn = Note,
                    Cancellation = limit?.Token ?? cancellation,
                },
                result
            );
            Array.ForEach(job.Settings, setting => setting.ApplyTo(simulation));
            Survey? survey = options.Statistics.Count > 0 ? simulation.BeginSurvey() : null;
            simulation.Run();
            string message =
                simulation.Termination is { } reason ? $"ended at time {Text.Of(simulation.Time)}: {reason}"
                : warning is null ? ""
                : SweepRun.Worded(warning);
            run = result is null
                ? Finals(job.Index, simulation.Instance.Variables, message)
                : Summary(job.Index, result, survey, simulation.Settings, message);
            run = showsTime ? run with { Values = [simulation.Time, .. run.Values] } : run;
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            run = SweepRun.Failed(
                job.Index,
                failure switch
                {
                    EqSimException known => known.Error,
                    OperationCanceledException => TooLong(),
                    _ => Bug.Of(failure),
                }
            );
        }

        if (result?.Time.Count > 0 && TrajectoryOf(job.Index) is { } path)
        {
            WriteTrajectory(path, result);
        }
        else
        {
            DropTrajectory(job.Index);
        }

        return run;
    }

    public Diagnostic TooLong() =>
        new(StudyCodes.RunLost, $"the run took longer than {Text.Of(options.Timeout!.Value.TotalSeconds)} s");

    /// <summary>For a run without rows, whose file from an earlier sweep would pass for its own.</summary>
    public void DropTrajectory(int index)
    {
        if (TrajectoryOf(index) is { } path)
        {
            Remove(path);
        }

        static void Remove(string path) => SweepState.Guarded(path, () => File.Delete(path));
    }

    private static void WriteTrajectory(string path, SimulationResult result)
    {
        using var file = new OutputFile(path);
        var csv = new CsvWriter(file.Write);
        IReadOnlyList<double>[] columns = [.. result.Variables.Select(variable => result[variable.Name])];
        csv.Begin(result.Variables);
        for (int row = 0; row < result.Time.Count; row++)
        {
            csv.Add(result.Time[row], Array.ConvertAll(columns, column => column[row]));
        }

        csv.Flush();
        file.Commit();
    }

    // At an output point, conditions and ranges are looked at, delays are recorded, and nonlinear loops get their next
    // guesses.
    private static bool DependsOnGrid(ModelPlan plan) =>
        plan.Structure is not null
        || plan.Indicators.Length + plan.Delays.Length + plan.Checks.Length + plan[Phase.Checks].Length > 0
        || plan.Loops.Any(loop => loop.Kind == LoopKind.Nonlinear)
        || plan.Variables.Where(traits =>
            traits is { Variability: > Variability.Parameter } and ({ MinSlot: >= 0 } or { MaxSlot: >= 0 })
        ).Count > 0;

    // A run that records nothing skips the output points, unless it could then end otherwise than a simulation does.
    private Simulation Create(ISimulationSource model, SimulationOptions settings, SimulationResult? result)
    {
        if (!needsGrid.TryGetValue(model, out bool stops))
        {
            using Simulation probe = model.CreateSimulation(settings);
            stops = DependsOnGrid(probe.Instance.Plan);
            needsGrid[model] = stops;
        }

        return result is null && stops
            ? model.CreateSimulation(settings with { Select = ["time"] }, new NoSink())
            : model.CreateSimulation(settings, result);
    }

    private string? TrajectoryOf(int index) =>
        options.TrajectoryFolder is { } folder
            ? Path.Join(folder, $"run-{Text.Of(index + 1).PadLeft(Text.Of(total).Length, '0')}.csv")
            : null;

    private void Note(Diagnostic diagnostic) => warning ??= diagnostic;

    private SweepRun Finals(int index, ModelVariables variables, string message)
    {
        if (bound?.Plan != variables.Plan || variables.Plan.Structure is not null)
        {
            bound = (variables.Plan, new Columns(options.Simulation.Select, isLimited: false));
            bound.Value.Columns.Bind(variables);
        }

        Columns columns = bound.Value.Columns;
        double[] values = new double[columns.All.Count];
        columns.Read(variables, values);
        string unmatched =
            message.Length == 0 && columns.Unmatched.FirstOrDefault() is { } pattern
                ? $"no variable matches {pattern} at the end"
                : message;
        return new SweepRun(index, HasFailed: false, NamesOf(columns.All), values, unmatched);
    }

    private SweepRun Summary(int index, SimulationResult result, Survey? survey, RunSettings settings, string message)
    {
        IReadOnlyList<double>[] columns = [.. result.Variables.Select(variable => result[variable.Name])];
        double[] values = [.. columns.Select(column => column[^1]), .. survey?.Results(options.Statistics) ?? []];
        IEnumerable<int> banded =
            !options.KeepsBands ? []
            : options.Simulation.Select.Count > 0 ? Enumerable.Range(0, columns.Length)
            : ChartRecorder.Interesting(result.Variables);
        return new SweepRun(index, HasFailed: false, NamesOf(result.Variables), values, message)
        {
            Traces =
            [
                .. banded
                    .Take(MostBands)
                    .Select(column =>
                        (result.Variables[column].Name, Trajectories.Resample(result.Time, columns[column], settings))
                    ),
            ],
        };
    }

    // Runs with the same variables share one list.
    private string[] NamesOf(IReadOnlyList<PlanVariable> variables)
    {
        if (
            named != variables
            && named?.Select(variable => variable.Name).SequenceEqual(variables.Select(variable => variable.Name))
                != true
        )
        {
            names =
            [
                .. showsTime ? ["time"] : Array.Empty<string>(),
                .. variables.Select(variable => variable.Name),
                .. variables.SelectMany(variable =>
                    options.Statistics.Select(statistic =>
                        $"{statistic.ToString().ToLower(CultureInfo.InvariantCulture)}({variable.Name})"
                    )
                ),
            ];
        }

        named = variables;
        return names;
    }
}

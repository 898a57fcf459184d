using System.Diagnostics;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Hosting.Caching;
using EqSim.Runtime;
using EqSim.Runtime.Output;
using EqSim.Studies;

namespace EqSim.Cli;

/// <summary>The command that runs a model for many cases.</summary>
internal static class SweepCommand
{
    private static readonly Option Vary = new(
        "--vary",
        "NAME=VALUES",
        "1,2,4 or 0:0.5:2 or linspace(0,1,11) or normal(5,0.1); several make a grid"
    )
    {
        IsRepeatable = true,
        Continues = RunOptions.Set.Continues,
    };

    private static readonly Option Cases = new("--cases", "FILE.csv", "a header of names, and a row for each case");
    private static readonly Option Samples = new("--samples", "N", "how many draws to take from the distributions");
    private static readonly Option Sampling = new("--sampling", "NAME", "monte-carlo, the default, or latin-hypercube");
    private static readonly Option Replications = new("--replications", "N", "run each case with this many seeds");
    private static readonly Option Statistics = new(
        "--statistics",
        "LIST",
        "of each variable over each run: min,max,mean,std,rms"
    )
    {
        IsRepeatable = true,
    };
    private static readonly Option Summary = new("-o", "SUMMARY.csv", "- is standard output; default: MODEL_sweep.csv")
    {
        Alias = "--output",
    };
    private static readonly Option Plot = RunOptions.Plot with
    {
        Description = "the trajectories as a band: .svg, .png or .html",
    };
    private static readonly Option Trajectories = new(
        "--trajectories",
        "FOLDER",
        "keep each run's result there as CSV"
    );
    private static readonly Option Workers = new("--workers", "N", "runs at once; default: one for each core")
    {
        Alias = "--jobs",
    };
    private static readonly Option Timeout = new("--timeout", "SECONDS", "a run that takes longer fails");
    private static readonly Option State = new(
        "--state",
        "FOLDER",
        "keep the finished runs there; default: beside the summary, until that is written"
    );
    private static readonly Option Restart = new("--restart", null, "discard the state of a sweep that was stopped");
    private static readonly Option On = new("--on", "PLACE", "local, the default, or slurm");
    private static readonly Option Tasks = new("--tasks", "N", "of the job array; default: up to 100");
    private static readonly Option Sbatch = new("--sbatch", "OPTION", "a long option of sbatch, as in partition=short")
    {
        IsRepeatable = true,
    };

    public static Command Sweep =>
        new(
            "sweep",
            "Runs a model for many cases, on all cores or on a cluster.",
            [
                SourceOptions.Model,
                SourceOptions.Library,
                Vary,
                Cases,
                Samples,
                Sampling,
                Replications,
                RunOptions.Select,
                Statistics,
                Summary,
                Plot,
                Trajectories,
                Workers,
                Timeout,
                State,
                Restart,
                On,
                Tasks,
                Sbatch,
                RunOptions.Set,
                RunOptions.Parameters,
                RunOptions.StartTime,
                RunOptions.StopTime,
                RunOptions.Interval,
                RunOptions.Tolerance,
                RunOptions.Solver,
                RunOptions.Step,
                RunOptions.Seed,
                RunOptions.ExecutorName,
                RunOptions.Threads,
                RunOptions.Statistics with
                {
                    Description = "counts and times",
                },
            ],
            Run
        );

    public static Command Worker =>
        WorkerCommand.Named("sweep-worker", (newLoader, terminal) =>
            new SweepWorker(files => newLoader(ModelCache.OfUser(), files), Terminal.Printer(terminal.Output)).Serve(
                Console.In,
                terminal.Output
            )
        );

    private static int Run(Arguments arguments, Terminal terminal)
    {
        SweepOptions options = ReadOptions(arguments);
        SweepCases cases = ReadCases(arguments, options.Simulation.Seed);
        RequireNoneSetAndVaried(arguments, cases);
        ModelSources sources = SourceOptions.Read(arguments, terminal);
        string path = arguments.Text(Summary)
            ?? OutputPaths.Default(sources.Choose(arguments.Text(SourceOptions.Model)), "_sweep.csv");
        string? plotPath = arguments.Text(Plot);
        string? statisticsPath = arguments.Text(RunOptions.Statistics);
        OutputPaths.Check(
            path,
            [plotPath],
            [statisticsPath],
            [.. arguments.All(RunOptions.Parameters), .. arguments.All(Cases)]
        );
        if (MatWriter.Fits(path))
        {
            throw Arguments.Bad($"the summary is CSV, which {path} does not look like");
        }

        // The files are tried now, and made at the end, so that a sweep which is killed leaves nothing beside its
        // state.
        bool isRegular = OutputFile.Try(path);
        Array.ForEach([plotPath, statisticsPath], other => _ = other is null || OutputFile.Try(other));
        ModelSweep sweep = ReadSweep(arguments, sources, terminal);
        using var interruption = new Interruption();
        using var display = new SweepDisplay(terminal);
        var clock = new Stopwatch();
        options = options with
        {
            Simulation = options.Simulation with
            {
                Cancellation = interruption.Token,
                Warn = terminal.Report,
                Print = Terminal.Printer(isRegular ? terminal.Output : terminal.Error),
            },
            StateFolder = arguments.Text(State) ?? (isRegular ? path + ".sweep" : null),
            Progress = progress =>
            {
                clock.Start();
                display.Show(progress);
            },
        };
        void Store(SweepResult result)
        {
            WriteSummary(result, path, terminal);
            WriteStatistics(display.Last, clock.Elapsed, statisticsPath);
            using PlotFile? plot = plotPath is null ? null : new PlotFile(plotPath, PngChart.Draw);
            plot?.Write(BandChart.Of(result), terminal, "a plot");
        }

        try
        {
            return Conclude(sweep.Run(cases, options, Store), terminal);
        }
        catch (OperationCanceledException)
        {
            throw new EqSimException(
                ToolCodes.Interrupted,
                FormattableString.Invariant($"the sweep was interrupted after {display.Last.Done} runs"),
                hint: options.StateFolder is null ? null : "the same command resumes it"
            );
        }
    }

    private static void RequireNoneSetAndVaried(Arguments arguments, SweepCases cases)
    {
        Setting? twice = arguments
            .All(RunOptions.Set)
            .Select(Setting.TryParse)
            .FirstOrDefault(setting => setting is not null && cases.Names.Any(setting.IsCoveredBy));
        if (twice is not null)
        {
            throw Arguments.Bad($"{twice.Name} is both set and varied");
        }
    }

    private static ModelSweep ReadSweep(Arguments arguments, ModelSources sources, Terminal terminal) =>
        new(sources, arguments.Text(SourceOptions.Model))
        {
            Settings = RunOptions.ReadSettings(arguments),
            Executor = RunOptions.ReadExecutor(arguments),
            Cache = ModelCache.OfUser(),
            Slurm = ReadSlurm(arguments),
            KeepsState = arguments.Has(State),
            Say = terminal.Say,
            WorkerCommand = WorkerCommand.Line(Worker, arguments, sources),
        };

    private static SweepOptions ReadOptions(Arguments arguments) =>
        new()
        {
            Simulation = RunOptions.ReadSimulation(arguments),
            Workers = arguments.Count(Workers),
            Replications = arguments.Count(Replications) ?? 1,
            Statistics =
            [
                .. arguments
                    .All(Statistics)
                    .SelectMany(list => list.Split(','))
                    .Select(name =>
                        Enum.GetNames<Statistic>().Contains(name.Trim(), StringComparer.OrdinalIgnoreCase)
                            ? Enum.Parse<Statistic>(name, ignoreCase: true)
                            : throw Arguments.Bad(
                                $"there is no statistic '{name}'",
                                "choose among min, max, mean, std and rms"
                            )
                    ),
            ],
            KeepsBands = arguments.Has(Plot),
            TrajectoryFolder = arguments.Text(Trajectories),
            Restarts = arguments.Has(Restart),
            Timeout =
                arguments.Number(Timeout) is not { } seconds ? null
                : seconds is > 0 and < 2e6 ? TimeSpan.FromSeconds(seconds)
                : throw Arguments.Bad("--timeout takes a positive number of seconds, up to three weeks"),
        };

    private static SweepCases ReadCases(Arguments arguments, long seed)
    {
        bool isLatinHypercube = arguments.Text(Sampling) switch
        {
            null or "monte-carlo" or "random" => false,
            "latin-hypercube" or "lhs" => true,
            var other => throw Arguments.Bad(
                $"there is no sampling '{other}'",
                "choose monte-carlo or latin-hypercube"
            ),
        };
        SweepCases varied = Variations.Parse(arguments.All(Vary), arguments.Count(Samples), isLatinHypercube, seed);
        return arguments.Text(Cases) is { } path ? CasesFile.Read(path).Times(varied)
            : arguments.Has(Vary) || arguments.Has(Replications) ? varied
            : throw Arguments.Bad(
                "a sweep needs something to vary",
                "add --vary k=1,2,4, or --cases FILE.csv, or --replications N"
            );
    }

    private static SlurmOptions? ReadSlurm(Arguments arguments) =>
        arguments.Text(On) switch
        {
            "slurm" => new SlurmOptions
            {
                Tasks = arguments.Count(Tasks) ?? new SlurmOptions().Tasks,
                Sbatch = [.. arguments.All(Sbatch).Select(word => word.StartsWith('-') ? word : "--" + word)],
            },
            null or "local" => arguments.Has(Tasks) || arguments.Has(Sbatch)
                ? throw Arguments.Bad("--tasks and --sbatch go with --on slurm")
                : null,
            var other => throw Arguments.Bad($"a sweep cannot run on '{other}'", "choose local or slurm"),
        };

    private static void WriteSummary(SweepResult result, string path, Terminal terminal)
    {
        using var file = new OutputFile(path);
        result.WriteCsv(file.Write);
        terminal.Commit(
            file,
            result.Runs.Count == 1 ? "1 run" : FormattableString.Invariant($"{result.Runs.Count} runs")
        );
    }

    private static void WriteStatistics(SweepProgress progress, TimeSpan running, string? path)
    {
        using OutputFile? file = path is null ? null : new OutputFile(path);
        file?.Write(StatisticsReport.Json(progress, running));
        file?.Commit();
    }

    private static int Conclude(SweepResult result, Terminal terminal)
    {
        bool isInVain = result.Runs.All(run => run.HasFailed);
        foreach (
            IGrouping<bool, SweepRun> same in result
                .Runs.Where(run => run.Message.Length > 0)
                .GroupBy(run => run.HasFailed)
        )
        {
            string message = FormattableString.Invariant(
                $"{same.Count()} of {result.Runs.Count} runs {(same.Key ? "failed" : "left a message")}"
            );
            terminal.Report(
                new Diagnostic(StudyCodes.RunsFailed, message, Hint: "the summary has each run's status and message")
                {
                    Severity = isInVain ? Severity.Error : Severity.Warning,
                    Notes =
                    [
                        new DiagnosticNote(
                            FormattableString.Invariant($"run {same.First().Index + 1}: {same.First().Message}")
                        ),
                    ],
                }
            );
        }

        return isInVain ? (int)FailureKind.RunFailed : 0;
    }
}

using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Runtime;

namespace EqSim.CommandLine;

/// <summary>The run options, which the tool and native executables share.</summary>
public sealed record RunOptions(
    SimulationOptions Simulation,
    Executor Executor,
    IReadOnlyList<Setting> Settings,
    string? ResultPath,
    string? PlotPath,
    string? StatisticsPath
)
{
    public static readonly Option StartTime = new("--start-time", "T", "default: the experiment annotation, or 0");
    public static readonly Option StopTime = new(
        "--stop-time",
        "T",
        "default: the experiment annotation, or 1 s after the start"
    );
    public static readonly Option Interval = new(
        "--interval",
        "DT",
        "between rows; default: the annotation, or a 500th of the run"
    );
    public static readonly Option Tolerance = new("--tolerance", "X", "relative; default: the annotation, or 1e-6");
    public static readonly Option Solver = new("--solver", "NAME", string.Join(", ", Integrators.Names));
    public static readonly Option Step = new(
        "--step",
        "H",
        "of a fixed-step solver; the quantum of a qss solver; the longest step of any other"
    );
    public static readonly Option Seed = new("--seed", "N", "chooses the numbers of all random streams; by default 0");
    public static readonly Option Threads = new(
        "--threads",
        "N",
        "at most this many share the work of a large model; default: 1"
    );
    public static readonly Option ExecutorName = new("--executor", "NAME", "auto, compiled or interpreted");
    public static readonly Option Parameters = new(
        "--parameters",
        "FILE",
        "lines of name = value; --set wins over them"
    )
    {
        IsRepeatable = true,
    };
    public static readonly Option Result = new(
        "-o",
        "RESULT",
        "a .csv or .mat file; - is standard output; default without --plot: MODEL_res.csv"
    )
    {
        Alias = "--output",
    };
    public static readonly Option Plot = new("--plot", "FILE", "a plot: .svg, .png or .html");
    public static readonly Option Against = new("--x-axis", "NAME", "an XY plot: against this variable, not time");
    public static readonly Option Phase = new(
        "--phase",
        "NAME",
        "a phase plot: this state's derivative against itself"
    );
    public static readonly Option Statistics = new("--stats", "FILE.json", "sizes, work and times");

    public static readonly Option Trace = new("--trace", null, "list the events and the changes of structure");

    public static readonly Option Set = new("--set", "NAME=VALUE", "a parameter or an input")
    {
        IsRepeatable = true,
        Continues = word => word.Contains('=') && !Path.Exists(word),
    };

    public static readonly Option Select = new("--select", "PATTERN", "variables to record; * stands for any text")
    {
        IsRepeatable = true,
        Continues = word =>
            !word.EndsWith(".mo", StringComparison.Ordinal)
            && !word.Contains('/')
            && !File.Exists(Path.Combine(word, "package.mo")),
    };

    public static IReadOnlyList<Option> All =>
        [
            StartTime,
            StopTime,
            Interval,
            Tolerance,
            Solver,
            Step,
            Seed,
            ExecutorName,
            Threads,
            Set,
            Parameters,
            Select,
            Result,
            Plot,
            Against,
            Phase,
            Statistics,
            Trace,
        ];

    public bool Traces { get; init; }

    /// <inheritdoc cref="Runtime.Output.ChartRecorder.Against"/>
    public string? PlotsAgainst { get; init; }

    public bool IsPhasePlot { get; init; }

    /// <summary>Checks all that can be checked without the model.</summary>
    /// <exception cref="EqSimException">An option is unfit, or a parameter file is malformed.</exception>
    public static RunOptions Read(Arguments arguments)
    {
        SimulationOptions simulation = ReadSimulation(arguments);
        string? phase = arguments.Text(Phase);
        string? against = phase ?? (arguments.Text(Against) is { } name and not "time" ? name : null);
        if (against is not null && (!arguments.Has(Plot) || (phase is not null && arguments.Has(Against))))
        {
            throw Arguments.Bad(
                "--x-axis or --phase, but not both, goes with --plot",
                "write, for example, --plot orbit.svg --x-axis x --select y"
            );
        }

        string[] plotted =
            against is null || simulation.Select.Count == 0 ? []
            : phase is null ? [against]
            : [phase, $"der({phase})"];
        var options = new RunOptions(
            simulation with
            {
                Select = [.. simulation.Select, .. plotted],
            },
            ReadExecutor(arguments),
            ReadSettings(arguments),
            arguments.Text(Result),
            arguments.Text(Plot),
            arguments.Text(Statistics)
        );
        OutputPaths.Check(options.ResultPath, [options.PlotPath], [options.StatisticsPath], arguments.All(Parameters));
        return options with { Traces = arguments.Has(Trace), PlotsAgainst = against, IsPhasePlot = phase is not null };
    }

    /// <exception cref="EqSimException">An option is unfit.</exception>
    public static SimulationOptions ReadSimulation(Arguments arguments)
    {
        var simulation = new SimulationOptions
        {
            StartTime = arguments.Number(StartTime),
            StopTime = arguments.Number(StopTime),
            Interval = arguments.Number(Interval),
            Tolerance = arguments.Number(Tolerance),
            Step = arguments.Number(Step),
            Seed = arguments.WholeNumber(Seed, least: 0) ?? 0,
            Solver = arguments.Text(Solver) ?? "auto",
            Threads = arguments.Count(Threads) ?? 1,
            Select = arguments.All(Select),
        };
        _ = RunSettings.Of(new Experiment(), simulation with { StartTime = 0, StopTime = 0 });
        return simulation;
    }

    public static Executor ReadExecutor(Arguments arguments) =>
        arguments.Text(ExecutorName) switch
        {
            null or "auto" => Executor.Auto,
            "compiled" => Executor.Compiled,
            "interpreted" => Executor.Interpreted,
            var other => throw Arguments.Bad($"there is no executor '{other}'", "choose auto, compiled or interpreted"),
        };

    /// <summary>
    /// Those of the files and then of --set. Of two for one name, the later is kept, and a whole takes the place of its
    /// parts in an earlier file.
    /// </summary>
    public static IReadOnlyList<Setting> ReadSettings(Arguments arguments)
    {
        List<Setting> given = [];
        void Add(IReadOnlyList<Setting> later)
        {
            if (given.Count > 0)
            {
                var names = later.Select(setting => setting.Name).ToHashSet(StringComparer.Ordinal);
                given.RemoveAll(setting => setting.Wholes().Any(names.Contains));
            }

            given.AddRange(later);
        }

        foreach (string path in arguments.All(Parameters))
        {
            Add(ParameterFile.Parse(InputFile.Read(path)));
        }

        Add([
            .. arguments
                .All(Set)
                .Select(text =>
                    Setting.TryParse(text)
                    ?? throw Arguments.Bad($"--set takes NAME=VALUE, not '{text}'", "leave no space around the = sign")
                ),
        ]);
        return given.Count < 2 ? given : [.. given.GroupBy(setting => setting.Name).Select(same => same.Last())];
    }
}

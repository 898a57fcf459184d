using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.Output;

namespace EqSim.CommandLine;

/// <summary>Runs a model once and writes the files that the run options ask for, also if the run fails.</summary>
public sealed class RunCommand(ModelProgram program, RunOptions options, Terminal terminal)
{
    // More would hide the curves.
    private const int MostChangesPlotted = 100;

    /// <summary>What making the program has cost. Compiling may add to it during the run.</summary>
    public PreparationTimes Times { get; init; } = new();

    /// <summary>Draws a PNG; null where that cannot be done.</summary>
    public Action<Chart, Stream>? DrawPng { get; init; }

    /// <returns>The exit status.</returns>
    /// <exception cref="EqSimException">The run cannot start.</exception>
    public int Execute()
    {
        using var interruption = new Interruption();
        using OutputFile? result = Open(
            options.ResultPath ?? (options.PlotPath is null ? OutputPaths.Default(program.Plan.Name, "_res.csv") : null)
        );
        using PlotFile? plot = options.PlotPath is null ? null : new PlotFile(options.PlotPath, DrawPng);
        using OutputFile? statistics = Open(options.StatisticsPath);
        using MatWriter? mat = MatWriter.Fits(options.ResultPath)
            ? new MatWriter(result!.Write, program.Configurations is null)
            : null;
        IResultWriter? rows = mat ?? (IResultWriter?)(result is null ? null : new CsvWriter(result.Write));
        ChartRecorder? chart = plot is null ? null : NewChart();
        TextWriter printed =
            result?.IsStandardOutput == true || statistics?.IsStandardOutput == true ? terminal.Error : terminal.Output;
        SimulationOptions settings = options.Simulation with
        {
            Warn = terminal.Report,
            Print = Terminal.Printer(printed),
            Cancellation = interruption.Token,
        };
        IResultSink sink = rows is not null && chart is not null ? new Both(rows, chart) : (IResultSink?)rows ?? chart!;
        using SpoolingSink? spool = program.Configurations is null ? null : new SpoolingSink();
        using var simulation = new Simulation(program, settings, spool ?? sink);
        StructureHistory? history = chart is null ? null : new StructureHistory(simulation, MostChangesPlotted + 1);
        if (options.Traces)
        {
            Trace(simulation);
        }

        foreach (Setting setting in options.Settings)
        {
            setting.ApplyTo(simulation);
        }

        var (status, solving) = Times.Solving(
            () => terminal.Run(() => Simulate(simulation)),
            () => simulation.Instance.CompileTime
        );
        spool?.ReplayTo(sink);
        string extent = status == 0 ? "" : $" up to time {Text.Of(rows?.LastTime ?? simulation.Time)}";
        if (rows?.RowCount > 0 && !result!.HasFailed)
        {
            mat?.Parameters = options.Simulation.Select.Count == 0 ? ParametersOf(simulation.Instance.Variables) : [];
            rows.Flush();
            terminal.Commit(result, Counted(rows.RowCount) + extent);
        }

        if (statistics is not null)
        {
            statistics.Write(StatisticsReport.Json(program.Plan, simulation.Statistics, Times, solving));
            statistics.Commit();
        }

        if (chart?.HasRows == true)
        {
            plot!.Write(Draw(chart, history!), terminal, "a plot" + extent);
        }

        return status;
    }

    // As other tools do, a MAT file holds the parameters too.
    private static (PlanVariable, double)[] ParametersOf(ModelVariables variables) =>
        [
            .. VariableSelection
                .Limited(VariableSelection.Parameters(variables.Names.Own), variables.Names.Own)
                .All.Select(variable => (variable, variables.Read(variable))),
        ];

    private static OutputFile? Open(string? path) => path is null ? null : new OutputFile(path);

    private static string Counted(long rows) => FormattableString.Invariant($"{rows} {(rows == 1 ? "row" : "rows")}");

    private ChartRecorder NewChart() =>
        new(program.Plan, showsAll: options.Simulation.Select.Count > 0)
        {
            Against = options.PlotsAgainst,
            IsPhasePlot = options.IsPhasePlot,
        };

    private Chart Draw(ChartRecorder recorder, StructureHistory history)
    {
        Chart chart = recorder.ToChart(terminal.Report);
        return chart with { Changes = history.IsFull || !chart.IsOverTime ? [] : history.Changes };
    }

    private void Trace(Simulation simulation)
    {
        void Say(double time, string what, IReadOnlyList<string> causes) =>
            terminal.Say($"{Text.Of(time), -14} {what}{(causes.Count > 0 ? ": " : "")}{string.Join(", ", causes)}");
        simulation.BeforeEvent += happened =>
            Say(
                happened.Time,
                happened.Cause == EventCause.End ? "end" : $"{happened.Cause} event".ToLowerInvariant(),
                happened.Conditions
            );
        simulation.EnteredConfiguration += change => Say(change.Time, "new configuration", change.Causes);
    }

    private int Simulate(Simulation simulation)
    {
        try
        {
            using ProgressLine? progress = terminal.IsInteractive ? new ProgressLine(simulation, terminal.Error) : null;
            simulation.Run();
        }
        catch (OperationCanceledException)
        {
            throw new EqSimException(
                ToolCodes.Interrupted,
                $"the run was interrupted at time {Text.Of(simulation.Time)}"
            );
        }

        if (simulation.Termination is { } reason)
        {
            terminal.Say($"The model ended the run at time {Text.Of(simulation.Time)}: {reason}");
        }

        return 0;
    }

    private sealed class Both(IResultSink first, IResultSink second) : IResultSink
    {
        public void Begin(IReadOnlyList<PlanVariable> columns)
        {
            first.Begin(columns);
            second.Begin(columns);
        }

        public void Add(double time, ReadOnlySpan<double> values)
        {
            first.Add(time, values);
            second.Add(time, values);
        }
    }
}

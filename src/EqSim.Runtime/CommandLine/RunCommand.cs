using EqSim.Equations;
using EqSim.Runtime.Output;

namespace EqSim.Runtime.CommandLine;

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
        if (options.PlotPath is not null && PlotFormats.Of(options.PlotPath) == PlotFormat.Png && DrawPng is null)
        {
            throw Arguments.Bad("a native executable cannot draw PNG files", "plot to .svg or .html");
        }

        using var interruption = new Interruption();
        using OutputFile? result = Open(options.ResultPath ?? (options.PlotPath is null ? DefaultResultPath(program.Plan.Name) : null));
        using OutputFile? plot = Open(options.PlotPath);
        using OutputFile? statistics = Open(options.StatisticsPath);
        CsvWriter? csv = result is null ? null : new CsvWriter(result.Write);
        ChartRecorder? chart = plot is null ? null : new ChartRecorder(program.Plan, showsAll: options.Simulation.Select.Count > 0);
        TextWriter printed = result?.IsStandardOutput == true || statistics?.IsStandardOutput == true ? terminal.Error : terminal.Output;
        SimulationOptions settings = options.Simulation with { Warn = terminal.Report, Print = line => Print(printed, line), Cancellation = interruption.Token };
        IResultSink sink = csv is not null && chart is not null ? new Both(csv, chart) : (IResultSink?)csv ?? chart!;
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

        var (status, solving) = Times.Solving(() => terminal.Run(() => Simulate(simulation)));
        spool?.ReplayTo(sink);
        string extent = status == 0 ? "" : $" up to time {Text.Of(csv?.LastTime ?? simulation.Time)}";
        if (csv?.RowCount > 0 && !result!.HasFailed)
        {
            csv.Flush();
            Commit(result, FormattableString.Invariant($"{csv.RowCount} {(csv.RowCount == 1 ? "row" : "rows")}{extent}"));
        }

        if (statistics is not null)
        {
            statistics.Write(StatisticsReport.Json(program.Plan, simulation.Statistics, Times, solving));
            statistics.Commit();
        }

        if (chart?.HasRows == true)
        {
            plot!.Write(Draw(chart.ToChart(terminal.Report) with { Changes = history!.IsFull ? [] : history.Changes }, PlotFormats.Of(plot.Path)!.Value));
            Commit(plot, "a plot" + extent);
        }

        return status;
    }

    private static string DefaultResultPath(string model) =>
        string.Concat(model[(model.LastIndexOf('.') + 1)..].Select(character => char.IsLetterOrDigit(character) ? character : '_')) + "_res.csv";

    private static OutputFile? Open(string? path) => path is null ? null : new OutputFile(path);

    private static void Print(TextWriter output, string line)
    {
        output.WriteLine(line);
        output.Flush();
    }

    private void Trace(Simulation simulation)
    {
        void Say(double time, string what, IReadOnlyList<string> causes) => terminal.Say($"{Text.Of(time),-14} {what}{(causes.Count > 0 ? ": " : "")}{string.Join(", ", causes)}");
        simulation.BeforeEvent += happened => Say(happened.Time, happened.Cause == EventCause.End ? "end" : $"{happened.Cause} event".ToLowerInvariant(), happened.Conditions);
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
            throw new EqSimException(ToolCodes.Interrupted, $"the run was interrupted at time {Text.Of(simulation.Time)}");
        }

        if (simulation.Termination is { } reason)
        {
            terminal.Say($"The model ended the run at time {Text.Of(simulation.Time)}: {reason}");
        }

        return 0;
    }

    private byte[] Draw(Chart chart, PlotFormat format)
    {
        if (format != PlotFormat.Png)
        {
            return System.Text.Encoding.UTF8.GetBytes(format == PlotFormat.Svg ? SvgChart.Draw(chart) : HtmlChart.Draw(chart));
        }

        using var picture = new MemoryStream();
        DrawPng!(chart, picture);
        return picture.ToArray();
    }

    private void Commit(OutputFile file, string contents)
    {
        file.Commit();
        if (file.IsRegular)
        {
            terminal.Say($"Wrote {contents} to {file.Path}");
        }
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

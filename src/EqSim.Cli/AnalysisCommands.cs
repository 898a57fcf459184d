using System.Globalization;
using System.Numerics;
using System.Text;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Runtime;
using EqSim.Runtime.Output;

namespace EqSim.Cli;

/// <summary>The commands that study a model at one point.</summary>
internal static class AnalysisCommands
{
    private const int MostListed = 12;

    private static readonly Option At = new("--at", "T", "simulate up to this time first; default: only initialise");
    private static readonly Option Target = new("--target", "NAME=VALUE", "a value that a variable must have at rest")
    {
        IsRepeatable = true,
        Continues = RunOptions.Set.Continues,
    };
    private static readonly Option Trim = Names(
        "--trim",
        "NAME",
        "an input or a parameter to adjust, one for each target; default: the inputs"
    );
    private static readonly Option Point = new(
        "-o",
        "FILE",
        "a .csv, .json or .mat file; default: a list on standard output"
    )
    {
        Alias = "--output",
    };
    private static readonly Option IsSteady = new("--steady", null, "at a stationary point");
    private static readonly Option IsSampled = new(
        "--sampled",
        null,
        "at a stationary point, in discrete time, with the sampled parts included"
    );
    private static readonly Option Inputs = Names(
        "--inputs",
        "NAME",
        "inputs or parameters; default: the model's inputs"
    );
    private static readonly Option Outputs = Names(
        "--outputs",
        "PATTERN",
        "any Real variables; default: the model's outputs"
    ) with
    {
        Alias = RunOptions.Select.Name,
    };
    private static readonly Option Matrices = new("-o", "FILE.json", "default without a plot: standard output")
    {
        Alias = "--output",
    };

    private static readonly (Option Option, string Kind, Func<LinearModel, Chart> Draw)[] Plots =
    [
        (
            new("--bode", "FILE", "a Bode plot from the first input to the first output: .svg, .png or .html")
            {
                Alias = RunOptions.Plot.Name,
            },
            "a Bode plot",
            model => LinearCharts.Bode(model.Name, model.Channel())
        ),
        (new("--nyquist", "FILE", "a Nyquist plot of the same"), "a Nyquist plot", model =>
            LinearCharts.Nyquist(model.Name, model.Channel())
        ),
        (new("--root-locus", "FILE", "its root locus"), "a root locus", model =>
            LinearCharts.RootLocus(model.Name, model.Channel())
        ),
        (
            new("--pole-zero", "FILE", "the poles and zeros of the whole model"),
            "the poles and zeros",
            LinearCharts.PolesAndZeros
        ),
    ];

    private static readonly Option[] Common =
    [
        SourceOptions.Model,
        SourceOptions.Library,
        RunOptions.Set,
        RunOptions.Parameters,
        At,
        Target,
        Trim,
        RunOptions.StartTime,
        RunOptions.Tolerance,
        RunOptions.Solver,
        RunOptions.Step,
        RunOptions.Seed,
        RunOptions.ExecutorName,
    ];

    public static IReadOnlyList<Command> All =>
        [
            new(
                "steady",
                "Finds a stationary point, and trims values to reach targets.",
                [.. Common, RunOptions.Select, Point],
                Steady
            ),
            new(
                "linearize",
                "Gives a linear model, with its poles, zeros, margins and plots.",
                [.. Common, IsSteady, IsSampled, Inputs, Outputs, Matrices, .. Plots.Select(plot => plot.Option)],
                Linearize
            ),
        ];

    private static Option Names(string name, string placeholder, string description) =>
        new(name, placeholder, description) { IsRepeatable = true, Continues = RunOptions.Select.Continues };

    private static int Steady(Arguments arguments, Terminal terminal)
    {
        string? path = arguments.Text(Point);
        OutputPaths.Check(path, [], [], arguments.All(RunOptions.Parameters));
        using OutputFile? file = path is null ? null : new OutputFile(path);
        SteadyState state = Study(arguments, terminal, new SteadyOptions(), (model, options) =>
            model.FindSteadyState(options)
        );
        if (file is null)
        {
            terminal.Output.Write(
                string.Concat(
                    state.Variables.Zip(state.Values, (variable, value) =>
                        FormattableString.Invariant($"{variable.Name} = {value + 0.0}\n")
                    )
                )
            );
            return 0;
        }

        if (path!.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            file.Write(Encoding.UTF8.GetBytes(StudyReports.Json(state)));
        }
        else
        {
            using MatWriter? mat = MatWriter.Fits(path) ? new MatWriter(file.Write, isFixed: false) : null;
            IResultWriter writer = mat ?? (IResultWriter)new CsvWriter(file.Write);
            writer.Begin(state.Variables);
            writer.Add(state.Time, [.. state.Values]);
            writer.Flush();
        }

        terminal.Commit(file, "the stationary point");
        return 0;
    }

    private static int Linearize(Arguments arguments, Terminal terminal)
    {
        if (arguments.Has(IsSteady) && arguments.Has(At))
        {
            throw Arguments.Bad(
                "--steady and --at exclude each other",
                "for a stationary point with the sources as they are at a later time, use --steady --start-time T"
            );
        }

        var wanted = Array.FindAll(Plots, plot => arguments.Has(plot.Option));
        string? path = arguments.Text(Matrices) ?? (wanted.Length == 0 ? "-" : null);
        OutputPaths.Check(
            path,
            [.. wanted.Select(plot => arguments.Text(plot.Option))],
            [],
            arguments.All(RunOptions.Parameters)
        );
        if (MatWriter.Fits(path) || path?.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw Arguments.Bad($"linearize writes JSON, which {path} does not look like");
        }

        using OutputFile? file = path is null ? null : new OutputFile(path);
        var own = new LinearizationOptions
        {
            IsSteady = arguments.Has(IsSteady),
            IsSampled = arguments.Has(IsSampled),
            Inputs = arguments.All(Inputs),
            Outputs = arguments.All(Outputs),
        };
        LinearModel linear = Study(arguments, terminal, own, (model, options) => model.Linearize(options));
        file?.Write(Encoding.UTF8.GetBytes(StudyReports.Json(linear)));
        if (file?.IsStandardOutput != true)
        {
            Describe(linear, terminal);
        }

        terminal.Commit(file, "the linear model");
        foreach (var (option, kind, draw) in wanted)
        {
            using var plot = new PlotFile(arguments.Text(option)!, PngChart.Draw);
            plot.Write(draw(linear), terminal, kind);
        }

        return 0;
    }

    // There is no cache, since it keeps functions only as code, which cannot be differentiated.
    private static TResult Study<TOptions, TResult>(
        Arguments arguments,
        Terminal terminal,
        TOptions own,
        Func<LoadedModel, TOptions, TResult> study
    )
        where TOptions : SteadyOptions
    {
        SteadyOptions options = own;
        options = options with
        {
            Simulation = RunOptions.ReadSimulation(arguments),
            At = arguments.Number(At),
            Targets = ReadTargets(arguments),
            Trim = arguments.All(Trim),
        };
        LoadedModel model = new ModelLoader(
            SourceOptions.Read(arguments, terminal),
            RunOptions.ReadExecutor(arguments)
        ).Load(arguments.Text(SourceOptions.Model), RunOptions.ReadSettings(arguments));
        model.Warnings.ToList().ForEach(terminal.Report);
        using var interruption = new Interruption();
        try
        {
            return study(
                model,
                (TOptions)(
                    options with
                    {
                        Simulation = options.Simulation with
                        {
                            Warn = terminal.Report,
                            Print = terminal.Say,
                            Cancellation = interruption.Token,
                        },
                    }
                )
            );
        }
        catch (OperationCanceledException)
        {
            throw new EqSimException(ToolCodes.Interrupted, "the study was interrupted");
        }
    }

    private static Dictionary<string, double> ReadTargets(Arguments arguments)
    {
        Dictionary<string, double> targets = [];
        foreach (string text in arguments.All(Target))
        {
            if (
                Setting.TryParse(text) is not { } target
                || !double.TryParse(target.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                || !double.IsFinite(value)
                || !targets.TryAdd(target.Name, value)
            )
            {
                throw Arguments.Bad($"--target takes NAME=NUMBER, once for each name, not '{text}'");
            }
        }

        return targets;
    }

    private static void Describe(LinearModel linear, Terminal terminal)
    {
        void Say(FormattableString line) => terminal.Output.WriteLine(FormattableString.Invariant(line));
        static string Root(Complex root) =>
            root.Imaginary == 0
                ? FormattableString.Invariant($"{root.Real:G6}")
                : FormattableString.Invariant($"{root.Real:G6} ± {root.Imaginary:G6}i");
        static string Listed(IEnumerable<string> items) =>
            items.Take(MostListed + 1).ToList() is [_, ..] first
                ? string.Join(", ", first.Select((item, index) => index < MostListed ? item : "…"))
                : "none";
        static string Margin(FormattableString size, double? frequency) =>
            frequency is null ? "infinite" : FormattableString.Invariant($"{size} at {frequency:G6} rad/s");
        Say(
            $"states:       {Listed(linear.States)}\ninputs:       {Listed(linear.Inputs)}\noutputs:      {Listed(linear.Outputs)}"
        );
        Say(
            $"poles:        {Listed(linear.Poles.Where(pole => pole.Imaginary >= 0).Select(Root))}\nzeros:        {Listed(linear.Zeros.Where(zero => zero.Imaginary >= 0).Select(Root))}"
        );
        if (linear is { Inputs.Count: 1, Outputs.Count: 1 })
        {
            Margins margins = linear.Channel().Margins;
            Say(
                $"gain margin:  {Margin($"{margins.GainInDecibels:G6} dB", margins.PhaseCrossover)}\nphase margin: {Margin($"{margins.Phase:G6}°", margins.GainCrossover)}"
            );
        }

        terminal.Output.Flush();
    }
}

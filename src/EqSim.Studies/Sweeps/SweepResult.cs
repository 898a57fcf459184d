using System.Globalization;
using System.Text;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Runtime;
using EqSim.Runtime.Output;
using EqSim.Studies;

namespace EqSim;

/// <summary>What one run of a sweep has given.</summary>
/// <param name="Index">Counts from 0, through the replications of each case in turn.</param>
/// <param name="Columns">The final values and the statistics. A run that has failed has none.</param>
/// <param name="Message">The error; or else why the model ended the run early, or its first warning; or empty.</param>
public sealed record SweepRun(
    int Index,
    bool HasFailed,
    IReadOnlyList<string> Columns,
    IReadOnlyList<double> Values,
    string Message
)
{
    /// <summary>Some variables at the times of a band.</summary>
    internal (string Name, float[] Values)[] Traces { get; init; } = [];

    /// <summary>
    /// Whether it comes from a journal in which any statistics are those of a result's rows, and so may be far off.
    /// </summary>
    internal bool HasStatisticsOfRows { get; init; }

    /// <summary>Whether it took too long, or ended its process.</summary>
    internal bool IsLost => HasFailedWith(StudyCodes.RunLost);

    /// <summary>
    /// Code that did not build, crashed or hung has not told which files it came from, so those may have been mended
    /// since.
    /// </summary>
    internal bool DeservesAnotherTry => IsLost || HasFailedWith(FunctionCodes.BadExternalCode);

    internal static SweepRun Failed(int index, Diagnostic error) => new(index, HasFailed: true, [], [], Worded(error));

    internal static string Worded(Diagnostic diagnostic) => $"{diagnostic.Id}: {diagnostic.Message}";

    // The stored state of a sweep keeps the code only as the head of the message.
    private bool HasFailedWith(int code) =>
        HasFailed && Message.StartsWith(Worded(new Diagnostic(code, "")), StringComparison.Ordinal);
}

/// <summary>The runs of a sweep, in the order of their cases.</summary>
public sealed class SweepResult
{
    private readonly SweepOptions options;
    private readonly RunSettings settings;

    internal SweepResult(string model, SweepCases cases, SweepRun[] runs, SweepOptions options, RunSettings settings)
    {
        Model = model;
        Cases = cases;
        Runs = runs;
        this.options = options;
        this.settings = settings;
        Columns =
        [
            .. runs.Select(run => run.Columns).Distinct().SelectMany(columns => columns).Distinct().Except(cases.Names),
        ];
    }

    public string Model { get; }

    public SweepCases Cases { get; }

    public IReadOnlyList<SweepRun> Runs { get; }

    /// <summary>Those that any run has, apart from the varied names.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// Over the runs that have succeeded. There are none unless <see cref="SweepOptions.KeepsBands"/> was set.
    /// </summary>
    public IReadOnlyList<SweepBand> Bands =>
        field ??= [
            .. Runs.SelectMany(run => run.Traces)
                .GroupBy(trace => trace.Name, trace => trace.Values)
                .Select(same => new SweepBand(same.Key, settings, [.. same])),
        ];

    /// <summary>A column or a varied number, with one value for each run; NaN where a run has none.</summary>
    /// <exception cref="EqSimException">There is no such column.</exception>
    public IReadOnlyList<double> this[string name]
    {
        get
        {
            int varied = Cases.Names.ToList().IndexOf(name);
            if (varied >= 0)
            {
                return [.. Runs.Select(run => NumberIn(Given(run, varied)))];
            }

            return Columns.Contains(name)
                ? [.. Rows([name]).Select(row => row[0])]
                : throw new EqSimException(
                    RuntimeCodes.UnknownVariable,
                    $"the sweep has no column {name}",
                    hint: "it has " + FailureReports.Listed(Cases.Names.Concat(Columns))
                );
        }
    }

    /// <summary>
    /// The summary: the varied values, the seed if cases are replicated, the columns, the status and the message.
    /// </summary>
    /// <param name="write">Takes UTF-8, as the Write of a stream does.</param>
    public void WriteCsv(Action<ReadOnlySpan<byte>> write)
    {
        // The model's names come first.
        string Own(string name) => Columns.Contains(name) || Cases.Names.Contains(name) ? Own("_" + name) : name;
        bool hasSeeds = options.Replications > 1;
        string[] header =
        [
            .. Cases.Names,
            .. hasSeeds ? [Own("seed")] : Array.Empty<string>(),
            .. Columns,
            Own("status"),
            Own("message"),
        ];
        write(Encoding.UTF8.GetBytes(string.Join(',', header.Select(CsvWriter.Cell)) + "\n"));
        var text = new StringBuilder();
        foreach (var (run, values) in Runs.Zip(Rows(Columns)))
        {
            for (int column = 0; column < Cases.Names.Count; column++)
            {
                text.Append(CsvWriter.Cell(Given(run, column))).Append(',');
            }

            text.Append(
                hasSeeds
                    ? FormattableString.Invariant($"{options.Simulation.Seed + (run.Index % options.Replications)},")
                    : ""
            );
            foreach (double value in values)
            {
                text.Append(double.IsNaN(value) ? "" : (value + 0.0).ToString(CultureInfo.InvariantCulture))
                    .Append(',');
            }

            text.Append(run.HasFailed ? "failed," : "ok,").Append(CsvWriter.Cell(run.Message)).Append('\n');
            if (text.Length > 1 << 15 || run.Index == Runs.Count - 1)
            {
                write(Encoding.UTF8.GetBytes(text.ToString()));
                text.Clear();
            }
        }
    }

    private string Given(SweepRun run, int column) =>
        Cases[run.Index / options.Replications, column].Value switch
        {
            "true" => "1",
            "false" => "0",
            var text => text,
        };

    // The runs of one worker share their list of columns.
    private IEnumerable<double[]> Rows(IReadOnlyList<string> names)
    {
        (IReadOnlyList<string>? Columns, int[] Places) last = (null, []);
        foreach (SweepRun run in Runs)
        {
            if (run.Columns != last.Columns && last.Columns?.SequenceEqual(run.Columns) != true)
            {
                var places = run
                    .Columns.Index()
                    .ToDictionary(pair => pair.Item, pair => pair.Index, StringComparer.Ordinal);
                last = (run.Columns, [.. names.Select(name => places.GetValueOrDefault(name, -1))]);
            }

            yield return Array.ConvertAll(last.Places, place => place < 0 ? double.NaN : run.Values[place]);
        }
    }

    private static double NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}

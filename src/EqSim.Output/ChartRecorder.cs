using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>Collects a chart as the rows come; one over time in bounded memory.</summary>
/// <param name="showsAll">
/// Whether the columns were chosen by the user. If not, it shows the outputs, or else the states.
/// </param>
public sealed class ChartRecorder(ModelPlan plan, bool showsAll) : IResultSink
{
    private const int MostSelected = 48;
    private const int MostByDefault = 12;

    private (int Column, PlanVariable Variable, Decimator Points)[] shown = [];
    private (int Column, PlanVariable Variable, Decimator Points)? across;
    private int columnCount;
    private int leftOut;
    private double startTime;
    private double lastTime;

    /// <summary>The variable along the horizontal axis, if not time. Every row is kept then.</summary>
    public string? Against { get; init; }

    /// <summary>Whether to show the derivative of <see cref="Against"/>, and nothing else.</summary>
    public bool IsPhasePlot { get; init; }

    public bool HasRows { get; private set; }

    /// <inheritdoc cref="CsvWriter.Begin"/>
    public void Begin(IReadOnlyList<PlanVariable> columns)
    {
        FixedColumns.Require(HasRows, columnCount, columns);
        columnCount = columns.Count;
        int[] wanted = showsAll ? [.. Enumerable.Range(0, columns.Count)] : Interesting(columns);
        if (Against is not null)
        {
            int horizontal = ColumnOf(Against, columns);
            across = (horizontal, columns[horizontal], new Decimator(thins: false));
            wanted =
                IsPhasePlot ? [ColumnOf($"der({Against})", columns)]
                : wanted is [_] ? wanted
                : [.. wanted.Where(column => column != horizontal)];
        }

        int count = Math.Min(wanted.Length, showsAll ? MostSelected : MostByDefault);
        leftOut = wanted.Length - count;

        // Spread evenly, the curves of a long array show all of it.
        shown =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => wanted[(int)((long)i * (wanted.Length - 1) / Math.Max(1, count - 1))])
                .Select(i => (i, columns[i], new Decimator(thins: across is null))),
        ];
    }

    public void Add(double time, ReadOnlySpan<double> values)
    {
        startTime = HasRows ? startTime : time;
        lastTime = time;
        HasRows = true;
        across?.Points.Add(time, values[across.Value.Column]);
        foreach (var (column, _, points) in shown)
        {
            points.Add(
                time,
                across is { Column: int horizontal } && double.IsNaN(values[horizontal]) ? double.NaN : values[column]
            );
        }
    }

    public Chart ToChart(Action<Diagnostic> warn)
    {
        if (leftOut > 0)
        {
            string message = FormattableString.Invariant(
                $"the plot shows {shown.Length} of {shown.Length + leftOut} variables"
            );
            warn(
                new Diagnostic(ToolCodes.IncompletePlot, message, Hint: "choose others with --select")
                {
                    Severity = Severity.Warning,
                }
            );
        }

        double[]? positions = across is { } axis
            ? Array.ConvertAll(axis.Points.ToArrays().Values, Display(axis.Variable.Traits).Convert)
            : null;
        Panel[] panels =
        [
            .. shown
                .GroupBy(curve => Display(curve.Variable.Traits).Unit)
                .Select(same => new Panel(
                    same.Key,
                    [
                        .. same.Select(
                            (curve, index) =>
                            {
                                var (times, values) = curve.Points.ToArrays();
                                return new Curve(
                                    curve.Variable.Name,
                                    curve.Variable.Traits.Description,
                                    Curve.Colours[index % Curve.Colours.Count],
                                    index / Curve.Colours.Count % 2 == 1,
                                    positions ?? times,
                                    Array.ConvertAll(values, Display(curve.Variable.Traits).Convert)
                                );
                            }
                        ),
                    ]
                )),
        ];
        var chart = new Chart(plan.Name, startTime, lastTime, panels.Length > 0 ? panels : [new Panel("", [])]);
        if (across is not { Variable: var variable })
        {
            return chart;
        }

        double[] known = [.. positions!.Where(double.IsFinite).DefaultIfEmpty()];
        double margin = 0.03 * (known.Max() - known.Min());
        return chart with
        {
            Left = known.Min() - margin,
            Right = known.Max() + margin,
            Label = Chart.LabelOf(variable.Name, Display(variable.Traits).Unit),
        };
    }

    /// <summary>The display unit, if values can be converted to it.</summary>
    public static (string Unit, Converter<double, double> Convert) Display(VariableTraits traits) =>
        Unit.Parse(traits.DisplayUnit) is { } wanted && Unit.Parse(traits.Unit) is { } own && own.HasDimensionOf(wanted)
            ? (traits.DisplayUnit, value => own.ConvertTo(wanted, value))
            : (traits.Unit, value => value);

    /// <summary>The columns to show where the user has chosen none.</summary>
    public static int[] Interesting(IReadOnlyList<PlanVariable> columns)
    {
        int[] Where(Func<PlanVariable, bool> fits) =>
            [.. Enumerable.Range(0, columns.Count).Where(index => fits(columns[index]))];
        bool IsDerivative(PlanVariable variable) => variable.Name.StartsWith("der(", StringComparison.Ordinal);
        var differentiated = columns
            .Where(IsDerivative)
            .Select(variable => variable.Name[4..^1])
            .ToHashSet(StringComparer.Ordinal);
        return Where(variable => variable.Traits.Direction == PortDirection.Output) is { Length: > 0 } outputs ? outputs
            : Where(variable => !IsDerivative(variable)) is { Length: <= MostByDefault / 2 } few ? few
            : Where(variable => differentiated.Contains(variable.Name) && !IsDerivative(variable))
                is { Length: > 0 } states
                ? states
            : [.. Where(variable => !IsDerivative(variable)).DistinctBy(index => columns[index].Slot)];
    }

    private static int ColumnOf(string name, IReadOnlyList<PlanVariable> columns) =>
        columns.ToList().FindIndex(column => column.Name == VariableSelection.Normalized(name)) is >= 0 and int found
            ? found
            : throw VariableSelection.Unknown(
                "the result",
                name,
                columns,
                "parameters and protected variables are recorded only if selected, and only a state has a phase plot"
            );
}

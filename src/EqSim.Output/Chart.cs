namespace EqSim.Runtime.Output;

public enum PlotFormat
{
    Svg,
    Png,
    Html,
}

public static class PlotFormats
{
    /// <summary>By the file's extension.</summary>
    public static PlotFormat? Of(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".SVG" => PlotFormat.Svg,
            ".PNG" => PlotFormat.Png,
            ".HTML" or ".HTM" => PlotFormat.Html,
            _ => null,
        };
}

public enum CurveStyle
{
    Line,
    Crosses,
    Rings,

    /// <summary>The points are an outline, which is filled faintly.</summary>
    Area,
}

/// <param name="Colour">As #rrggbb.</param>
/// <param name="Values">NaN marks a gap, in which the variable does not exist.</param>
public sealed record Curve(
    string Name,
    string Description,
    string Colour,
    bool IsDashed,
    double[] Positions,
    double[] Values
)
{
    // Okabe and Ito's colours, which stay apart for the colour-blind, less their yellow.
    public static IReadOnlyList<string> Colours { get; } =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];

    public CurveStyle Style { get; init; }

    public IEnumerable<double> KnownValues => Values.Where(value => !double.IsNaN(value));

    /// <summary>The stretches between the gaps, as ranges of points.</summary>
    public IEnumerable<(int Start, int Count)> Stretches()
    {
        for (int start = 0, end; start < Values.Length; start = end + 1)
        {
            end = Array.FindIndex(Values, start, double.IsNaN) is >= 0 and int gap ? gap : Values.Length;
            if (end > start)
            {
                yield return (start, end - start);
            }
        }
    }
}

/// <summary>The curves that share a unit, and so an axis.</summary>
public sealed record Panel(string Unit, IReadOnlyList<Curve> Curves)
{
    /// <summary>What the axis shows, if the names of the curves do not tell.</summary>
    public string Quantity { get; init; } = "";

    /// <summary>Of the axis; by default a little beyond the curves.</summary>
    public (double Least, double Greatest)? Limits { get; init; }

    public string Label => Chart.LabelOf(Quantity, Unit);
}

/// <summary>A plot, whatever draws it: panels above each other, over one horizontal axis.</summary>
public sealed record Chart(string Title, double Left, double Right, IReadOnlyList<Panel> Panels)
{
    private const string TimeLabel = "time [s]";

    /// <summary>Of the horizontal axis.</summary>
    public string Label { get; init; } = TimeLabel;

    /// <summary>Whether the positions are logarithms to the base of ten.</summary>
    public bool IsLogarithmic { get; init; }

    public bool IsOverTime => Label == TimeLabel;

    /// <summary>The changes of structure, each drawn as a faint line across the panels.</summary>
    public IReadOnlyList<StructureChange> Changes { get; init; } = [];

    public static string LabelOf(string quantity, string unit) =>
        unit.Length == 0 ? quantity : $"{quantity} [{unit}]".TrimStart();
}

using System.Text;
using static System.FormattableString;

namespace EqSim.Runtime.Output;

/// <summary>
/// Draws a chart as SVG. ScottPlot needs Skia's native library, and a native executable must plot without one.
/// </summary>
public static class SvgChart
{
    private const int Left = 90;
    private const int Right = 790;
    private const int Top = 48;
    private const int Gap = 34;
    private const int LegendLine = 18;
    private const int LongestLabel = 60;
    private const string Cross = "m-5-5l10 10m0-10l-10 10";
    private const string Ring = "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0";

    public static string Draw(Chart chart)
    {
        var body = new StringBuilder();
        var across = new ChartAxis(chart.Left, chart.Right, 0, Left, Right);
        int top = Top;
        foreach (Panel panel in chart.Panels)
        {
            int height = Math.Max(chart.Panels.Count == 1 ? 400 : 210, LegendLine * panel.Curves.Count);
            DrawChanges(body, chart.Changes, across, top, top + height);
            DrawPanel(body, panel, across, chart.IsLogarithmic ? across.Decades() : across.Ticks(8), top, top + height);
            top += height + Gap;
        }

        int longest = chart
            .Panels.SelectMany(panel => panel.Curves)
            .Select(curve => Math.Min(curve.Name.Length, LongestLabel))
            .DefaultIfEmpty()
            .Max();
        int width = Right + 60 + (8 * longest);
        int bottom = top + 20;
        return Invariant(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom}" viewBox="0 0 {width} {bottom}" font-family="sans-serif" font-size="13" role="img">
            <title>{Escaped(chart.Title)}</title>
            <rect width="{width}" height="{bottom}" fill="#fff"/>
            <text x="{Left}" y="30" font-size="17" font-weight="bold">{Escaped(chart.Title)}</text>
            {body}<text x="{(Left + Right) / 2}" y="{top + 6}" text-anchor="middle">{Escaped(chart.Label)}</text>
            </svg>

            """
        );
    }

    /// <summary>Text that stays text in XML and HTML, within an element or a quoted attribute.</summary>
    internal static string Escaped(string text) =>
        string.Concat(
            text.Select(character =>
                character switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' => "&quot;",
                    < ' ' or >= '\uFFFE' => " ",
                    _ => character.ToString(),
                }
            )
        );

    private static void DrawChanges(
        StringBuilder svg,
        IEnumerable<StructureChange> changes,
        ChartAxis time,
        int top,
        int bottom
    )
    {
        foreach (StructureChange change in changes)
        {
            string title = Escaped(FailureReports.Listed(change.Causes));
            svg.Append(
                    Invariant(
                        $"""<path class="change" d="M{time.Pixel(change.Time):0.#} {top}V{bottom}" stroke="#999" stroke-dasharray="2 3"><title>{title}</title></path>"""
                    )
                )
                .Append('\n');
        }
    }

    private static void DrawPanel(
        StringBuilder svg,
        Panel panel,
        ChartAxis across,
        IEnumerable<(double Pixel, string Label)> ticks,
        int top,
        int bottom
    )
    {
        void Line(FormattableString text) => svg.Append(Invariant(text)).Append('\n');
        double[] values = [.. panel.Curves.SelectMany(curve => curve.KnownValues).DefaultIfEmpty()];
        ChartAxis axis = panel.Limits is (double least, double greatest)
            ? new(least, greatest, 0, bottom, top)
            : new(values.Min(), values.Max(), 0.05, bottom, top);
        foreach (var (x, label) in ticks)
        {
            Line(
                $"""<path d="M{x:0.#} {top}V{bottom}" stroke="#e6e6e6"/><text x="{x:0.#}" y="{bottom + 17}" text-anchor="middle">{label}</text>"""
            );
        }

        foreach (var (y, label) in axis.Ticks((bottom - top) / 45))
        {
            Line(
                $"""<path d="M{Left} {y:0.#}H{Right}" stroke="#e6e6e6"/><text x="{Left - 7}" y="{y + 4:0.#}" text-anchor="end">{label}</text>"""
            );
        }

        Line(
            $"""<rect x="{Left}" y="{top}" width="{Right - Left}" height="{bottom - top}" fill="none" stroke="#666"/>"""
        );
        if (panel.Label.Length > 0)
        {
            Line(
                $"""<text transform="translate(20 {(top + bottom) / 2}) rotate(-90)" text-anchor="middle">{Escaped(panel.Label)}</text>"""
            );
        }

        foreach (var (index, curve) in panel.Curves.Index())
        {
            int y = top + 9 + (index * LegendLine);
            string label = curve.Name.Length > LongestLabel ? "…" + curve.Name[^(LongestLabel - 1)..] : curve.Name;
            Line($"""<g class="curve"><title>{Escaped($"{curve.Name} {curve.Description}".TrimEnd())}</title>""");
            foreach (var (start, count) in curve.Stretches())
            {
                Line(
                    $"{Shape(curve, Enumerable.Range(start, count).Select(i => (across.Pixel(curve.Positions[i]), axis.Pixel(curve.Values[i]))))}"
                );
            }

            Line($"""{Sample(curve, Right + 12, y)}<text x="{Right + 40}" y="{y + 4}">{Escaped(label)}</text></g>""");
        }
    }

    private static string Stroke(Curve curve) =>
        $"""fill="none" stroke="{curve.Colour}" stroke-width="1.6" stroke-linejoin="round" stroke-linecap="round" """
        + (curve.IsDashed ? "stroke-dasharray=\"6 4\"" : "");

    private static string Sample(Curve curve, int x, int y) =>
        curve.Style switch
        {
            CurveStyle.Line => Invariant($"""<path {Stroke(curve)} d="M{x} {y}h22"/>"""),
            CurveStyle.Area => Shape(curve, [(x, y - 5), (x + 22, y - 5), (x + 22, y + 5), (x, y + 5)]),
            _ => Shape(curve, [(x + 11, y)]),
        };

    private static string Shape(Curve curve, IEnumerable<(double X, double Y)> pixels)
    {
        List<string> points = [.. Visible(pixels).Select(pixel => Invariant($"{pixel.X:0.##},{pixel.Y:0.##}"))];
        return curve.Style switch
        {
            CurveStyle.Line =>
                $"""<polyline {Stroke(curve)} points="{string.Join(' ', points.Count == 1 ? [.. points, .. points] : points)}"/>""",
            CurveStyle.Area =>
                $"""<polygon fill="{curve.Colour}" fill-opacity="0.2" points="{string.Join(' ', points)}"/>""",
            _ =>
                $"""<path class="marks" {Stroke(curve)} d="{string.Concat(points.Select(point => $"M{point}{(curve.Style == CurveStyle.Crosses ? Cross : Ring)}"))}"/>""",
        };
    }

    // A point that lies within a fraction of a pixel of the one before adds only to the size of the file.
    private static IEnumerable<(double X, double Y)> Visible(IEnumerable<(double X, double Y)> pixels)
    {
        (double X, double Y) last = (double.NaN, double.NaN);
        foreach (var pixel in pixels.Where(pixel => !(Math.Abs(pixel.X - last.X) + Math.Abs(pixel.Y - last.Y) < 0.2)))
        {
            last = pixel;
            yield return pixel;
        }
    }
}

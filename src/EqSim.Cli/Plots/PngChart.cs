using EqSim.Equations;
using EqSim.Runtime.Output;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace EqSim.Cli;

/// <summary>Draws a chart as PNG, with ScottPlot.</summary>
/// <remarks>
/// Making a picture of <see cref="SvgChart"/>'s drawing would need less code. But Svg.Skia 5.2 adds 400 MB of native
/// files to a build, and a run that plots 48 dense curves takes twice as long with it.
/// </remarks>
public static class PngChart
{
    private const int Width = 1100;
    private const int LegendLine = 19;

    /// <exception cref="EqSimException">Skia's native library does not load.</exception>
    public static void Draw(Chart chart, Stream output)
    {
        try
        {
            output.Write(Render(chart));
        }
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException)
        {
            throw new EqSimException(
                ToolCodes.NoRasteriser,
                "PNG files cannot be drawn on this machine: the Skia library does not load",
                hint: "plot to .svg or .html"
            );
        }
    }

    private static byte[] Render(Chart chart)
    {
        BundledFont.Install();
        var page = new Multiplot();
        page.AddPlots(chart.Panels.Count);
        int longest = chart
            .Panels.SelectMany(panel => panel.Curves)
            .Select(curve => curve.Name.Length)
            .DefaultIfEmpty()
            .Max();
        int legendWidth = 70 + (8 * longest);
        foreach (var (index, panel) in chart.Panels.Index())
        {
            Plot plot = page.GetPlot(index);
            foreach (Curve curve in panel.Curves)
            {
                Add(plot, curve);
            }

            foreach (StructureChange change in chart.Changes)
            {
                plot.Add.VerticalLine(change.Time, 1, Colors.Gray, LinePattern.Dotted);
            }

            plot.Title(index == 0 ? chart.Title : "");
            plot.XLabel(index == chart.Panels.Count - 1 ? chart.Label : "");
            plot.YLabel(panel.Label);
            plot.Axes.Margins(0, 0.1);
            SetAxes(plot, chart, panel);
            plot.ShowLegend(Edge.Right);
            plot.Legend.OutlineColor = Colors.Transparent;
            plot.Legend.ShadowColor = Colors.Transparent;
            plot.Layout.Fixed(new PixelPadding(90, legendWidth, 50, 40));
        }

        int height = Math.Max(
            chart.Panels.Count == 1 ? 560 : 320,
            100 + (LegendLine * chart.Panels.Max(panel => panel.Curves.Count))
        );
        using Image image = page.Render(Math.Max(Width, 800 + legendWidth), height * chart.Panels.Count);
        return image.GetImageBytes(ImageFormat.Png);
    }

    private static void Add(Plot plot, Curve curve)
    {
        var colour = Color.FromHex(curve.Colour);
        if (curve.Style == CurveStyle.Area)
        {
            foreach (var (index, (start, count)) in curve.Stretches().Index())
            {
                var area = plot.Add.Polygon([
                    .. Enumerable.Range(start, count).Select(i => new Coordinates(curve.Positions[i], curve.Values[i])),
                ]);
                area.FillColor = colour.WithOpacity(0.2);
                area.LineWidth = 0;
                area.LegendText = index == 0 ? curve.Name : "";
            }

            return;
        }

        var line = plot.Add.Scatter(curve.Positions, curve.Values, colour);
        line.LegendText = curve.Name;
        line.LineWidth = curve.Style == CurveStyle.Line ? 1.8f : 0;
        line.LinePattern = curve.IsDashed ? LinePattern.Dashed : LinePattern.Solid;
        line.MarkerShape = curve.Style switch
        {
            CurveStyle.Line => MarkerShape.None,
            CurveStyle.Rings => MarkerShape.OpenCircle,
            _ => MarkerShape.Eks,
        };
        line.MarkerSize = 12;
        line.MarkerLineWidth = 1.8f;
    }

    private static void SetAxes(Plot plot, Chart chart, Panel panel)
    {
        if (!chart.IsOverTime && chart.Right > chart.Left)
        {
            plot.Axes.SetLimitsX(chart.Left, chart.Right);
        }

        if (panel.Limits is (double least, double greatest))
        {
            plot.Axes.SetLimitsY(least, greatest);
        }

        if (chart.IsLogarithmic)
        {
            plot.Axes.Bottom.TickGenerator = new NumericAutomatic
            {
                IntegerTicksOnly = true,
                MinorTickGenerator = new LogDecadeMinorTickGenerator(),
                LabelFormatter = power => ChartAxis.LabelOf(Math.Pow(10, power)),
            };
        }
    }
}

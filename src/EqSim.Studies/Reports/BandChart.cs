namespace EqSim.Runtime.Output;

/// <summary>
/// Plots the trajectories of a sweep: for each variable, their whole range, the middle 90%, and the median.
/// </summary>
public static class BandChart
{
    // With fewer runs, the inner band would say nothing that the outer does not.
    private const int FewestForInnerBand = 20;

    public static Chart Of(SweepResult result)
    {
        int count = result.Runs.Count(run => !run.HasFailed);
        Panel[] panels =
        [
            .. result.Bands.Select(band => new Panel(
                "",
                [
                    Area("all runs", band, 0, 1),
                    .. count < FewestForInnerBand
                        ? []
                        : (Curve[])[Area("5% to 95%", band, 0.05, 0.95) with { Colour = Curve.Colours[2] }],
                    new Curve("median", band.Name, Curve.Colours[0], false, [.. band.Times], band.Quantile(0.5)),
                ]
            )
            {
                Quantity = band.Name,
            }),
        ];
        IReadOnlyList<double> times = result.Bands is [var first, ..] ? first.Times : [0, 1];
        return new Chart(
            $"{result.Model}, {Text.Of(count)} {(count == 1 ? "run" : "runs")}",
            times[0],
            times[^1],
            panels.Length > 0 ? panels : [new Panel("", [])]
        );
    }

    // Each stretch in which some run has the variable is an outline: along the top, and back along the bottom.
    private static Curve Area(string name, SweepBand band, double lower, double upper)
    {
        var top = new Curve(name, band.Name, Curve.Colours[0], false, [.. band.Times], band.Quantile(upper));
        double[] Outlines(double[] forth, double[] back) =>
            [
                .. top.Stretches()
                    .SelectMany(stretch =>
                        forth
                            .Skip(stretch.Start)
                            .Take(stretch.Count)
                            .Concat(back.Skip(stretch.Start).Take(stretch.Count).Reverse())
                            .Append(double.NaN)
                    ),
            ];
        return top with
        {
            Positions = Outlines(top.Positions, top.Positions),
            Values = Outlines(top.Values, band.Quantile(lower)),
            Style = CurveStyle.Area,
        };
    }
}

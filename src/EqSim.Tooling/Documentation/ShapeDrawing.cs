using System.Net;
using static System.FormattableString;

namespace EqSim.Tooling.Documentation;

/// <summary>Draws one graphical primitive (section 18.6.5) as SVG, in coordinates whose y axis points up.</summary>
internal static class ShapeDrawing
{
    private const double UsualThickness = 0.25;

    public static string Of(string kind, Graphic item, Attitude attitude, Func<string, string> expand)
    {
        double[] points = item.Numbers("points") ?? [];
        double[] origin = item.Origin;
        double angle = item.Number("rotation");
        string shape = (kind, Box.Of(item)) switch
        {
            ("Line", _) when points.Length >= 4 => Line(item, points),
            ("Polygon", _) when points.Length >= 4 => Filled(
                item,
                $"path d=\"{Path(item, [.. points, points[0], points[1]])}Z\""
            ),
            ("Rectangle", { } box) => Filled(
                item,
                Invariant(
                    $"rect x=\"{box.X - (box.Width / 2)}\" y=\"{box.Y - (box.Height / 2)}\" width=\"{box.Width}\" height=\"{box.Height}\" rx=\"{item.Number("radius")}\""
                )
            ),
            ("Ellipse", { } box) => Ellipse(item, box),
            ("Text", { } box) => Label(
                expand(item.Word("textString") ?? ""),
                box,
                attitude.Turned(angle),
                item.Colour("textColor") ?? item.Colour("lineColor") ?? "black",
                item.Word("horizontalAlignment"),
                item.Number("fontSize")
            ),
            _ => "",
        };
        return (origin[0], origin[1], angle) == (0, 0, 0)
            ? shape
            : Invariant($"<g transform=\"translate({origin[0]} {origin[1]}) rotate({angle})\">{shape}</g>");
    }

    /// <param name="fontSize">In points; zero fits the text into its box.</param>
    public static string Label(
        string text,
        Box box,
        Attitude attitude,
        string colour,
        string? alignment = null,
        double fontSize = 0
    )
    {
        // A character is a little more than half as wide as it is high, and a point is about a third of a unit.
        string[] lines = text.Split('\n');
        double height = box.Height / lines.Length;
        double size =
            fontSize > 0 ? 0.35 * fontSize
            : box.Width > 0 ? Math.Min(height, 1.8 * box.Width / Math.Max(1, lines.Max(line => line.Length)))
            : height;
        int forwards = attitude.ReadsBackwards ? -1 : 1;
        int upwards = attitude.IsMirrored ? -forwards : forwards;
        int side =
            alignment == "Left" ? -1
            : alignment == "Right" ? 1
            : 0;
        string anchor = side == 0 ? "" : $" text-anchor=\"{(side * forwards < 0 ? "start" : "end")}\"";
        return string.Concat(
            lines.Select(
                (line, row) =>
                    Invariant(
                        $"<text transform=\"translate({box.X + (side * box.Width / 2)} {box.Y}) scale({forwards} {-upwards})\" y=\"{(row - ((lines.Length - 1) / 2.0)) * size:G4}\" "
                    )
                    + Invariant(
                        $"font-size=\"{size:G4}\" fill=\"{colour}\"{anchor}>{WebUtility.HtmlEncode(line)}</text>"
                    )
            )
        );
    }

    private static string Stroke(Graphic item, string colourField, string thicknessField)
    {
        string? pattern = item.Word("pattern");
        if (pattern == "None")
        {
            return "stroke=\"none\"";
        }

        string colour = item.Colour(colourField) ?? "black";
        string dashes = pattern switch
        {
            null or "Solid" => "",
            "Dot" => " stroke-dasharray=\"1 2\"",
            _ => " stroke-dasharray=\"4 2\"",
        };
        string width = item.Number(thicknessField) is > UsualThickness and var thickness
            ? Invariant($" stroke-width=\"{Math.Min(4, thickness / UsualThickness)}\"")
            : "";
        return $"stroke=\"{colour}\"{dashes}{width}";
    }

    private static string Line(Graphic item, double[] points)
    {
        string colour = item.Colour("color") ?? "black";
        IEnumerable<string> heads = item.Words("arrow")
            .Take(2)
            .Select(
                (arrow, end) =>
                {
                    (int tip, int from) = end == 0 ? (0, 2) : (points.Length - 2, points.Length - 4);
                    double angle =
                        Math.Atan2(points[tip + 1] - points[from + 1], points[tip] - points[from]) * 180 / Math.PI;
                    double size = item.Number("arrowSize", 3);
                    return arrow == "None"
                        ? ""
                        : Invariant(
                            $"<path transform=\"translate({points[tip]} {points[tip + 1]}) rotate({angle:G4})\" "
                        )
                            + Invariant(
                                $"d=\"M{-size} {size / 3:G4}L0 0L{-size} {-size / 3:G4}\" stroke=\"{colour}\" fill=\"{(arrow == "Filled" ? colour : "none")}\"/>"
                            );
                }
            );
        return $"<path d=\"{Path(item, points)}\" {Stroke(item, "color", "thickness")} fill=\"none\"/>{string.Concat(heads)}";
    }

    // A smooth line is made of quadratic curves between the middles of its segments.
    private static string Path(Graphic item, double[] points)
    {
        int last = (points.Length / 2) - 1;
        string At(int first, int second) =>
            Invariant(
                $"{(points[2 * first] + points[2 * second]) / 2} {(points[(2 * first) + 1] + points[(2 * second) + 1]) / 2}"
            );
        IEnumerable<string> steps = Enumerable
            .Range(1, last - 1)
            .Select(index =>
                item.Word("smooth") == "Bezier"
                    ? $"L{At(index - 1, index)}Q{At(index, index)} {At(index, index + 1)}"
                    : $"L{At(index, index)}"
            );
        return $"M{At(0, 0)}{string.Concat(steps)}L{At(last, last)}";
    }

    private static string Ellipse(Graphic item, Box box)
    {
        double start = item.Number("startAngle");
        double end = item.Number("endAngle", 360);
        double across = box.Width / 2;
        double up = box.Height / 2;
        if (Math.Abs(end - start) >= 360)
        {
            return Filled(item, Invariant($"ellipse cx=\"{box.X}\" cy=\"{box.Y}\" rx=\"{across}\" ry=\"{up}\""));
        }

        string At(double angle) =>
            Invariant(
                $"{box.X + (across * Math.Cos(angle * Math.PI / 180)):G6} {box.Y + (up * Math.Sin(angle * Math.PI / 180)):G6}"
            );
        string arc = Invariant(
            $"M{At(start)}A{across} {up} 0 {(Math.Abs(end - start) > 180 ? 1 : 0)} {(end > start ? 1 : 0)} {At(end)}"
        );
        return item.Word("closure") switch
        {
            "None" => $"<path d=\"{arc}\" {Stroke(item, "lineColor", "lineThickness")} fill=\"none\"/>",
            "Chord" => Filled(item, $"path d=\"{arc}Z\""),
            _ => Filled(item, Invariant($"path d=\"{arc}L{box.X} {box.Y}Z\"")),
        };
    }

    private static string Filled(Graphic item, string element)
    {
        string? pattern = item.Word("fillPattern");
        string fill = item.Colour("fillColor") ?? "black";
        string edge = item.Colour("lineColor") ?? "black";

        // Like gradients share a name, so it does not matter which of them a page finds first.
        string name = string.Concat(
            $"{pattern}{fill}{edge}".Select(character => char.IsLetterOrDigit(character) ? character : '-')
        );
        string Stop(int percent, string colour) => Invariant($"<stop offset=\"{percent}%\" stop-color=\"{colour}\"/>");
        string gradient = pattern switch
        {
            "HorizontalCylinder" or "VerticalCylinder" =>
                $"<linearGradient id=\"{name}\"{(pattern == "VerticalCylinder" ? "" : " x2=\"0\" y2=\"1\"")}>"
                    + $"{Stop(0, edge)}{Stop(50, fill)}{Stop(100, edge)}</linearGradient>",
            "Sphere" => $"<radialGradient id=\"{name}\">{Stop(0, fill)}{Stop(100, edge)}</radialGradient>",
            _ => "",
        };
        string paint =
            pattern is null or "None" ? "none"
            : gradient == "" ? fill
            : $"url(#{name})";
        return $"{gradient}<{element} {Stroke(item, "lineColor", "lineThickness")} fill=\"{paint}\"/>";
    }
}

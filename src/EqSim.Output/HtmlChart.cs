using System.Globalization;
using static EqSim.Runtime.Output.SvgChart;

namespace EqSim.Runtime.Output;

/// <summary>
/// Makes one page that needs no other file: the plot, whose curves can be hidden, and a table of its variables.
/// </summary>
public static class HtmlChart
{
    public static string Draw(Chart chart)
    {
        static string Number(IEnumerable<double> first) =>
            $"<td class=\"number\">{first.Select(value => value.ToString("G6", CultureInfo.InvariantCulture)).FirstOrDefault()}</td>";
        string Numbers(IEnumerable<double> values) =>
            chart.IsOverTime
                ? Number(values.Order()) + Number(values.OrderDescending()) + Number(values.Reverse())
                : "";
        string headings = chart.IsOverTime
            ? """<th class="number">least</th><th class="number">greatest</th><th class="number">final</th>"""
            : "";
        IEnumerable<string> rows = chart.Panels.SelectMany(panel =>
            panel.Curves.Select(curve =>
                $"<tr><td><label><input type=\"checkbox\" checked> {Escaped(curve.Name)}</label></td><td>{Escaped(panel.Unit)}</td>"
                + $"{Numbers(curve.Style == CurveStyle.Line ? curve.KnownValues : [])}<td>{Escaped(curve.Description)}</td></tr>"
            )
        );
        return $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{{Escaped(chart.Title)}}</title>
            <style>
            body { font: 14px sans-serif; color: #222; background: #fff; max-width: 1100px; margin: 1em auto; padding: 0 1em; }
            svg { max-width: 100%; height: auto; }
            .curve { cursor: pointer; }
            .curve:hover polyline { stroke-width: 3; }
            .hidden { opacity: 0.35; }
            .hidden polyline, .hidden polygon, .hidden .marks { display: none; }
            table { border-collapse: collapse; margin-top: 1em; }
            th, td { padding: 0.3em 0.8em; border-bottom: 1px solid #ddd; text-align: left; }
            .number { text-align: right; font-variant-numeric: tabular-nums; }
            </style>
            </head>
            <body>
            {{SvgChart.Draw(chart)}}<table>
            <tr><th>variable</th><th>unit</th>{{headings}}<th>description</th></tr>
            {{string.Join('\n', rows)}}
            </table>
            <script>
            const boxes = document.querySelectorAll("input");
            document.querySelectorAll(".curve").forEach((curve, index) => {
              boxes[index].onchange = () => curve.classList.toggle("hidden", !boxes[index].checked);
              curve.onclick = () => boxes[index].click();
            });
            </script>
            </body>
            </html>

            """;
    }
}

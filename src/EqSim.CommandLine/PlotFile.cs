using System.Text;
using EqSim.Runtime.Output;

namespace EqSim.CommandLine;

/// <summary>
/// A file for a chart, in the format that its name tells. It is opened at once, so that a bad path costs no run.
/// </summary>
/// <param name="drawPng">Null where that cannot be done.</param>
internal sealed class PlotFile(string path, Action<Chart, Stream>? drawPng) : IDisposable
{
    private readonly OutputFile file =
        PlotFormats.Of(path) == PlotFormat.Png && drawPng is null
            ? throw Arguments.Bad("a native executable cannot draw PNG files", "plot to .svg or .html")
            : new OutputFile(path);

    public void Write(Chart chart, Terminal terminal, string contents)
    {
        using var picture = new MemoryStream();
        if (PlotFormats.Of(path) == PlotFormat.Png)
        {
            drawPng!(chart, picture);
        }
        else
        {
            picture.Write(
                Encoding.UTF8.GetBytes(
                    PlotFormats.Of(path) == PlotFormat.Svg ? SvgChart.Draw(chart) : HtmlChart.Draw(chart)
                )
            );
        }

        file.Write(picture.ToArray());
        terminal.Commit(file, contents);
    }

    public void Dispose() => file.Dispose();
}

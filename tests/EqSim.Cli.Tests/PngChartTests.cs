using EqSim.Runtime.Output;
using SkiaSharp;

namespace EqSim.Cli.Tests;

public sealed class PngChartTests
{
    [Fact]
    public void APngShowsItsCurveAndItsTitle()
    {
        using var picture = new MemoryStream();
        PngChart.Draw(
            new Chart("A title", 0, 1, [new Panel("V", [new Curve("x", "", "#ff0000", false, [0, 1], [0, 1])])]),
            picture
        );
        using var bitmap = SKBitmap.Decode(picture.ToArray());
        Assert.InRange(bitmap.Pixels.Count(pixel => pixel is { Red: > 200, Green: < 100 }), 500, 5000);
        Assert.InRange(bitmap.Pixels.Take(35 * bitmap.Width).Count(pixel => pixel.Red < 100), 30, 2000);
        Assert.StartsWith(
            "Inter",
            new BundledFont().CreateTypeface(BundledFont.Name, bold: true, italic: false).FamilyName
        );
    }
}

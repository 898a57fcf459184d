using System.Globalization;

namespace EqSim.Runtime.Output;

/// <summary>Maps a range of values to pixels, and marks it at round numbers.</summary>
internal sealed class ChartAxis
{
    private readonly double firstPixel;
    private readonly double lastPixel;

    /// <param name="margin">The share of the range that is added at each end.</param>
    public ChartAxis(double least, double greatest, double margin, double firstPixel, double lastPixel)
    {
        const double Largest = 1e300;
        least = Math.Clamp(least, -Largest, Largest);
        greatest = Math.Clamp(greatest, -Largest, Largest);
        double size = Math.Max(Math.Abs(least), Math.Abs(greatest));
        bool isFlat = greatest - least <= 1e-9 * size || size < 1 / Largest;
        double padding =
            !isFlat ? margin * (greatest - least)
            : size < 1 / Largest ? 1
            : 0.1 * size;
        Least = least - padding;
        Greatest = greatest + padding;
        this.firstPixel = firstPixel;
        this.lastPixel = lastPixel;
    }

    public double Least { get; }

    public double Greatest { get; }

    public double Pixel(double value) =>
        firstPixel + ((Math.Clamp(value, Least, Greatest) - Least) / (Greatest - Least) * (lastPixel - firstPixel));

    public IEnumerable<(double Pixel, string Label)> Ticks(int wanted)
    {
        double rough = (Greatest - Least) / wanted;
        double power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step =
            power
            * (
                (rough / power) switch
                {
                    < 1.5 => 1,
                    < 3.5 => 2,
                    < 7.5 => 5,
                    _ => 10,
                }
            );
        for (double count = Math.Ceiling((Least / step) - 1e-9); count <= (Greatest / step) + 1e-9; count++)
        {
            yield return (Pixel(count * step), LabelOf((count * step) + 0.0));
        }
    }

    /// <summary>
    /// For values that are logarithms: the powers of ten, and where there is room, the multiples between them without
    /// labels.
    /// </summary>
    public IEnumerable<(double Pixel, string Label)> Decades()
    {
        double step = Math.Ceiling((Greatest - Least) / 12);
        return from power in Enumerable.Range((int)Math.Floor(Least), (int)Math.Ceiling(Greatest - Least) + 2)
            from multiple in Enumerable.Range(1, step > 1 ? 1 : 9)
            let value = power + Math.Log10(multiple)
            where power % step == 0 && value >= Least - 1e-9 && value <= Greatest + 1e-9
            select (Pixel(value), multiple == 1 ? LabelOf(Math.Pow(10, power)) : "");
    }

    public static string LabelOf(double value) =>
        value
            .ToString(Math.Abs(value) >= 1e7 ? "0.###########e0" : "G12", CultureInfo.InvariantCulture)
            .Replace("E-0", "e-")
            .Replace('E', 'e');
}

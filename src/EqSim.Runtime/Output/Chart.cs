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
    public static PlotFormat? Of(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".SVG" => PlotFormat.Svg,
        ".PNG" => PlotFormat.Png,
        ".HTML" or ".HTM" => PlotFormat.Html,
        _ => null,
    };
}

/// <param name="Colour">As #rrggbb.</param>
public sealed record Curve(string Name, string Description, string Colour, bool IsDashed, double[] Times, double[] Values);

/// <summary>The curves that share a unit, and so an axis.</summary>
public sealed record Panel(string Unit, IReadOnlyList<Curve> Curves);

/// <summary>A plot, whatever draws it: panels above each other, over one time axis.</summary>
public sealed record Chart(string Title, double StartTime, double StopTime, IReadOnlyList<Panel> Panels);

using EqSim.Runtime.Output;

namespace EqSim.CommandLine;

/// <summary>Names and checks the files that a command is to write.</summary>
internal static class OutputPaths
{
    /// <summary>In the working folder, from the last part of a model's name.</summary>
    public static string Default(string model, string ending) =>
        string.Concat(
            model[(model.LastIndexOf('.') + 1)..].Select(character => char.IsLetterOrDigit(character) ? character : '_')
        ) + ending;

    /// <exception cref="Equations.EqSimException">
    /// A name does not fit its format, or a file would be overwritten that should not.
    /// </exception>
    public static void Check(
        string? result,
        IReadOnlyList<string?> plots,
        IReadOnlyList<string?> others,
        IEnumerable<string> inputs
    )
    {
        foreach (string plot in plots.OfType<string>().Where(plot => PlotFormats.Of(plot) is null))
        {
            throw Arguments.Bad($"the plot {plot} must end in .svg, .png or .html");
        }

        if (result is not null && PlotFormats.Of(result) is not null)
        {
            throw Arguments.Bad($"-o writes numbers, which {result} does not look like", "use --plot for a picture");
        }

        var taken = new HashSet<string>(inputs.Select(Path.GetFullPath), StringComparer.Ordinal);
        foreach (string? path in (string?[])[result, .. plots, .. others])
        {
            if (
                path is not (null or "/dev/null")
                && (path.EndsWith(".mo", StringComparison.OrdinalIgnoreCase) || !taken.Add(Path.GetFullPath(path)))
            )
            {
                throw Arguments.Bad(
                    $"writing {path} would overwrite a model, an input or another output",
                    "give each output a file of its own"
                );
            }
        }
    }
}

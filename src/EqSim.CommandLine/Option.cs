namespace EqSim.CommandLine;

/// <summary>An option of a command.</summary>
/// <param name="Placeholder">What help shows for the value; null for a switch.</param>
public sealed record Option(string Name, string? Placeholder, string Description)
{
    public string? Alias { get; init; }

    public bool IsRepeatable { get; init; }

    /// <summary>Tells whether a word that follows the value is a further value.</summary>
    public Func<string, bool>? Continues { get; init; }

    public static string Help(IEnumerable<Option> options) =>
        string.Concat(
            options.Select(option =>
                $"  {$"{option.Name} {option.Placeholder}{(option.IsRepeatable ? "..." : "")}", -22}{option.Description}\n"
            )
        );
}

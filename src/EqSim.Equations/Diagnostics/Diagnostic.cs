using System.Text;

namespace EqSim.Equations;

public enum Severity
{
    Warning,
    Error,
}

/// <summary>Whose fault an error is. The values are the tool's exit statuses.</summary>
public enum FailureKind
{
    None = 0,
    BadInput = 1,
    Usage = 2,
    RunFailed = 3,
    Unsupported = 4,
    Bug = 70,
}

/// <summary>A further fact or place that belongs to a diagnostic.</summary>
public sealed record DiagnosticNote(string Message, SourceLocation? Location = null);

/// <summary>A message for the modeller.</summary>
/// <param name="Code"> By thousands: 1 files and syntax, 2 meaning, 3 structure, 4 not supported, 5 the run, 6 usage, 7
/// other input, 9 a bug.
/// </param>
public sealed record Diagnostic(int Code, string Message, SourceLocation? Location = null, string? Hint = null)
{
    private const int WidestSourceLine = 160;

    public Severity Severity { get; init; } = Severity.Error;

    public IReadOnlyList<DiagnosticNote> Notes { get; init; } = [];

    /// <summary>
    /// The full name of the instance that it arose in, as in <c>plant.pump[2]</c>. Empty for the model itself.
    /// </summary>
    public string Instance { get; init; } = "";

    /// <summary>The name of the setting that is at fault, if one is.</summary>
    public string? Setting { get; init; }

    /// <summary>Of an error: the warnings that may explain it.</summary>
    public IReadOnlyList<Diagnostic> Causes { get; init; } = [];

    public string Id => FormattableString.Invariant($"EQ{Code:D4}");

    public FailureKind Kind =>
        Severity != Severity.Error
            ? FailureKind.None
            : (Code / 1000) switch
            {
                4 => FailureKind.Unsupported,
                5 => FailureKind.RunFailed,
                6 => FailureKind.Usage,
                9 => FailureKind.Bug,
                _ => FailureKind.BadInput,
            };

    /// <summary>An error at an equation or a declaration of one instance.</summary>
    public static Diagnostic At(Origin origin, int code, string message, string? hint = null) =>
        new(code, message, origin.Span.Locate(), hint) { Instance = origin.Component ?? "" };

    /// <summary>The text for standard error: the message, its source line, the notes and the hint.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Location?.ToString() ?? "eqsim");
        text.Append(Severity == Severity.Error ? ": error " : ": warning ").Append(Id).Append(": ").Append(Message);
        if (Location is not null)
        {
            AppendSourceLine(text, Location);
        }

        foreach (DiagnosticNote note in Notes)
        {
            text.Append("\n  ").Append(note.Location is null ? "" : $"{note.Location}: ").Append(note.Message);
        }

        return text.Append(Hint is null ? "" : "\n  hint: " + Hint).ToString();
    }

    private static void AppendSourceLine(StringBuilder text, SourceLocation location)
    {
        string line = location.LineText;
        int column = Math.Min(location.Column - 1, line.Length);
        int first =
            column > WidestSourceLine / 2 && line.Length > WidestSourceLine ? column - (WidestSourceLine / 2) : 0;
        int width = Math.Min(WidestSourceLine, line.Length - first);
        text.Append("\n    ");
        foreach (char character in line.AsSpan(first, width))
        {
            text.Append(char.IsControl(character) ? ' ' : character);
        }

        text.Append("\n    ")
            .Append(' ', column - first)
            .Append('^', Math.Max(1, Math.Min(location.Length, first + width - column)));
    }
}

namespace EqSim.Equations;

/// <summary>Collects warnings and errors, in the order in which they arise.</summary>
public sealed class DiagnosticBag
{
    private readonly List<Diagnostic> all = [];
    private readonly HashSet<Occasion> warned = [];

    public IReadOnlyList<Diagnostic> All => all;

    public void Add(Diagnostic diagnostic) => all.Add(diagnostic);

    /// <summary>Warns once for each place in the text, and names the first of the instances that share it.</summary>
    /// <param name="subject">Tells apart warnings at one place that are all to be shown.</param>
    public void Warn(int code, string message, Origin origin, string hint, string subject = "")
    {
        if (warned.Add(new Occasion(code, origin.Span, subject)))
        {
            Add(Diagnostic.At(origin, code, message, hint) with { Severity = Severity.Warning });
        }
    }

    private readonly record struct Occasion(int Code, SourceSpan Span, string Subject);
}

namespace EqSim.Equations;

/// <summary>Stops a translation or a run, with at least one error that says why.</summary>
public class EqSimException(IReadOnlyList<Diagnostic> diagnostics, Exception? cause = null)
    : Exception(string.Join("\n", diagnostics), cause)
{
    public EqSimException(Diagnostic diagnostic)
        : this([diagnostic]) { }

    public EqSimException(int code, string message, SourceSpan span = default, string? hint = null)
        : this(new Diagnostic(code, message, span.Locate(), hint)) { }

    public EqSimException(int code, string message, Origin origin, string hint)
        : this(Diagnostic.At(origin, code, message, hint)) { }

    public IReadOnlyList<Diagnostic> Diagnostics { get; } = diagnostics;

    public Diagnostic Error => Diagnostics.First(diagnostic => diagnostic.Severity == Severity.Error);

    public FailureKind Kind => Error.Kind;
}

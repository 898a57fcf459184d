namespace EqSim.Equations;

/// <summary>
/// What a phase returns: its value, or the decisions that it needs, or the errors that keep it from having one.
/// </summary>
/// <param name="Decisions">If there is a value, it obeys them already.</param>
/// <param name="Diagnostics">Warnings and errors, in the order in which they arose.</param>
public sealed record PhaseResult<T>(T? Value, IReadOnlyList<Decision> Decisions, IReadOnlyList<Diagnostic> Diagnostics)
    where T : class
{
    public PhaseResult(T value)
        : this(value, [], []) { }

    /// <summary>The first, if the phase has failed.</summary>
    public Diagnostic? Error => Diagnostics.FirstOrDefault(diagnostic => diagnostic.Severity == Severity.Error);

    public bool NeedsDecisions => Value is null && Error is null;

    /// <summary>
    /// What to show if the phase has failed: the errors, each after the warnings that may explain it.
    /// </summary>
    public IReadOnlyList<Diagnostic> Failure =>
        [
            .. Diagnostics
                .Where(diagnostic => diagnostic.Severity == Severity.Error)
                .SelectMany(error => error.Causes.Append(error)),
        ];

    /// <summary>
    /// Runs the next phase if this one has a value, and gathers the decisions and diagnostics of both.
    /// </summary>
    public PhaseResult<TNext> Then<TNext>(Func<T, PhaseResult<TNext>> nextPhase)
        where TNext : class
    {
        if (Value is null)
        {
            return new(null, Decisions, Diagnostics);
        }

        PhaseResult<TNext> next = nextPhase(Value);
        return new(next.Value, [.. Decisions, .. next.Decisions], [.. Diagnostics, .. next.Diagnostics]);
    }

    /// <exception cref="EqSimException">The phase has failed.</exception>
    public T OrThrow() =>
        Value
        ?? throw (
            NeedsDecisions
                ? new InvalidOperationException("The phase needs decisions, which only the driver takes.")
                : new EqSimException(Failure)
        );
}

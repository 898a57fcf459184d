namespace EqSim.Equations;

/// <summary>
/// Where one attempt at a phase notes its diagnostics, and the decisions that it needs. Code that meets an obstacle
/// notes it here, and goes on with a stand-in until the phase next looks at <see cref="IsStopped"/>. Whatever is noted
/// meanwhile may be due to the stand-in, and is dropped.
/// </summary>
public sealed class PhaseReport
{
    private readonly List<Decision> decisions = [];

    public DiagnosticBag Diagnostics { get; } = new();

    /// <summary>Whether there is nothing more to learn from this attempt.</summary>
    public bool IsStopped { get; private set; }

    /// <summary>Whether another attempt is needed, even if this one goes on.</summary>
    public bool NeedsDecisions { get; private set; }

    /// <summary>Notes a decision that this attempt obeys already.</summary>
    public void Note(Decision decision)
    {
        if (!IsStopped)
        {
            decisions.Add(decision);
        }
    }

    /// <summary>Asks for a decision. This attempt may go on, to find more.</summary>
    public void Ask(Decision decision)
    {
        Note(decision);
        NeedsDecisions |= !IsStopped;
    }

    public void StopFor(params List<Decision> needed)
    {
        needed.ForEach(Ask);
        IsStopped = true;
    }

    /// <summary>
    /// Stops at an error. One that is met while a decision is wanting may be due to that; if not, it comes again.
    /// </summary>
    public void Fail(Diagnostic error)
    {
        if (!IsStopped && !NeedsDecisions)
        {
            Diagnostics.Add(error);
        }

        IsStopped = true;
    }

    /// <summary>Runs a phase that reports here. Only a cancellation comes out as an exception.</summary>
    /// <param name="phase">Gives null if it has stopped early.</param>
    public PhaseResult<T> Run<T>(Func<T?> phase)
        where T : class
    {
        T? value = null;
        try
        {
            value = phase();
        }
        catch (EqSimException failure)
        {
            Fail(failure.Error);
        }
        catch (Exception unexpected) when (unexpected is not OperationCanceledException)
        {
            Fail(Bug.Of(unexpected));
        }

        return new PhaseResult<T>(IsStopped || NeedsDecisions ? null : value, [.. decisions], [.. Diagnostics.All]);
    }
}

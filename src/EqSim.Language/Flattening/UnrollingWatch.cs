using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>
/// Tells when the symbolic execution of a statement has come to far more than a call would, which costs as much as the
/// scalars that it passes.
/// </summary>
/// <param name="hasEvents">
/// Whether the statement runs between events. Unrolled, it then gives each relation an event and keeps the Jacobian
/// sparse, which is worth much more work.
/// </param>
/// <param name="countScalars">Those that a call would pass; null if the statement cannot become one.</param>
internal sealed class UnrollingWatch(ExprPool pool, Budget budget, bool hasEvents, Func<long?> countScalars)
{
    private const long BaseWork = 20_000;
    private const long WorkForEachScalar = 20;
    private const long FactorForEvents = 10;

    // Each element that a varying subscript may choose is a branch in the code, which nothing else shares.
    private const long WorkForEachChoice = 20;

    private readonly long start = WorkSoFar(pool, budget);
    private double? allowed;

    /// <exception cref="UnrolledTooFarException">The statement is better made a call.</exception>
    public void Check() => Check((WorkSoFar(pool, budget) - start) / (hasEvents ? FactorForEvents : 1));

    /// <summary>The same for work that a later phase would have.</summary>
    public void Check(double work)
    {
        if (work <= BaseWork)
        {
            return;
        }

        allowed ??= countScalars() is { } scalars ? BaseWork + (WorkForEachScalar * scalars) : double.PositiveInfinity;
        if (work > allowed)
        {
            throw new UnrolledTooFarException();
        }
    }

    private static long WorkSoFar(ExprPool pool, Budget budget) =>
        budget.Steps + pool.Count + (WorkForEachChoice * budget.Choices);
}

/// <summary>Leaves the statement that an <see cref="UnrollingWatch"/> is on, so that it becomes a call.</summary>
internal sealed class UnrolledTooFarException : Exception;

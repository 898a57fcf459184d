using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Tearing has kept rounding errors small for the values that it knew. With others they can swamp a solution that seems
/// sound. This notices that by the residuals, and then has the loop solved untorn.
/// </summary>
/// <param name="makeUntorn">Most loops never need it.</param>
internal sealed class TearingGuard(
    LoopPlan loop,
    ValueStore store,
    EvaluationMode mode,
    FailureReports reports,
    Func<LoopPlan, UntornSolver> makeUntorn
) : IStateful
{
    // Beside the loop's largest term. A solution that is worse than this, and cannot be bettered, is a failure.
    private const double UselessResidual = 1e-5;

    // For the points that an integrator tries. Ideal switches often leave their leaks with no more digits than these.
    private const double ToleranceOfTrial = 2e-5;

    // How far a residual that has proved harmless may grow before it is looked into again.
    private const double LeastGrowth = 2;
    private const double MostGrowth = 1000;

    // Of a residual beside its terms, and of a variable beside itself. A tangent only steers an integrator's iteration.
    private readonly double tolerance = loop.Kind == LoopKind.Tangent ? 1e-4 : 1e-8;
    private readonly double[] values = store.Values;
    private readonly int[] termStarts = loop.Tearing.TermStarts;
    private readonly int[] terms = loop.Tearing.Terms;

    // All the terms of some equations are zero but for rounding, as across a balanced bridge.
    private readonly double[] harmless = new double[loop.Residuals.Length];

    // The last solution, if tearing was not good enough for it.
    private double[]? lastUntorn;
    private UntornSolver? untorn;

    public bool WasUntorn => lastUntorn is not null;

    /// <summary>Of a linear loop: whether its matrix has changed since it was last solved untorn.</summary>
    public bool IsMatrixNew { get; set; }

    private UntornSolver Untorn => untorn ??= makeUntorn(loop);

    /// <summary>Checks the solution in the slots, and replaces it if it is inaccurate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Confirm() => Accepts() || Repair();

    /// <summary>Whether the residuals in the slots are small enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Accepts()
    {
        for (int row = 0; row < harmless.Length; row++)
        {
            if (IsSuspect(row))
            {
                return false;
            }
        }

        lastUntorn = null;
        return true;
    }

    /// <summary>For a linear loop whose torn matrix seems singular.</summary>
    public bool TrySolveLinear() => SolveLinear() && Untorn.IsDetermined();

    /// <summary>For a nonlinear loop whose torn iteration has failed.</summary>
    public bool TrySolveNonlinear(double[] guess) =>
        (lastUntorn is not null && TrySolveFrom(lastUntorn)) || TrySolveFrom(WithStartValues(guess));

    /// <summary>For one whose torn iteration has left values in the slots that are nearly right.</summary>
    public bool TryImprove() => TrySolveFrom(Array.ConvertAll(Untorn.Slots, slot => values[slot]));

    public void Transfer(StateArchive archive)
    {
        IsMatrixNew = archive.Value(IsMatrixNew);
        archive.Values(harmless);
        lastUntorn = archive.Array(lastUntorn);
        untorn = archive.Part(untorn, () => Untorn);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSuspect(int row)
    {
        double residual = Math.Abs(values.Slot(loop.Residuals[row]));
        if (residual <= harmless[row])
        {
            return false;
        }

        double allowed = mode.IsTrial ? Math.Max(tolerance, ToleranceOfTrial) : tolerance;
        for (int term = termStarts[row]; term < termStarts[row + 1]; term++)
        {
            if (residual < allowed * Math.Abs(values.Slot(terms[term])))
            {
                return false;
            }
        }

        return true;
    }

    private bool TrySolveFrom(double[] point)
    {
        bool isSolved = Untorn.SolveNonlinear(point);
        lastUntorn = isSolved ? Untorn.Solution.ToArray() : lastUntorn;
        return isSolved;
    }

    private bool Repair()
    {
        int[] suspects = [.. Enumerable.Range(0, harmless.Length).Where(IsSuspect)];
        double[] residuals = Array.ConvertAll(loop.Residuals, slot => Math.Abs(values[slot]));
        double[] torn = Array.ConvertAll(Untorn.Slots, slot => values[slot]);
        double[] sizes = WasUntorn ? [] : Untorn.SizesAt(torn).ToArray();
        if (sizes.Length > 0 && Array.TrueForAll(suspects, row => residuals[row] <= tolerance * sizes[row]))
        {
            Array.ForEach(suspects, row =>
                harmless[row] = Math.Min(MostGrowth * residuals[row], tolerance * sizes[row])
            );
            return true;
        }

        if (loop.Kind == LoopKind.Nonlinear ? SolveNonlinear(torn) : SolveLinear())
        {
            double error = Untorn.ErrorOf(torn, tolerance);
            lastUntorn = error <= 1 ? null : Untorn.Solution.ToArray();
            Excuse(WasUntorn ? [] : suspects, residuals, Math.Clamp(1 / error, LeastGrowth, MostGrowth));
            return true;
        }

        // Values that are not finite whichever way they are found come from outside the loop, and are reported where
        // they arise.
        lastUntorn = null;
        sizes = Untorn.SizesAt(torn).ToArray();
        int worst = suspects.MaxBy(row => residuals[row]);
        if (sizes.Length > 0 && residuals[worst] > UselessResidual * sizes.Max())
        {
            reports.Last = reports.Inaccurate(loop, worst, residuals[worst]);
            return false;
        }

        Excuse(sizes.Length > 0 ? suspects : [], residuals, LeastGrowth);
        return true;
    }

    private void Excuse(int[] rows, double[] residuals, double growth) =>
        Array.ForEach(rows, row => harmless[row] = growth * residuals[row]);

    private bool SolveLinear()
    {
        bool isSolved = Untorn.SolveLinear(IsMatrixNew);
        IsMatrixNew = false;
        return isSolved;
    }

    private bool SolveNonlinear(double[] torn) =>
        (lastUntorn is not null && Untorn.SolveNonlinear(lastUntorn))
        || Untorn.SolveNonlinear(torn)
        || Untorn.SolveNonlinear(WithStartValues(torn[..loop.Unknowns.Length]));

    private double[] WithStartValues(double[] unknowns) =>
        [
            .. unknowns,
            .. loop.Tearing.Steps.Select(slot =>
                store.StartValues?[slot] is { } start && double.IsFinite(start) ? start : 0
            ),
        ];
}

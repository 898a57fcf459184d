using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Solves a loop with more residuals than unknowns. Whether they have come near enough to zero is for others to check.
/// </summary>
internal sealed class FitSolver(LoopPlan loop, double[] values, ScheduleRunner schedules, FailureReports reports)
    : LoopSolver(loop, values, schedules),
        INonlinearSystem
{
    protected override bool FindSolution()
    {
        double[] unknowns = new double[Loop.Residuals.Length];
        double[] nominals = new double[Loop.Residuals.Length];
        Values.Gather(Loop.Unknowns, unknowns);
        Values.Gather(Loop.Nominals, nominals);
        reports.Last = null;
        if (new LeastSquaresSolver(Pattern).Solve(this, unknowns, Array.ConvertAll(nominals, StateVector.AsScale)))
        {
            return true;
        }

        double[] residuals = new double[unknowns.Length];
        Values.Gather(Loop.Residuals, residuals);
        reports.Last = reports.Unsolved(Loop, unknowns, residuals, NonlinearOutcome.Undefined, reports.Last);
        return false;
    }

    public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals) => Evaluate(x, residuals);

    public bool Jacobian(ReadOnlySpan<double> x, Span<double> values)
    {
        if (Loop.Entries.Length == 0 || !Schedules.TryRun(Loop.Matrix))
        {
            return false;
        }

        Values.Gather(Loop.Entries, values);
        return true;
    }

    public override void Transfer(StateArchive archive)
    {
        // Each solution starts afresh.
    }
}

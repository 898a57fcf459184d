using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The solver of each algebraic loop of a configuration. One is made when its loop is first met.</summary>
internal sealed class LoopSolvers(
    ModelPlan plan,
    ValueStore store,
    ScheduleRunner schedules,
    KernelRunner kernels,
    EvaluationMode mode,
    FailureReports reports
) : IStateful
{
    // For fewer rows it is as quick to solve one after the other.
    private const int FewestRowsTogether = 8;

    private readonly LoopSolver?[] loops = new LoopSolver?[plan.Loops.Length];
    private readonly RowLoopSolver?[] inAllRows = new RowLoopSolver?[store.Rosters.Length == 0 ? 0 : plan.Loops.Length];

    [Transient]
    private readonly MixedLoopSolver?[] mixedLoops = new MixedLoopSolver?[plan.MixedLoops.Length];

    /// <summary>Differentiates the loops that are solved untorn.</summary>
    [field: Transient]
    private KernelDerivatives Derivatives => field ??= new KernelDerivatives(plan, store, kernels);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Solve(ScheduleStep step) =>
        step.Kind == StepKind.Loop
            ? (loops[step.Index] ??= SolverOf(plan.Loops[step.Index])).Solve()
            : (mixedLoops[step.Index] ??= SolverOf(plan.MixedLoops[step.Index])).Solve();

    /// <summary>
    /// Solves a loop that lies within a row, from one row up to but not including another. All rows are first tried
    /// together, and only those for which that will not do get the care that a single loop does.
    /// </summary>
    public bool SolveInRows(ScheduleStep step, Roster roster, int from, int to)
    {
        bool areAll = to - from == roster.Count && roster.Count >= FewestRowsTogether;
        List<int>? left =
            !areAll ? null
            : step.Kind == StepKind.Loop ? SolveTogether(step.Index)
            : (mixedLoops[step.Index] ??= SolverOf(plan.MixedLoops[step.Index])).UnsettledRows();

        // One solver serves all rows, so it must keep no matrix from one to the next.
        using EvaluationMode.FlagScope scope = mode.AsAtEvent();
        bool succeeded = true;
        for (int i = 0; succeeded && i < (left?.Count ?? to - from); i++)
        {
            int row = left?[i] ?? from + i;
            roster.Show(row);
            succeeded = Solve(step);
            roster.Keep(row);
        }

        return succeeded;
    }

    public void Transfer(StateArchive archive)
    {
        foreach (var (index, loop) in plan.Loops.Index())
        {
            loops[index] = archive.Part(loops[index], () => SolverOf(loop));
            if (loop.InAllRows is { } together)
            {
                inAllRows[index] = archive.Part(inAllRows[index], () => RowSolverOf(together, isAttempt: true));
            }
        }
    }

    // Gives the rows that are left to solve; null for all.
    private List<int>? SolveTogether(int number)
    {
        if (plan.Loops[number].InAllRows is not { } loop)
        {
            return null;
        }

        using EvaluationMode.FlagScope trial = mode.Trial();
        RowLoopSolver solver = inAllRows[number] ??= RowSolverOf(loop, isAttempt: true);
        return solver.Solve() ? solver.Suspects : null;
    }

    private LoopSolver SolverOf(LoopPlan loop) =>
        loop.Kind switch
        {
            _ when loop.RowMatrix is not null => RowSolverOf(loop, isAttempt: false),
            LoopKind.Nonlinear => new NonlinearLoopSolver(loop, store, schedules, mode, reports, GuardOf(loop)),
            LoopKind.Fit => new FitSolver(loop, store.Values, schedules, reports),
            _ => new LinearLoopSolver(loop, store, schedules, mode, reports, GuardOf(loop)),
        };

    private RowLoopSolver RowSolverOf(LoopPlan loop, bool isAttempt) =>
        new(loop, store, schedules, mode, kernels.Statistics, rows =>
            loop.Kind == LoopKind.Nonlinear
                ? new NonlinearLoopSolver(loop, store, schedules, mode, reports, guard: null, rows)
                : new LinearLoopSolver(loop, store, schedules, mode, reports, guard: null, rows)
                {
                    SolvesSingular = !isAttempt,
                }
        );

    private MixedLoopSolver SolverOf(MixedLoopPlan loop) =>
        new(plan, loop, store, schedules, mode, reports, kernels.Context.Cancellation);

    // A loop without steps has not been torn.
    private TearingGuard? GuardOf(LoopPlan loop) =>
        loop.Tearing.Steps.Length == 0 ? null : new TearingGuard(loop, store, mode, reports, UntornSolverOf);

    private UntornSolver UntornSolverOf(LoopPlan loop) =>
        new(loop, store.Values, new UntornEquations(loop, store.Values, Derivatives));
}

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
    private readonly LoopSolver?[] loops = new LoopSolver?[plan.Loops.Length];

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

    public void Transfer(StateArchive archive)
    {
        foreach (var (index, loop) in plan.Loops.Index())
        {
            loops[index] = archive.Part(loops[index], () => SolverOf(loop));
        }
    }

    private LoopSolver SolverOf(LoopPlan loop) =>
        loop.Kind switch
        {
            LoopKind.Nonlinear => new NonlinearLoopSolver(loop, store, schedules, mode, reports, GuardOf(loop)),
            LoopKind.Fit => new FitSolver(loop, store.Values, schedules, reports),
            _ => new LinearLoopSolver(loop, store, schedules, mode, reports, GuardOf(loop)),
        };

    private MixedLoopSolver SolverOf(MixedLoopPlan loop) =>
        new(plan, loop, store.Values, schedules, mode, reports, kernels.Context.Cancellation);

    // A loop without steps has not been torn.
    private TearingGuard? GuardOf(LoopPlan loop) =>
        loop.Tearing.Steps.Length == 0 ? null : new TearingGuard(loop, store, mode, reports, UntornSolverOf);

    private UntornSolver UntornSolverOf(LoopPlan loop) =>
        new(loop, store.Values, new UntornEquations(loop, store.Values, Derivatives));
}

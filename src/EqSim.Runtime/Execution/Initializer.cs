using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Computes the parameters and solves the initialisation problem.</summary>
internal sealed class Initializer(
    ModelPlan plan,
    ValueStore store,
    ScheduleRunner schedules,
    EvaluationMode mode,
    FailureReports reports
)
{
    private const double FirstHomotopyStep = 0.1;
    private const double ShortestHomotopyStep = 1e-4;

    /// <summary>
    /// The instance is left in initialisation, with its initial actions computed but not carried out.
    /// </summary>
    /// <param name="occasion">The change of structure that calls for it; null at the start of the run.</param>
    /// <param name="improveGuesses">Runs once the start values are in place.</param>
    /// <returns>False if only a whole translation of the present modes can tell the outcome.</returns>
    public bool TryRun(string? occasion, Action? improveGuesses) =>
        plan.Structure?.Modes is null
            ? TrySolve(occasion, improveGuesses)
            : reports.WarnOnlyIf(() => TrySolve(occasion, improveGuesses));

    private bool TrySolve(string? occasion, Action? improveGuesses)
    {
        mode.EnterInitialization(occasion);
        store.Values[Slots.Homotopy] = 1;
        schedules.Run(Phase.Parameters);
        store.StartValues = plan.Loops.Length == 0 ? null : [.. store.Values];
        improveGuesses?.Invoke();
        if (!plan.HasHomotopy || occasion is not null || !FollowHomotopy())
        {
            if (!schedules.TryRun(Phase.Initial))
            {
                return plan.Structure?.Modes is not null
                    ? false
                    : throw new EqSimException(reports.NotFinite(Phase.Parameters) ?? reports.Last!());
            }
        }

        schedules.Run(Phase.Invariants);
        if (plan.Structure is { } structure && !new JumpsInPlace(structure, store, schedules).AreModesRegular)
        {
            return false;
        }

        schedules.Run(Phase.InitialActions);
        schedules.Run(Phase.AfterInitial);

        // An initial condition may have been solved through a branch that is not active.
        return plan.Structure?.Modes is not { } modes
            || (store.Values[modes.StartFails] == 0 && reports.NotFinite(Phase.Initial) is null);
    }

    // Section 3.7.4.4: from the simplified model to the actual one, each solution being the guess for the next.
    private bool FollowHomotopy()
    {
        double[] values = store.Values;
        double[] start = [.. values];
        double[] reached = [.. values];
        bool SolveAt(double lambda)
        {
            reached.CopyTo(values, 0);
            values[Slots.Homotopy] = lambda;
            using EvaluationMode.FlagScope scope = mode.HomotopyStep(continues: lambda > 0);
            bool isSolved = schedules.TryRun(Phase.Initial);
            if (isSolved)
            {
                values.CopyTo(reached, 0);
            }

            return isSolved;
        }

        for (double step = SolveAt(0) ? FirstHomotopyStep : 0; step >= ShortestHomotopyStep; )
        {
            step *= SolveAt(Math.Min(1, reached[Slots.Homotopy] + step)) ? 1.5 : 0.25;
            if (reached[Slots.Homotopy] == 1)
            {
                return true;
            }
        }

        start.CopyTo(values, 0);
        return false;
    }
}

using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>
/// What follows from a study's parameters by ways that are not differentiated, so that only the model's structure tells
/// of it.
/// </summary>
/// <param name="Initialised">The parameters that initialisation computes from them.</param>
/// <param name="Objects">The external objects that are constructed from them.</param>
/// <param name="Discrete">
/// The Reals that keep their values between events, and begin with one that follows from them.
/// </param>
internal sealed record HeldValues(string[] Initialised, string[] Objects, string[] Discrete)
{
    /// <param name="varied">Those that are not parameters have no such effect.</param>
    /// <param name="results">What the study reads, besides the model's equations.</param>
    public static HeldValues Following(ModelPlan plan, IEnumerable<Quantity> varied, IEnumerable<Quantity> results)
    {
        int[] settings = [.. varied.Select(quantity => quantity.SettingSlot).Where(slot => slot >= 0)];
        if (settings.Length == 0)
        {
            return new HeldValues([], [], []);
        }

        HashSet<int> initialised = [.. EventTasks.ResultsOf(plan, plan[Phase.Initial])];
        HashSet<int> constructed = [.. plan.Destructors.Select(destructor => destructor.Slot)];
        PlanVariable[] parameters =
        [
            .. plan.Variables.All.Where(variable =>
                variable.Traits is { Variability: Variability.Parameter, IsGenerated: false }
                && initialised.Contains(variable.Slot)
            ),
        ];
        HashSet<int> remembered = [.. plan.DiscretePres.Select(pre => pre.Slot)];
        if (parameters.Length + constructed.Count + remembered.Count == 0)
        {
            return new HeldValues([], [], []);
        }

        ILookup<int, int> users = StoredValue
            .In(plan, Phase.Parameters)
            .Concat(StoredValue.In(plan, Phase.Initial))
            .SelectMany(store => store.Inputs(), (store, read) => (read, user: store.Slot))
            .Concat(
                plan.Loops.SelectMany(
                    (loop, index) =>
                        loop
                            .Residuals.Select(residual => (residual, ~index))
                            .Concat(loop.Unknowns.Select(unknown => (~index, unknown)))
                )
            )
            .ToLookup(edge => edge.Item1, edge => edge.Item2);
        HashSet<int> moved = Reached(users, settings);

        // One that serves only for start values has no part in a study.
        HashSet<int> used =
        [
            .. ((Phase[])[Phase.Invariants, Phase.Event])
                .SelectMany(phase => StoredValue.In(plan, phase))
                .SelectMany(store => store.Inputs()),
            .. results.Select(result => result.Cell.Slot),
        ];
        return new HeldValues(
            [
                .. parameters
                    .Where(variable => moved.Contains(variable.Slot) && used.Contains(variable.Slot))
                    .Select(variable => variable.Name),
            ],
            [
                .. plan
                    .Variables.All.Where(variable =>
                        constructed.Contains(variable.Slot)
                        && moved.Contains(variable.Slot)
                        && Reached(users, [variable.Slot]).Overlaps(used)
                    )
                    .DistinctBy(variable => variable.Slot)
                    .Select(variable => variable.Name),
            ],
            [
                .. plan
                    .Variables.All.Where(variable =>
                        variable.Traits is { Type: ScalarType.Real, IsGenerated: false }
                        && remembered.Contains(variable.Slot)
                        && moved.Contains(variable.Slot)
                        && used.Contains(variable.Slot)
                    )
                    .DistinctBy(variable => variable.Slot)
                    .Select(variable => variable.Name),
            ]
        );
    }

    private static HashSet<int> Reached(ILookup<int, int> users, int[] slots)
    {
        HashSet<int> reached = [.. slots];
        for (Queue<int> open = new(reached); open.TryDequeue(out int slot); )
        {
            users[slot].Where(reached.Add).ToList().ForEach(open.Enqueue);
        }

        return reached;
    }
}

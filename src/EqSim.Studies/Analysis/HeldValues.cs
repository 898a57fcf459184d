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
            .. plan
                .Variables.Where(traits => traits is { Variability: Variability.Parameter, IsGenerated: false })
                .WhereSlot(initialised.Contains),
        ];
        HashSet<int> remembered = [.. plan.DiscretePres.Select(pre => pre.Slot)];
        if (parameters.Length + constructed.Count + remembered.Count == 0)
        {
            return new HeldValues([], [], []);
        }

        ILookup<ValueNode, ValueNode> users = UsersInInitialization(plan);
        HashSet<int> moved = Reached(users, settings);

        // One that serves only for start values has no part in a study.
        HashSet<int> used =
        [
            .. ((Phase[])[Phase.Invariants, Phase.Event])
                .SelectMany(phase => StoredValue.In(plan, phase))
                .SelectMany(store => store.Inputs()),
            .. results.Select(result => result.Cell.Slot),
        ];
        bool Matters(PlanVariable variable) => moved.Contains(variable.Slot) && used.Contains(variable.Slot);
        IEnumerable<PlanVariable> objects = plan.Variables.WhereSlot(slot =>
            constructed.Contains(slot) && moved.Contains(slot) && Reached(users, [slot]).Overlaps(used)
        );
        IEnumerable<PlanVariable> discrete = plan
            .Variables.Where(traits => traits is { Type: ScalarType.Real, IsGenerated: false })
            .WhereSlot(remembered.Contains)
            .Where(Matters);
        return new HeldValues(
            [.. parameters.Where(Matters).Select(variable => variable.Name)],
            OneNameForEachSlot(objects),
            OneNameForEachSlot(discrete)
        );
    }

    private static string[] OneNameForEachSlot(IEnumerable<PlanVariable> variables) =>
        [.. variables.DistinctBy(variable => variable.Slot).Select(variable => variable.Name)];

    private static ILookup<ValueNode, ValueNode> UsersInInitialization(ModelPlan plan)
    {
        List<(ValueNode Read, ValueNode User)> edges = [];
        foreach (var stored in StoredValue.In(plan, Phase.Parameters).Concat(StoredValue.In(plan, Phase.Initial)))
        {
            edges.AddRange(stored.Inputs().Select(read => (new ValueNode(read), new ValueNode(stored.Slot))));
        }

        foreach (var (index, loop) in plan.Loops.Index())
        {
            var solver = new ValueNode(index, IsLoop: true);
            edges.AddRange(loop.Residuals.Select(residual => (new ValueNode(residual), solver)));
            edges.AddRange(loop.Unknowns.Select(unknown => (solver, new ValueNode(unknown))));
        }

        return edges.ToLookup(edge => edge.Read, edge => edge.User);
    }

    /// <summary>These slots, and all that are computed from them.</summary>
    private static HashSet<int> Reached(ILookup<ValueNode, ValueNode> users, int[] slots)
    {
        HashSet<ValueNode> reached = [.. slots.Select(slot => new ValueNode(slot))];
        Queue<ValueNode> open = new(reached);
        while (open.TryDequeue(out ValueNode node))
        {
            foreach (ValueNode user in users[node])
            {
                if (reached.Add(user))
                {
                    open.Enqueue(user);
                }
            }
        }

        return [.. reached.Where(node => !node.IsLoop).Select(node => node.Index)];
    }

    /// <summary>A slot, or a loop, which stands between its residuals and its unknowns.</summary>
    private readonly record struct ValueNode(int Index, bool IsLoop = false);
}

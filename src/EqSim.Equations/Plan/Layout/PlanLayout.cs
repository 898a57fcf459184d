namespace EqSim.Equations;

/// <summary>
/// Needs a compact plan. Leaves the one that a run uses, in which each slot is one value. It costs a few integers for
/// each element, and an object only where the runtime wants one for each loop, indicator, pre value or action.
/// </summary>
internal sealed class PlanLayout
{
    private readonly ModelPlan plan;
    private readonly SetPlan sets;
    private readonly SlotLayout slots;

    private PlanLayout(ModelPlan plan, SetPlan sets)
    {
        this.plan = plan;
        this.sets = sets;
        slots = new SlotLayout(sets, plan.Nominals.Length);
    }

    public static ModelPlan Of(ModelPlan plan, SetPlan sets) => new PlanLayout(plan, sets).Build();

    private ModelPlan Build()
    {
        var sources = new SourceLayout(plan.Sources);
        var rosters = new RosterNumbers(plan.Structure?.Rosters ?? [], slots);
        var items = new ItemLayout(slots, sources, rosters);
        var schedules = new ScheduleLayout(plan, slots, sources, rosters);
        ScheduleStep[][] phases = Array.ConvertAll(plan.Schedules, schedules.Of);
        var regularity = new RegularityPlan(
            schedules.Of(plan.Regularity.Steps),
            Array.ConvertAll(plan.Regularity.Matrices, items.Of)
        );
        RowMatrixPlan? rowMatrix = plan.Jacobian.RowMatrix is { } matrix
            ? schedules.At(matrix, DomainPoint.Scalar)
            : null;
        StructurePlan? structure = plan.Structure is null
            ? null
            : new StructureLayout(plan.Structure, slots, sources, rosters, items, schedules).Build(plan.Samples);
        return new ModelPlan
        {
            Name = plan.Name,
            Experiment = plan.Experiment,
            EquationCount = plan.EquationCount,
            Strings = plan.Strings,
            Variables = CatalogLayout.Of(plan.Variables, slots),
            Nominals = ByState(plan.Nominals),
            Kernels = schedules.Kernels(),
            OutputCounts = plan.OutputCounts,
            Schedules = phases,
            Loops = schedules.Loops,
            MixedLoops = schedules.MixedLoops,
            Jacobian = Jacobian(structure?.Rosters ?? []) with { RowMatrix = rowMatrix },
            Indicators = items.Of(plan.Indicators),
            Probes = items.Of(plan.Probes),
            OutputProbes = items.Of(plan.OutputProbes),
            Deadlines = items.Of(plan.Deadlines),
            Samples = items.Of(plan.Samples),
            Delays = Array.ConvertAll(plan.Delays, items.Of),
            DiscretePres = items.Of(plan.DiscretePres),
            ContinuousPres = items.Of(plan.ContinuousPres),
            DerivativeInputs = plan.DerivativeInputs is null ? null : slots.All(plan.DerivativeInputs),
            Varying = plan.Varying is null ? null : slots.All(plan.Varying),
            InitialActions = items.Of(plan.InitialActions),
            Checks = items.Of(plan.Checks),
            EventActions = items.Of(plan.EventActions),
            StateSets = Array.ConvertAll(plan.StateSets, items.Of),
            Regularity = regularity,
            Destructors = Array.ConvertAll(plan.Destructors, one => one with { Slot = slots.Of(one.Slot) }),
            HasHomotopy = plan.HasHomotopy,
            Sources = sources,
            Structure = structure,

            // Last, when every slot that is used has its memory.
            Presets = Presets(),
            SlotCount = slots.Count,
        };
    }

    private JacobianPlan Jacobian(RosterPlan[] rosters)
    {
        var (pattern, seeds, tangents) = plan.Jacobian;
        if (sets.Dependences is { } steps)
        {
            int count = plan.StateCount;
            int[] states =
            [
                .. Enumerable.Range(Slots.FirstState, count),
                .. rosters.SelectMany(roster => roster.States),
            ];
            int[] derivatives =
            [
                .. Enumerable.Range(Slots.FirstState + count, count),
                .. rosters.SelectMany(roster => roster.Derivatives),
            ];
            pattern = PatternLayout.Of(steps, slots, states, derivatives);
        }

        return seeds.Length == 0
            ? new JacobianPlan(pattern, [], [])
            : new JacobianPlan(pattern, ByState(seeds), ByState(tangents));
    }

    /// <param name="ofStates">A slot for each state of the compact plan.</param>
    private int[] ByState(int[] ofStates)
    {
        int[] found = new int[plan.StateCount];
        for (int i = 0; i < ofStates.Length; i++)
        {
            int state = Slots.FirstState + i;
            if (sets.DomainOf(state) is { HasAxes: true } domain)
            {
                SlotBlock own = slots.BlocksOf(state)[0];
                SlotBlock positions = own with { First = own.First - Slots.FirstState };
                SlotLayout.Fill(found, positions, slots.Read(ofStates[i], domain, domain.Box));
            }
            else
            {
                found[slots.Of(state) - Slots.FirstState] = slots.Of(ofStates[i]);
            }
        }

        return found;
    }

    private Preset[] Presets()
    {
        double[] values = plan.NewValues();
        foreach (int slot in sets.SlotNumbers)
        {
            values[slot] = slots.Of((int)values[slot]);
        }

        List<Preset> presets = [];
        foreach (int slot in Enumerable.Range(0, values.Length).Where(slots.HasMemory))
        {
            switch (sets.Places[slot])
            {
                case IteratorPlace iterator:
                    IndexRange range = iterator.Domain.Box[iterator.Axis];
                    presets.Add(new Preset(slots.BlocksOf(slot)[0].First, range.Count, range.First, Rise: range.Step));
                    break;
                case StoredPlace { Domain.HasAxes: true } when Preset.IsNeededFor(values[slot]):
                    presets.AddRange(Lines(slots.BlocksOf(slot)[0], values[slot]));
                    break;
                case null or StoredPlace when Preset.IsNeededFor(values[slot]):
                    Preset.Append(presets, slots.Of(slot), values[slot]);
                    break;
            }
        }

        return [.. presets];
    }

    private static IEnumerable<Preset> Lines(SlotBlock block, double value)
    {
        int axis = block.Box.LongestAxis();
        return block
            .Box.LineStarts(axis)
            .Select(start => new Preset(block.At(start), block.Box[axis].Count, value, block.Steps[axis]));
    }
}

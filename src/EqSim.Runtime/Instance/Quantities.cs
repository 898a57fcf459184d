using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>A value that a study sets or reads, under the name that the user knows.</summary>
internal sealed record Quantity(string Name, Cell Cell, bool IsNegated = false)
{
    /// <summary>The size below which only absolute changes count.</summary>
    public double Nominal { get; init; } = 1;

    /// <summary>Of a parameter: where a value for it goes.</summary>
    public int SettingSlot { get; init; } = -1;

    public bool IsGenerated { get; init; }

    public static Quantity Of(PlanVariable variable, int row = 0) =>
        new(variable.Name, new Cell(variable.Slot, row), variable.IsNegated)
        {
            SettingSlot = variable.Traits.Variability == Variability.Parameter ? variable.SettingSlot : -1,
            IsGenerated = variable.Traits.IsGenerated,
        };
}

/// <summary>
/// Finds the states, the discrete variables and the delays of a configuration, with those of each member of its
/// rosters.
/// </summary>
internal sealed class Quantities(ModelPlan plan, ValueStore store, DelayLines delays, VariableNames names)
{
    /// <summary>The derivatives of all variables, not just of the states.</summary>
    public IEnumerable<Quantity> Derivatives =>
        plan.Variables.Where(traits => !traits.IsGenerated).WhereName("", IsDerivative).All.SelectMany(Spread);

    /// <summary>The pre values, which are what a discrete variable remembers, under the variables' own names.</summary>
    public IEnumerable<(Quantity Memory, bool IsReal)> Discrete =>
        plan.DiscretePres.SelectMany(pre =>
            BySlot[pre.Slot]
                .Where(variable => !variable.IsNegated && variable.Traits.Settability == Settability.Computed)
                .Take(1)
                .SelectMany(variable =>
                    Spread(variable with { Slot = pre.Pre })
                        .Select(memory => (memory, variable.Traits.Type == ScalarType.Real))
                )
        );

    public IEnumerable<(Quantity Output, Quantity Input)> Delays =>
        from channel in delays.Channels.ToArray()
        select (
            new Quantity($"the delay in {plan.Sources[channel.Plan.Source].Text}", Cell.OfDelay(channel.Number)),
            new Quantity("", new Cell(channel.Plan.Input, channel.Row))
        );

    /// <summary>For each of <see cref="Delays"/>, where its delay time is, and its place in the text.</summary>
    public IEnumerable<(Cell DelayTime, int Source)> DelayTimes =>
        from channel in delays.Channels.ToArray()
        select (new Cell(channel.Plan.DelayTime, channel.Row), channel.Plan.Source);

    // The variables that are states or candidates for states, or that have a pre value.
    private PlanVariable[] Remembered =>
        field ??= Holding([
            .. Enumerable.Range(Slots.FirstState, plan.StateCount),
            .. store.Rosters.SelectMany(roster => roster.Plan.States),
            .. plan.StateSets.SelectMany(set => set.Candidates),
            .. plan.DiscretePres.Select(pre => pre.Slot),
        ]);

    private ILookup<int, PlanVariable> BySlot => field ??= Remembered.ToLookup(variable => variable.Slot);

    /// <summary>
    /// In the order of their declarations. A state that was chosen during the run has the name of the variable that it
    /// stands for just now.
    /// </summary>
    public (Quantity State, Quantity Rate)[] States()
    {
        IEnumerable<(int State, int Rate, int Nominal)> own = plan.Nominals.Select(
            (nominal, i) => (Slots.FirstState + i, Slots.FirstState + plan.StateCount + i, nominal)
        );
        Dictionary<string, int> positions = PositionsOf(Remembered);
        Dictionary<string, int> ratePositions = PositionsOf(plan.Variables.WhereName("", IsDerivative).All);
        return
        [
            .. from slots in own.Concat(
                store.Rosters.SelectMany(roster =>
                    roster.Plan.States.Zip(roster.Plan.Derivatives, roster.Plan.Nominals)
                )
            )
            let variable = Named(Chosen(slots.Item1, row: 0), ratePositions)
            orderby positions.GetValueOrDefault(variable.Name)
            from spread in Spread(variable with { Slot = slots.Item1 })
            let state = AsChosen(spread, ratePositions)
            select (
                state with
                {
                    Nominal = StateVector.AsScale(store.At(slots.Item3, state.Cell.Row)),
                },
                new Quantity($"der({state.Name})", state.Cell with { Slot = slots.Item2 })
            ),
        ];
    }

    /// <summary>The names of the model's own Real inputs or outputs.</summary>
    public string[] Ports(PortDirection direction) =>
        [
            .. names
                .Own.Where(traits =>
                    traits is { Type: ScalarType.Real, IsGenerated: false } && traits.Direction == direction
                )
                .All.Select(variable => variable.Name),
        ];

    private static bool IsDerivative(string name) => name.StartsWith("der(", StringComparison.Ordinal);

    private static Dictionary<string, int> PositionsOf(IEnumerable<PlanVariable> variables) =>
        variables
            .Index()
            .DistinctBy(pair => pair.Item.Name)
            .ToDictionary(pair => pair.Item.Name, pair => pair.Index, StringComparer.Ordinal);

    private PlanVariable[] Holding(HashSet<int> slots) => [.. plan.Variables.WhereSlot(slots.Contains)];

    // Each member makes its own choice.
    private Quantity AsChosen(Quantity state, Dictionary<string, int> ratePositions) =>
        store.RosterOf(state.Cell.Slot) is > 0 and int roster
        && Chosen(state.Cell.Slot, state.Cell.Row) is var slot
        && slot != state.Cell.Slot
            ? state with
            {
                Name = store
                    .RosterAt(roster)
                    .NameInRow(names.Identify(Named(slot, ratePositions).Name), state.Cell.Row),
            }
            : state;

    private int Chosen(int state, int row) =>
        plan
            .StateSets.SelectMany(set =>
                set.Candidates.Where(
                    (_, candidate) =>
                        Array.IndexOf(set.States, state) is >= 0 and int position
                        && store.ValuesOf(state).Length > row
                        && store.At(set.Selection[(position * set.Candidates.Length) + candidate], row) != 0
                )
            )
            .FirstOrDefault(state);

    // Of the aliases in a slot, the one whose derivative the compiler keeps; the derivatives of the others are listed
    // after all else.
    private PlanVariable Named(int slot, Dictionary<string, int> ratePositions) =>
        BySlot[slot]
            .Where(variable => !variable.IsNegated)
            .OrderBy(variable => ratePositions.GetValueOrDefault($"der({variable.Name})", int.MaxValue))
            .First();

    private IEnumerable<Quantity> Spread(PlanVariable variable)
    {
        variable = variable with { Name = names.Identify(variable.Name) };
        if (store.RosterOf(variable.Slot) is not (> 0 and int roster))
        {
            return [Quantity.Of(variable)];
        }

        Rows rows = store.RosterAt(roster).Rows;
        return Enumerable
            .Range(0, rows.Count)
            .Select(rows.RowAt)
            .Select(row =>
                Quantity.Of(variable with { Name = store.RosterAt(roster).NameInRow(variable.Name, row) }, row)
            );
    }
}

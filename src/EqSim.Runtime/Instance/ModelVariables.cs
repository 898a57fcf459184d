using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>Gets and sets the variables of an instance, for recorders and for the user's code.</summary>
internal sealed class ModelVariables(
    ModelPlan plan,
    ValueStore store,
    VariableNames names,
    StateVector states,
    ScheduleRunner schedules,
    FailureReports reports
)
{
    private readonly StorePlan[] stores = plan.Structure?.Modes?.Stores ?? [];

    public ModelPlan Plan => plan;

    public VariableNames Names => names;

    /// <summary>What the values of String variables are handles in.</summary>
    public StringPool Strings => store.Strings;

    public double Time => store.Time;

    /// <inheritdoc cref="ValueStore.Edits"/>
    public long Edits => store.Edits;

    /// <summary>The values outside the rosters.</summary>
    public ReadOnlySpan<double> BySlot => store.Values;

    /// <summary>Computes every continuous variable from the time and the states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update() => schedules.Run(Phase.Outputs);

    public bool TryUpdate() => schedules.TryRun(Phase.Outputs);

    /// <summary>A variable outside the rosters.</summary>
    public double Read(PlanVariable variable) => variable.Read(store.Values);

    public double Read(PlanVariable variable, int row) => store.Read(variable, row);

    public double Read(int slot, int row) => store.At(slot, row);

    public bool IsState(Located target) =>
        StoreOf(target.Variable) is { } own
            ? store.At(own.IsState, target.Row) != 0
            : states.Contains(target.Variable.Slot);

    public int CountStates() => states.Count - stores.Sum(own => store.ValuesOf(own.IsState).Count(0));

    /// <inheritdoc cref="PortableValue"/>
    public PortableValue Portable(PlanVariable variable, double value) =>
        store.Portable(value, variable.Traits.Type == ScalarType.String);

    /// <summary>Gives a parameter or an input its value, before initialisation.</summary>
    public void SetStart(PlanVariable variable, double value) => store.Values[variable.SettingSlot] = value;

    /// <summary>Sets an input or a state, within an event.</summary>
    public void Set(Located target, PortableValue value) =>
        store.Set(
            StoreOf(target.Variable)?.Store ?? target.Variable.Slot,
            (target.Variable.IsNegated ? -1 : 1) * store.Own(value, isText: true),
            target.Row
        );

    /// <summary>
    /// Throws if one of these is NaN or infinite, naming the equation that made it so. Where there are rosters, all
    /// variables count.
    /// </summary>
    public void RequireFinite(IEnumerable<PlanVariable> variables) =>
        reports.RequireFinite(store.Rosters.Length == 0 ? variables : reports.NotFiniteVariables, Phase.Event);

    public void RequireAllFinite() => reports.RequireAllFinite(Phase.Event);

    private StorePlan? StoreOf(PlanVariable variable) => Array.Find(stores, own => own.Variable == variable.Slot);
}

using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Tells which variables exist in the present modes. Those of a dynamic component that is not there have slots all the
/// same, and so has the derivative of what is no state now.
/// </summary>
internal sealed class Presence(ModePlan? modes, ValueStore store, Census census)
{
    private readonly PartPlan[] parts = modes?.Parts ?? [];
    private readonly Dictionary<int, int> ofRates = (modes?.Stores ?? [])
        .Where(one => one.HasRate >= 0)
        .ToDictionary(one => one.Rate, one => one.HasRate);

    private Dictionary<string, StrongBox<int>> PartsByName =>
        field ??= parts.ToDictionary(
            part => part.Name,
            part => new StrongBox<int>(part.Exists),
            StringComparer.Ordinal
        );

    public bool HasParts => parts.Length > 0;

    /// <summary>The slot that says whether a variable exists; -1 if it always does.</summary>
    public int SlotOf(PlanVariable variable) =>
        ofRates.Count > 0
        && variable.Name.StartsWith("der(", StringComparison.Ordinal)
        && ofRates.TryGetValue(variable.Slot, out int hasRate)
            ? hasRate
        : variable.Traits.Part == VariableTraits.PartByName ? ByName(variable.Name)
        : variable.Traits.Part >= 0 ? parts[variable.Traits.Part].Exists
        : -1;

    public bool Has(PlanVariable variable, int row = 0) =>
        SlotOf(variable) is var slot && (slot < 0 || store.At(slot, row) != 0);

    /// <summary>The dynamic components that exist, by the names that the user knows.</summary>
    /// <param name="isEntering">Whether the configuration is yet to have its first round.</param>
    public IEnumerable<string> Parts(bool isEntering = false) =>
        from part in parts
        let roster = store.RosterOf(part.Exists) is > 0 and int number ? store.RosterAt(number) : null
        from row in roster is null ? [0] : Enumerable.Range(0, roster.Count).Select(roster.Rows.RowAt)
        where isEntering || row < (roster?.FirstUnborn ?? 1)
        where store.At(isEntering ? part.IsEntered : part.Exists, row) != 0
        select census.Identify(roster is null ? part.Name : roster.NameInRow(part.Name, row));

    private int ByName(string name) =>
        NamesWithin
            .Innermost(
                name[
                    (name.LastIndexOf("der(", StringComparison.Ordinal) is >= 0 and var at ? at + "der(".Length : 0)..
                ],
                PartsByName
            )
            ?.Value
        ?? -1;
}

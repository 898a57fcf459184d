using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Finds the variables of rosters that are beyond their min or max in some row.</summary>
[Transient]
internal sealed class MemberRanges(ModelVariables model)
{
    private readonly (Roster Roster, PlanVariable Variable)[] bounded =
    [
        .. from roster in model.Names.Rosters.Values
        where roster.Plan.Template is not null
        from variable in model.Names.Of(roster)
        where variable.Traits is { MinSlot: >= 0 } or { MaxSlot: >= 0 }
        select (roster, variable),
    ];

    public ModelVariables Model => model;

    /// <summary>How many values there are to look at.</summary>
    public long Count
    {
        get
        {
            long count = 0;
            foreach (var (roster, _) in bounded)
            {
                count += roster.Count;
            }

            return count;
        }
    }

    /// <summary>Each with the name that the user knows. Null if there is none.</summary>
    /// <param name="isWorthWarning">Of some traits, a value, and the bound that it has passed.</param>
    public List<(PlanVariable Variable, double Value, double Bound)>? Find(
        Func<VariableTraits, double, double, bool> isWorthWarning
    )
    {
        List<(PlanVariable, double, double)>? found = null;
        foreach (var (roster, variable) in bounded)
        {
            for (int row = 0; row < roster.Count; row++)
            {
                double value = model.Read(variable, row);
                double min = BoundAt(variable.Traits.MinSlot, row);
                double max = BoundAt(variable.Traits.MaxSlot, row);
                double passed = value < min ? min : max;
                if (
                    (value < min || value > max)
                    && isWorthWarning(variable.Traits, value, passed)
                    && model.Names.Presence.Has(variable, row)
                )
                {
                    (found ??= []).Add((variable with { Name = roster.NameInRow(variable.Name, row) }, value, passed));
                }
            }
        }

        return found;
    }

    private double BoundAt(int slot, int row) => slot < 0 ? double.NaN : model.Read(slot, row);
}

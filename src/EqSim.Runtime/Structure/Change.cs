using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>A create, a remove or a send of one configuration, with what is looked up when it is first done.</summary>
internal sealed class Change(ChangePlan plan)
{
    public ChangePlan Plan { get; } = plan;

    public int Fires { get; } = plan.Fires;

    /// <summary>
    /// How many changes, from this one on, are done together for each row of a roster; 0 outside rosters.
    /// </summary>
    public int GroupLength { get; private set; }

    [field: Transient]
    public Sender? Sender { get; set; }

    /// <summary>Of a create into a roster.</summary>
    public InputSource[]? Sources { get; set; }

    /// <summary>The number that its site has in that roster.</summary>
    public int Site { get; set; }

    public static Change[] All(ChangePlan[] plans)
    {
        Change[] changes = Array.ConvertAll(plans, plan => new Change(plan));
        for (int i = plans.Length - 1; i >= 0; i--)
        {
            bool continues =
                i + 1 < plans.Length && (plans[i + 1].Roster, plans[i + 1].Sweep) == (plans[i].Roster, plans[i].Sweep);
            changes[i].GroupLength =
                plans[i].Roster == 0 ? 0
                : continues ? changes[i + 1].GroupLength + 1
                : 1;
        }

        return changes;
    }

    public void Transfer(StateArchive archive, ValueStore store)
    {
        Site = archive.Value(Site);
        if (archive.Value(Sources is not null))
        {
            Sources ??= store.RosterAt(Plan.Target).Plan.Template!.SourcesAt(Plan.Site!);
        }
    }
}

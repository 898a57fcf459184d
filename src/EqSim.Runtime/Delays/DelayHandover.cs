using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Takes the delay lines from one configuration to the next, by name.</summary>
/// <param name="delayNames">For each delay of the plan.</param>
internal sealed class DelayHandover(
    DelayPlan[] plans,
    string[] delayNames,
    DelayLines delays,
    ValueStore store,
    VariableNames names
)
{
    /// <summary>Continues the lines that the configuration before had too. The members must be in place.</summary>
    /// <param name="replaced">The components whose past must not go to others of their names.</param>
    public void TakeOver(DelayHandover previous, IReadOnlyList<string> replaced)
    {
        var old = previous
            .Named()
            .Where(entry => !replaced.Any(component => Census.IsWithin(entry.Name, component)))
            .ToDictionary(entry => entry.Name, entry => entry.Channel.Line);
        foreach (var (name, channel) in Named())
        {
            channel.Line = old.GetValueOrDefault(name, channel.Line);
        }
    }

    // An unborn member has no past yet.
    private IEnumerable<(string Name, DelayChannel Channel)> Named()
    {
        foreach (var (delay, plan) in plans.Index())
        {
            string name = names.Identify(delayNames[delay]);
            if (plan.Line < 0)
            {
                yield return (name, delays.ChannelOf(delay, row: 0));
                continue;
            }

            Roster roster = store.RosterAt(store.RosterOf(plan.Line));
            for (int row = 0; row < Math.Min(roster.Count, roster.FirstUnborn); row++)
            {
                yield return (roster.NameInRow(name, row), delays.ChannelOf(delay, row));
            }
        }
    }
}

using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// The creations and removals in populations whose members are part of the configuration. Each calls for another one.
/// </summary>
/// <param name="named">Who was alive when the configuration began.</param>
internal sealed class UnrolledMembership(
    ValueStore store,
    Census named,
    FailureReports reports,
    Restructurer restructurer
)
{
    /// <param name="row">That for which the change is done, if it is one of a roster's.</param>
    public void Note(ChangePlan change, int row)
    {
        string population = named.Identify(change.Population);
        Situation situation = restructurer.Situation;
        situation.AreSwitchesStale = true;
        if (change.Site is not null)
        {
            LiveMember created = situation.Census.Create(
                population,
                change.Site,
                Array.ConvertAll(change.Values, slot => Read(slot, row))
            );
            restructurer.Note("create " + Census.NameOf(population, created), change.Source);
            return;
        }

        // Positions are those of the round's beginning, whatever else it removes.
        double position = store.At(change.Values[0], row);
        IReadOnlyList<LiveMember> members = named[population];
        LiveMember member =
            position >= 1 && position <= members.Count
                ? members[(int)position - 1]
                : throw new EqSimException(reports.NothingToRemove(population, position, members.Count, change.Source));
        if (situation.Census.Remove(population, member.Serial))
        {
            restructurer.Note("remove " + Census.NameOf(population, member), change.Source);
        }
    }

    // The plan does not say which of the values are strings.
    private PortableValue Read(int slot, int row)
    {
        double value = store.At(slot, row);
        return store.Portable(value, isText: value >= 0 && value < store.Strings.Texts.Count);
    }
}

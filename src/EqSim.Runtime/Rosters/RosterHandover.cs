using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Takes the members of rosters from one configuration to the next, by name, so that the next may also have them
/// unrolled.
/// </summary>
internal sealed class RosterHandover(
    StructurePlan structure,
    ValueStore store,
    VariableNames names,
    ScheduleRunner schedules,
    DelayLines delays
)
{
    public void Export(Dictionary<string, PortableValue> values, Census census)
    {
        foreach (var (name, roster) in names.Rosters.Where(pair => pair.Value.Plan.Template is not null))
        {
            List<LiveMember> members = [];
            foreach (int row in Enumerable.Range(0, roster.Count).Select(roster.Rows.RowAt))
            {
                object site = roster.SiteOf(row);
                var passed = roster
                    .Plan.Template!.SourcesAt(site)
                    .Zip(roster.Plan.Inputs)
                    .Where(input => input.First.Passed >= 0)
                    .OrderBy(input => input.First.Passed);
                members.Add(
                    new LiveMember(
                        roster.Rows.SerialOf(row),
                        site,
                        [.. passed.Select(input => store.Portable(store.At(input.Second, row), input.First.IsText))]
                    )
                );
                foreach (PlanVariable variable in row < roster.FirstUnborn ? names.Of(roster) : [])
                {
                    values[Roster.NameIn(variable.Name, members[^1].Serial)] = store.Portable(
                        store.Read(variable, row),
                        variable.Traits.Type == ScalarType.String
                    );
                }
            }

            census.Replace(name, members, roster.Created);
        }
    }

    /// <summary>Makes the rows, with what the parameters are computed from.</summary>
    public void Import(Situation situation)
    {
        foreach (var (name, roster) in names.Rosters.Where(pair => pair.Value.Plan.Template is not null))
        {
            (IReadOnlyList<LiveMember> members, roster.Created) = situation.Census.Take(name);
            names.Census.Take(name);
            var sites = members
                .Select(member => member.Site)
                .Distinct()
                .ToDictionary(
                    site => site,
                    site => (Number: roster.NumberOf(site), Sources: roster.Plan.Template!.SourcesAt(site))
                );
            foreach (LiveMember member in members)
            {
                var (number, sources) = sites[member.Site];
                int row = roster.Add(member.Serial, number);
                if (situation.Values?.ContainsKey(Census.NameOf(name, member) + FlatRoster.SerialSuffix) == false)
                {
                    roster.FirstUnborn = Math.Min(roster.FirstUnborn, row);
                }

                foreach (var (source, input) in sources.Zip(roster.Plan.Inputs))
                {
                    store.At(input, row) = store.Own(
                        source.Passed < 0
                            ? new PortableValue(source.Number, source.Text)
                            : member.Values[source.Passed],
                        source.IsText
                    );
                }
            }

            RosterEditor.Measure(store, roster);
            Fill(roster, situation.Settings, variable => variable.SettingSlot);
            CarryLasting(roster, situation.Values ?? []);
        }
    }

    /// <summary>
    /// Puts in all that is not computed from the parameters. Rows that are unborn get values for initialisation to
    /// work with, and are born once it is over.
    /// </summary>
    public void Restore(Situation situation)
    {
        foreach (Roster roster in store.Rosters)
        {
            Fill(roster, situation.Values ?? [], variable =>
                variable is { IsNegated: false, Traits.Settability: Settability.Computed } ? variable.Slot : -1
            );
        }

        schedules.Run(Phase.BeforeJump);
        ModeChanges.SettleRows(structure, store);
        foreach (Roster roster in store.Rosters.Where(roster => roster.FirstUnborn < roster.Count))
        {
            roster.FirstNew = roster.FirstUnborn;
            RosterEditor.RunInitial(schedules, delays, roster);
            roster.FirstNew = -1;
        }
    }

    // The parameters themselves get them too, which shows who holds an object until the parameters are computed.
    private void CarryLasting(Roster roster, Dictionary<string, PortableValue> before)
    {
        foreach (LastingPlan parameter in roster.Plan.Lasting)
        {
            Fill(roster, before, variable => variable.Slot == parameter.Slot ? parameter.Carrier : -1);
            store.ValuesOf(parameter.Carrier).CopyTo(store.ValuesOf(parameter.Slot));
        }
    }

    private void Fill(Roster roster, Dictionary<string, PortableValue> given, Func<PlanVariable, int> slotOf)
    {
        foreach (PlanVariable variable in roster.Count == 0 || given.Count == 0 ? [] : names.Of(roster))
        {
            int slot = slotOf(variable);
            for (int row = 0; slot >= 0 && store.RosterOf(slot) > 0 && row < roster.Count; row++)
            {
                if (given.TryGetValue(Roster.NameIn(variable.Name, roster.Rows.SerialOf(row)), out var value))
                {
                    store.At(slot, row) = store.Own(value, isText: true);
                }
            }
        }
    }
}

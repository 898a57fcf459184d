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
            Dictionary<long, List<LiveMember>> byOwner = [];
            foreach (int row in Enumerable.Range(0, roster.Count).Select(roster.Rows.RowAt))
            {
                long owner = roster.Nest?.OwnerSerialOf(row) ?? 0;
                byOwner.TryAdd(owner, []);
                if (row < roster.FirstUnborn)
                {
                    Export(roster, row, values);
                }

                // A live system lists its components itself.
                if (!roster.HasGivenNames)
                {
                    byOwner[owner].Add(MemberIn(roster, row));
                }
            }

            foreach (var (population, owner) in PopulationsIn(roster, name))
            {
                long serial = roster.Nest?.Owners.Rows.SerialOf(owner) ?? 0;
                long created = roster.Nest is { } nest ? (long)nest.CreatedBy(owner) : roster.Created;
                census.Replace(population, byOwner.GetValueOrDefault(serial, []), created);
            }
        }
    }

    /// <summary>Of one row, by name.</summary>
    public Dictionary<string, PortableValue> ValuesOf(Roster roster, int row)
    {
        Dictionary<string, PortableValue> values = new(StringComparer.Ordinal);
        Export(roster, row, values);
        return values;
    }

    public void ApplySettings(Roster roster, int row, Situation situation) =>
        Fill(roster, situation.Settings, variable => variable.SettingSlot, row..(row + 1));

    /// <summary>Puts what <see cref="ValuesOf"/> gave into a row, perhaps of another roster.</summary>
    public void Restore(Roster roster, int row, Dictionary<string, PortableValue> values) =>
        Fill(roster, values, SlotIfComputed(roster), row..(row + 1));

    /// <summary>Makes the rows, with what the parameters are computed from.</summary>
    public void Import(Situation situation)
    {
        foreach (var (name, roster) in names.Rosters.Where(pair => pair.Value.Plan.Template is not null))
        {
            List<Arriving> members = Take(roster, name, situation);
            var sites = members
                .Select(one => one.Member.Site)
                .Distinct()
                .ToDictionary(
                    site => site,
                    site => (Number: roster.NumberOf(site), Sources: roster.Plan.Template!.SourcesAt(site))
                );

            // The unborn are the last of each population.
            foreach (var (member, owner, isUnborn) in members.OrderBy(one => one.IsUnborn))
            {
                var (number, sources) = sites[member.Site];
                int row = roster.Add(roster.Nest is null ? member.Serial : ++roster.Created, number);
                roster.Nest?.Enter(row, owner, member.Serial);
                roster.FirstUnborn = isUnborn ? Math.Min(roster.FirstUnborn, row) : roster.FirstUnborn;
                if (member.Given is { } given)
                {
                    roster.GivenNames.Add(member.Serial, given.Name);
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

            roster.Nest?.FollowEdits();
            RosterEditor.Measure(store, roster);
            Fill(roster, situation.Settings, variable => variable.SettingSlot, ..);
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
            Fill(roster, situation.Values ?? [], SlotIfComputed(roster), ..);
            RosterEditor.ChooseStates(store, schedules, roster, ..Math.Min(roster.Count, roster.FirstUnborn));
        }

        schedules.Run(Phase.BeforeJump);
        ModeChanges.SettleRows(structure, store);
        schedules.Run(Phase.FollowMembers);
        foreach (Roster roster in store.Rosters.Where(roster => roster.FirstUnborn < roster.Count))
        {
            roster.FirstNew = roster.FirstUnborn;
            RosterEditor.RunInitial(store, schedules, delays, roster);
            roster.FirstNew = -1;
        }
    }

    // A nested roster holds one for each row of its owners.
    private static IEnumerable<(string Name, int Owner)> PopulationsIn(Roster roster, string name) =>
        roster.Nest?.Owners is not { } owners
            ? [(name, 0)]
            : Enumerable
                .Range(0, owners.Count)
                .Select(owners.Rows.RowAt)
                .Select(row => (owners.NameInRow(name, row), row));

    // A variable that equals a parameter shares its slot, and must not put the old value back.
    private Func<PlanVariable, int> SlotIfComputed(Roster roster)
    {
        HashSet<int> given =
        [
            .. names
                .Of(roster)
                .Where(variable =>
                    variable.Traits.Variability <= Variability.Parameter
                    && variable.Traits.Settability != Settability.Computed
                )
                .Select(variable => variable.Slot),
        ];
        return variable =>
            variable is { IsNegated: false, Traits.Settability: Settability.Computed } && !given.Contains(variable.Slot)
                ? variable.Slot
                : -1;
    }

    // Any other column, such as the number of a delay line, means nothing in another row or configuration.
    private IEnumerable<PlanVariable> NamedIn(Roster roster) =>
        names.Of(roster).Where(variable => variable.Name.Contains(FlatRoster.AnyRow, StringComparison.Ordinal));

    private LiveMember MemberIn(Roster roster, int row)
    {
        object site = roster.SiteOf(row);
        var passed = roster
            .Plan.Template!.SourcesAt(site)
            .Zip(roster.Plan.Inputs)
            .Where(input => input.First.Passed >= 0)
            .OrderBy(input => input.First.Passed);
        return new LiveMember(
            new RosterRow(roster, row).Serial,
            site,
            [.. passed.Select(input => store.Portable(store.At(input.Second, row), input.First.IsText))]
        );
    }

    private List<Arriving> Take(Roster roster, string name, Situation situation)
    {
        List<Arriving> members = [];
        foreach (var (population, owner) in PopulationsIn(roster, name))
        {
            var (alive, created) = situation.Census.Take(population);
            names.Census.Take(population);
            if (roster.Nest is { } nest)
            {
                nest.CreatedBy(owner) = created;
            }
            else
            {
                roster.Created = created;
            }

            bool IsUnborn(LiveMember member) =>
                member.Given?.IsNew
                ?? situation.Values?.ContainsKey(Census.NameOf(population, member) + FlatRoster.SerialSuffix) == false;
            members.AddRange(alive.Select(member => new Arriving(member, owner, IsUnborn(member))));
        }

        return members;
    }

    private void Export(Roster roster, int row, Dictionary<string, PortableValue> values)
    {
        foreach (PlanVariable variable in NamedIn(roster).Where(one => names.Presence.Has(one, row)))
        {
            bool isText = variable.Traits.Type == ScalarType.String;
            values[roster.NameInRow(variable.Name, row)] = store.Portable(store.Read(variable, row), isText);
        }
    }

    // The parameters themselves get them too, which shows who holds an object until the parameters are computed.
    private void CarryLasting(Roster roster, Dictionary<string, PortableValue> before)
    {
        foreach (LastingPlan parameter in roster.Plan.Lasting)
        {
            Fill(roster, before, variable => variable.Slot == parameter.Slot ? parameter.Carrier : -1, ..);
            store.ValuesOf(parameter.Carrier).CopyTo(store.ValuesOf(parameter.Slot));
        }
    }

    private void Fill(
        Roster roster,
        Dictionary<string, PortableValue> given,
        Func<PlanVariable, int> slotOf,
        Range rows
    )
    {
        var (first, count) = rows.GetOffsetAndLength(roster.Count);
        foreach (PlanVariable variable in roster.Count == 0 || given.Count == 0 ? [] : NamedIn(roster))
        {
            int slot = slotOf(variable);
            for (int row = first; slot >= 0 && store.RosterOf(slot) > 0 && row < first + count; row++)
            {
                if (given.TryGetValue(roster.NameInRow(variable.Name, row), out var value))
                {
                    store.At(slot, row) = store.Own(value, isText: true);
                }
            }
        }
    }

    /// <param name="Owner">Its row, if the roster is nested.</param>
    private readonly record struct Arriving(LiveMember Member, int Owner, bool IsUnborn);
}

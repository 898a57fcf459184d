using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Takes the members of tables from one configuration to the next, by name, so that the next may also have them unrolled.</summary>
internal sealed class TableHandover(ValueStore store, VariableNames names)
{
    public void Export(Dictionary<string, PortableValue> values, Census census)
    {
        foreach (var (name, table) in names.Tables.Where(pair => pair.Value.Plan.Template is not null))
        {
            List<Member> members = [];
            foreach (int row in Enumerable.Range(0, table.Count).Select(table.Rows.RowAt))
            {
                object site = table.SiteOf(row);
                var passed = table.Plan.Template!.SourcesAt(site).Zip(table.Plan.Inputs).Where(input => input.First.Passed >= 0).OrderBy(input => input.First.Passed);
                members.Add(new Member(table.Rows.SerialOf(row), site, [.. passed.Select(input => store.Portable(store.At(input.Second, row), input.First.IsText))]));
                foreach (PlanVariable variable in row < table.FirstUnborn ? names.Of(table) : [])
                {
                    values[Table.NameIn(variable.Name, members[^1].Serial)] = store.Portable(store.Read(variable, row), variable.Traits.Type == ScalarType.String);
                }
            }

            census.Replace(name, members, table.Created);
        }
    }

    /// <summary>Makes the rows, with what the parameters are computed from.</summary>
    public void Import(Situation situation)
    {
        foreach (var (name, table) in names.Tables.Where(pair => pair.Value.Plan.Template is not null))
        {
            (IReadOnlyList<Member> members, table.Created) = situation.Census.Take(name);
            names.Census.Take(name);
            var sites = members.Select(member => member.Site).Distinct().ToDictionary(site => site, site => (Number: table.NumberOf(site), Sources: table.Plan.Template!.SourcesAt(site)));
            foreach (Member member in members)
            {
                var (number, sources) = sites[member.Site];
                int row = table.Add(member.Serial, number);
                foreach (var (source, input) in sources.Zip(table.Plan.Inputs))
                {
                    store.At(input, row) = store.Own(source.Passed < 0 ? new PortableValue(source.Number, source.Text) : member.Values[source.Passed], source.IsText);
                }
            }

            TableEditor.Measure(store, table);
            Fill(table, situation.Settings, variable => variable.SettingSlot);
        }
    }

    /// <summary>Puts in all that is not computed from the parameters.</summary>
    public void Restore(Situation situation) => Array.ForEach(store.Tables, table => Fill(
        table, situation.Values ?? [], variable => variable is { IsNegated: false, Traits.Settability: Settability.Computed } ? variable.Slot : -1));

    private void Fill(Table table, Dictionary<string, PortableValue> given, Func<PlanVariable, int> slotOf)
    {
        foreach (PlanVariable variable in table.Count == 0 || given.Count == 0 ? [] : names.Of(table))
        {
            int slot = slotOf(variable);
            for (int row = 0; slot >= 0 && store.TableOf(slot) > 0 && row < table.Count; row++)
            {
                if (given.TryGetValue(Table.NameIn(variable.Name, table.Rows.SerialOf(row)), out var value))
                {
                    store.At(slot, row) = store.Own(value, isText: true);
                }
            }
        }
    }
}

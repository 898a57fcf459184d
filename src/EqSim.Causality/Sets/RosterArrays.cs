using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// The arrays of components whose elements each have a population or an inbox. The run numbers those by the array's own
/// subscripts, so such an array is one piece with those coordinates, or the flattener must spell it out.
/// </summary>
internal sealed class RosterArrays(FlatModel model)
{
    private readonly List<FlatRoster> rosters =
    [
        .. (model.Structure?.Rosters ?? []).Where(roster => roster.Rows.HasAxes),
    ];
    private readonly Dictionary<int, Domain> splitRows = [];

    /// <summary>Whether a variable is the size of such a roster, whose family takes its coordinates.</summary>
    public bool IsSize(int variable) => rosters.Exists(roster => roster.Size == variable);

    /// <summary>
    /// Joins all that varies within one element, before anything else can keep that from being joined.
    /// </summary>
    public void JoinElements(SetCases cases, ElementUnion union)
    {
        foreach (FlatRoster roster in rosters)
        {
            Domain rows = roster.Rows;
            var identity = IndexMap.Identity(rows.Box.Rank);
            var variables =
                from index in Enumerable.Range(0, model.Variables.Count)
                let variable = model.Variables[index]
                where variable.Form == VariableForm.Stored && variable.Domain.SharesAxesWith(rows)
                where variable.Roster > 0 || variable.Variability > Variability.Parameter
                select (Node: index, variable.Domain.Box);
            var items = cases
                .Sets.Where(set => set.Space.Iterators.SequenceEqual(rows.Iterators))
                .Select(set => (set.Node, set.Space.Box));
            foreach (var (node, box) in variables.Concat(items))
            {
                union.Join(box, new ElementsOf(node, identity), new ElementsOf(roster.Size, identity));
            }
        }
    }

    /// <summary>Asks to spell out those that have not stayed in one piece.</summary>
    public List<Decision> Broken(SetFamilies families) =>
        [
            .. from roster in rosters
            let members = families.MembersOf(roster.Size).ToList()
            where
                members is not [{ Family.IsScalar: false } only]
                || !only.FromDomain.Equals(IndexMap.Identity(roster.Rows.Box.Rank))
            select new SpellOutArrays(
                roster.Declaration,
                members.Select(member => member.Family.ScalarReason).OfType<string>().FirstOrDefault()
                    ?? "its elements have populations or receive messages, and not all are tied to the rest in the same way"
            ),
        ];

    /// <summary>Call this once the families have their domains.</summary>
    public void MakeRows(SetFamilies families) =>
        rosters.ForEach(roster =>
            splitRows[roster.Rows.Roster] = families
                .MembersOf(roster.Size)
                .Single()
                .Family.Domain.WithRows(roster.Rows.Roster)
        );

    /// <summary>What stands in the split model for a domain of the flattener's.</summary>
    /// <param name="axes">What stands for its axes.</param>
    public Domain Split(Domain flattened, Domain axes) =>
        flattened.Roster == 0 ? axes : splitRows.GetValueOrDefault(flattened.Roster) ?? flattened;
}

using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>Needs the connection sets. Leaves the equations of their flows in the output (section 9.2).</summary>
internal sealed class FlowBalances(
    ExprPool pool,
    InstanceTree tree,
    Rosters rosters,
    DisjointSets sets,
    ArrayConnections arrays,
    FlatOutput output
)
{
    private readonly Dictionary<int, Origin> flowOrigins = [];
    private readonly List<(Face Face, Expr Term)> furtherTerms = [];

    /// <summary>Tells where a scalar flow has been joined to its present set.</summary>
    public void NoteConnected(Face flow, Origin origin) => flowOrigins.TryAdd(SetOf(flow), origin);

    /// <summary>Adds a variable, or its negative, to the balance of the set that a scalar flow is in.</summary>
    public void AddTerm(Face flow, Expr term, Origin origin)
    {
        NoteConnected(flow, origin);
        furtherTerms.Add((flow, term));
    }

    /// <summary>
    /// Every set of flows sums to zero, and every flow is in a set as an inside variable, if only by itself. One that
    /// was added to an expandable connector is in a set as an outside variable too, because its component may know
    /// nothing of it.
    /// </summary>
    public void Emit()
    {
        Dictionary<int, List<Expr>> terms = [];
        foreach (
            Slot slot in tree.Primitives.Where(slot =>
                slot.Component is { FlowKind: Prefixes.Flow, IsInConnector: true }
            )
        )
        {
            for (int variable = slot.FirstVariable; variable < slot.FirstVariable + slot.Count; variable++)
            {
                Face inside = new(variable, false);
                Face outside = new(variable, true);
                if (slot.Domain.HasAxes)
                {
                    output.Equations.AddRange(
                        arrays.Holds(inside)
                            ? []
                            : [Balance([pool.Variable(variable)], Unconnected(slot) with { Domain = slot.Domain })]
                    );
                    continue;
                }

                EnsureSet(inside, slot);
                if (IsAddedToExpandable(slot.Component))
                {
                    EnsureSet(outside, slot);
                }

                Add(inside, pool.Variable(variable));
                if (flowOrigins.ContainsKey(SetOf(outside)))
                {
                    Add(outside, -pool.Variable(variable));
                }
            }
        }

        furtherTerms.ForEach(further => Add(further.Face, further.Term));
        arrays.Classes.ForEach(joined => Emit(joined, terms));
        foreach (var (set, flows) in terms)
        {
            Origin origin = flowOrigins[set];
            output.Equations.Add(rosters.All.Count == 0 ? Balance(flows, origin) : BalanceWithRosters(flows, origin));
        }

        void EnsureSet(Face face, Slot slot)
        {
            if (!flowOrigins.ContainsKey(SetOf(face)))
            {
                flowOrigins[face.Key] = Unconnected(slot);
            }
        }

        void Add(Face face, Expr term)
        {
            var set = SetOf(face);
            if (!terms.TryGetValue(set, out List<Expr>? sum))
            {
                sum = new List<Expr>(2);
                terms[set] = sum;
            }

            sum.Add(term);
        }
    }

    public bool IsConnected(Face flow) => flowOrigins.ContainsKey(SetOf(flow));

    private static Origin Unconnected(Slot flow) =>
        new((flow.Parent.Owner ?? flow).Component.Span, flow.Parent.Parent?.Name ?? "");

    private static bool IsAddedToExpandable(ComponentNode? component) =>
        component is not null
        && (component is { Owner.IsExpandable: true, GivenClass: not null } || IsAddedToExpandable(component.Parent));

    private int SetOf(Face face) => sets.Find(face.Key);

    /// <param name="ofScalars">The flows in each set of scalars. Those that are used here are taken out.</param>
    private void Emit(UnionClasses joined, Dictionary<int, List<Expr>> ofScalars)
    {
        Face root = Face.Of(joined.RootArray);
        // The flow through a connection of a mode is not declared.
        Slot? slot = tree.Variables.OwnerOf(root.Variable);
        bool isAlone = joined.Members.Count == 1;
        if (slot is { Component.FlowKind: not Prefixes.Flow } || (isAlone && root.IsOutside))
        {
            return;
        }

        List<Expr> flows = [];
        foreach (UnionMember member in joined.Members.OrderBy(member => member.Array))
        {
            flows.AddRange(
                member.Box.Rank == 0 ? ofScalars[member.Array]
                : Face.Of(member.Array).IsOutside ? [-arrays.Sum(joined, member)]
                : [arrays.Sum(joined, member)]
            );
            ofScalars.Remove(member.Array);
        }

        Origin origin = arrays.OriginOf(joined)
            ?? ArrayConnections.OriginIn(slot!.Domain, joined.Box, Unconnected(slot));
        output.Equations.Add(
            rosters.All.Count == 0 || origin.Domain.HasAxes ? Balance(flows, origin) : BalanceWithRosters(flows, origin)
        );
    }

    private FlatEquation Balance(IReadOnlyList<Expr> flows, Origin origin) =>
        new(pool.Sum(flows), pool.Zero, origin, EquationKind.Connection);

    /// <summary>
    /// A set within one member has a balance in each row. Any other has one, with the flows of all rows.
    /// </summary>
    private FlatEquation BalanceWithRosters(List<Expr> flows, Origin origin)
    {
        var byRoster = flows.GroupBy(flow => rosters.Of(flow.Op == Op.Negate ? flow[0] : flow)).ToList();
        RosterDraft? common = byRoster[0]
            .Key?.Lineage.FirstOrDefault(rows => byRoster.TrueForAll(group => group.Key?.IsWithin(rows) == true));
        Expr TotalOf(IGrouping<RosterDraft?, Expr> group) =>
            (group.Key?.Lineage ?? [])
                .TakeWhile(rows => rows != common)
                .Aggregate(pool.Sum([.. group]), (term, rows) => rosters.Total(Op.Add, rows, term));
        return Balance([.. byRoster.Select(TotalOf)], origin with { Domain = common?.Rows ?? Domain.Point });
    }
}

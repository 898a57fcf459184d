using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Checks that the flat model means the same with its rosters as it would with every member spelt out.
/// </summary>
internal sealed class RosterRules(FlatModel model, Rosters known)
{
    private readonly List<RosterDraft> rosters = known.All;
    private readonly IReadOnlyList<FlatVariable> variables = model.Variables;

    // For each node, the roster in which it was last found right.
    private readonly ExprMap<int> seen = new();

    /// <summary>Describes the rosters, and asks to unroll one for which it does not.</summary>
    public List<FlatRoster> Check()
    {
        if (rosters.Count == 0)
        {
            return [];
        }

        foreach (FlatEquation equation in model.Equations.Concat(model.InitialEquations))
        {
            Check([equation.Left, equation.Right], equation.Origin);
        }

        model
            .Actions.Concat(model.InitialActions)
            .ToList()
            .ForEach(action => Check(action.Expressions(), action.Origin));
        model.Structure!.Switches.ToList().ForEach(condition => Check([condition.Condition], condition.Origin));
        return rosters.ConvertAll(roster => new FlatRoster(
            roster.Rows,
            roster.Name,
            roster.Root.Declaration,
            roster.Kind,
            roster.Count.Index,
            roster.IsOfPairs ? -1 : IfRead(roster.Index.Index),
            roster.Inputs,
            roster.Kind is RosterKind.Messages or RosterKind.Pairs ? null : roster.Template,
            roster.Serial?.Index ?? -1
        )
        {
            LeastMembers = roster.LeastMembers,
            MayTurnTies = roster.HasTurnableTies && !roster.AreTiesTurned,
            Pairing = roster.Pairing,
            Nesting = roster.Nesting is not { } nesting
                ? null
                : nesting with
                {
                    Place = IfRead(nesting.Place),
                    Order = IfRead(nesting.Order),
                },
        });
    }

    private int IfRead(int variable) => seen.Contains(model.Pool.Variable(variable)) ? variable : -1;

    private void Check(List<Expr> expressions, Origin origin) =>
        expressions.ForEach(node => Visit(node, origin.Roster));

    private void Visit(Expr node, int roster)
    {
        if (
            !node.Has(Contents.Variable | Contents.HybridOperator)
            || (seen.TryGet(node, out int last) && last == roster)
        )
        {
            return;
        }

        seen[node] = roster;
        if (node.Op == Op.Variable && variables[node.Index].Roster is > 0 and int own && own != roster)
        {
            rosters[roster > 0 && rosters[roster - 1].Kind < rosters[own - 1].Kind ? roster - 1 : own - 1]
                .AskToUnroll($"{variables[node.Index].Name} is used with the members of another");
        }

        if (roster > 0 && node.Op == Op.Delay && rosters[roster - 1].Kind == RosterKind.Messages)
        {
            rosters[roster - 1].AskToUnroll("delay() is used for each of its messages");
        }

        if (roster > 0 && DomainFunction.Of(node) is { Domain.Roster: 0 })
        {
            rosters[roster - 1].AskToUnroll("its members are given a sum over a long array");
        }

        DomainFunction? function = DomainFunction.Of(node) is { Domain.Roster: > 0 } overRows ? overRows : null;
        RosterDraft? target = function is null ? null : rosters[function.Domain.Roster - 1];
        if (function is { Access: DomainAccess.Total or DomainAccess.TotalBy } && node.Has(Contents.ImpureCall))
        {
            target!.AskToUnroll("a reduction over it calls an impure function");
        }

        for (int i = 0; i < node.Arguments.Length; i++)
        {
            Visit(node[i], function?.IsOfRows(i) == true ? target!.Number : roster);
        }
    }
}

using EqSim.Equations;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>
/// Tells whether the rosters on a base clock can stay rosters. Either the clock is outside them, or each member has one
/// of its own, which then drives nothing else.
/// </summary>
internal sealed class ClockedRows(ClockedModel model, Rosters rosters)
{
    /// <summary>Gives false if it has asked to unroll one.</summary>
    /// <param name="source">The origin of the base clock.</param>
    public bool Check(List<SubClock> subClocks, Origin source)
    {
        foreach (SubClock subClock in rosters.All.Count == 0 ? [] : subClocks)
        {
            if (ObstacleIn(subClock, source) is var (roster, reason))
            {
                roster.AskToUnroll(reason);
                return false;
            }
        }

        return true;
    }

    private (RosterDraft Roster, string Reason)? ObstacleIn(SubClock subClock, Origin source)
    {
        List<int> variables = subClock.Variables.FindAll(variable => !model.IsClock(variable));
        List<int> owners = [.. variables.Select(variable => model.Variables[variable].Roster).Distinct()];
        RosterDraft? momentary = rosters.All.Find(roster =>
            roster.Kind >= RosterKind.Messages
            && (owners.Contains(roster.Number) || variables.Contains(roster.Size.Index))
        );
        if (momentary is not null)
        {
            return (momentary, "its messages or its pairs are read on a clock");
        }

        if (source.Roster > 0 && (owners.Exists(owner => owner != source.Roster) || ReadsOtherRows(subClock)))
        {
            return (rosters.All[source.Roster - 1], "the clock of a member drives more than that member");
        }

        bool hasStates = subClock.Clauses.Exists(clause => clause.Expressions.Exists(part => part.Has(Contents.Der)));
        return hasStates && owners.Max() > 0 && (owners.Count > 1 || ReadsOtherRows(subClock))
            ? (rosters.All[owners.Max() - 1], "the solver method of a clock takes its members together with others")
            : null;
    }

    private bool ReadsOtherRows(SubClock subClock)
    {
        var readsRows = new ExprProperty(Contents.Call, node =>
            DomainFunction.Of(node) is { } function
            && model.Unknowns(node.Arguments.Where((_, position) => function.IsOfRows(position))).Count > 0
        );
        return subClock.Clauses.Exists(clause => !clause.IsCrossing && clause.Expressions.Exists(readsRows.HoldsIn));
    }
}

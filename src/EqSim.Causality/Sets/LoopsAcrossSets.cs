using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Deals with a cycle of dependence that passes from one point of a set to another, or out of the set. It may be a
/// recurrence. A linear one through totals, as of many branches on one node, is torn at its scalars. For any other the
/// sets must change.
/// </summary>
internal sealed class LoopsAcrossSets(EquationSystem system, Func<IReadOnlyList<Match>, List<Block>> sort)
{
    // Its matrix is found by differences, with a pass over the sets for each.
    private const int MostScalars = 20;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly Isolator isolator = new();
    private readonly Dependencies dependencies = new();

    public static bool Is(Match[] members) =>
        Array.Exists(members, member =>
            member.Unknown.IsView || !member.Unknown.Domain.SharesAxesWith(members[0].Unknown.Domain)
        );

    public List<Block> Solve(Match[] members)
    {
        if (AsRecurrence(members) is { } recurrence)
        {
            return [recurrence];
        }

        Match[] torn = Array.FindAll(members, member => member.Unknown is { Domain.IsPoint: true, IsView: false });
        Match[] steps = [.. members.Except(torn)];
        if (
            torn.Length is > 0 and <= MostScalars
            && IsThroughTotalsAlone(steps)
            && IsLinear(members)
            && AreSafeSteps(steps)
        )
        {
            List<Assignment> sorted = [.. sort(steps).OfType<Assignment>()];
            return
            [
                new Loop(
                    [.. torn.Select(member => member.Unknown)],
                    sorted,
                    [.. torn.Select(member => member.Equation)],
                    isLinear: false
                ),
            ];
        }

        // Where the sets have loops by themselves, cutting their ends off is of no use.
        Match[] inSets = Array.FindAll(members, member => member.Unknown.Domain.HasAxes);
        List<Match[]> inner =
        [
            .. dependencies
                .Components(inSets)
                .Select(component => Array.ConvertAll(component, position => inSets[position]))
                .Where(cycle => cycle.Length > 1 && Is(cycle) && !IsRecurrence(cycle)),
        ];
        foreach (Match[] cycle in inner.Count > 0 ? inner : [members])
        {
            system.Obstacles.InLoop(
                cycle.Select(member => member.Unknown),
                "its elements depend on each other, as in one algebraic loop"
            );
        }

        return [];
    }

    private bool IsRecurrence(Match[] members) =>
        Recurrences.DirectionsOf(members, symbols) is not null
        && IsAcyclic(Array.FindAll(members, member => !member.Equation.DefinesView));

    private Recurrence? AsRecurrence(Match[] members)
    {
        Match[] views = Array.FindAll(members, member => member.Equation.DefinesView);
        Match[] others = [.. members.Except(views)];
        if (Recurrences.DirectionsOf(members, symbols) is not { } directions || !IsAcyclic(others))
        {
            return null;
        }

        List<Block> sorted = [.. views.Select(ViewOf), .. sort(others)];
        return sorted.TrueForAll(step => step is Assignment)
            ? new Recurrence([.. sorted.Cast<Assignment>()], directions)
            : null;
    }

    private static Assignment ViewOf(Match view) => new(view.Unknown, view.Equation.Right, view.Equation.Origin);

    private bool IsAcyclic(Match[] steps) =>
        dependencies.Components(steps).TrueForAll(component => component.Length == 1);

    // A cycle through single elements may vanish once they are cut out.
    private static bool IsThroughTotalsAlone(Match[] steps) =>
        !Array.Exists(steps, step => step.Unknown.Domain.IsPoint);

    private static bool IsLinear(Match[] members)
    {
        HashSet<int> unknowns = [.. members.Select(member => member.Unknown.Index)];
        var test = new LinearityTest(unknowns.Contains);
        return Array.TrueForAll(members, member =>
            member.Unknown is { IsReal: true, Roster: 0 } && test.IsLinear(member.Equation.Residual)
        );
    }

    // As in tearing, a step divides by nothing that could be zero.
    private bool AreSafeSteps(Match[] steps) =>
        IsAcyclic(steps)
        && Array.TrueForAll(steps, step =>
            isolator.Solve(step.Equation.Left, step.Equation.Right, step.Unknown.Node) is { } isolation
            && symbols.IsBound(isolation.Divisor)
            && system.Parameters.SizesOf(isolation.Divisor).Least > 0
        );
}

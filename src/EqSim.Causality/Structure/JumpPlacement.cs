using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Places what is still open after a change, so that the variables which cannot jump keep their values. There may be
/// more of those than there is freedom: nine entries of a rotation for three angles, or both coordinates of a pendulum.
/// Any few of them are singular in some pose, so where the equations are nonlinear, all are fitted together.
/// </summary>
/// <param name="equations">Those of the matching, which is extended.</param>
internal sealed class JumpPlacement(EquationSystem system, List<Equation> equations, Matching matching)
{
    private readonly SymbolCatalog symbols = system.Symbols;

    public void Add(List<Equation> wishes, List<Symbol> unknowns)
    {
        if (wishes.Count == 0)
        {
            return;
        }

        IEnumerable<int> unmatched = unknowns
            .Select(symbol => symbol.Index)
            .Where(index => matching.EquationOf(index) == Matching.None);
        HashSet<int> open = [.. matching.Underdetermined(unmatched)];
        var solvability = new Solvability(symbols);
        ILookup<int, Equation> wishesFor = wishes
            .SelectMany(wish => solvability.Initial(wish).Where(open.Contains).Select(variable => (variable, wish)))
            .ToLookup(pair => pair.variable, pair => pair.wish);
        var linearity = new LinearityTest(open.Contains);
        foreach (List<int> group in Groups(wishesFor.Select(same => same.Key), open))
        {
            bool isLinear = group
                .Select(matching.EquationOf)
                .All(row => row == Matching.None || linearity.IsLinear(equations[row].Residual));
            Equation[] own = [.. group.SelectMany(variable => wishesFor[variable])];
            List<int> taken = [.. own.Select(wish => TryAdd(wish, solvability.Initial(wish))).OfType<int>()];
            if (!isLinear && taken.Count < own.Length)
            {
                // It reads all that is wished for, which makes the sorting gather the group into one loop.
                Expr misfit = system.Pool.Sum([.. own.Select(wish => wish.Residual * wish.Residual)]);
                taken.ForEach(row =>
                    equations[row] = new Equation(misfit, system.Pool.Zero, equations[row].Origin) { Fitted = own }
                );
            }
        }
    }

    private int? TryAdd(Equation equation, int[] variables)
    {
        equations.Add(equation);
        int row = matching.AddEquation(variables);
        return matching.Augment(row) ? row : null;
    }

    // The wanted variables and the open ones that they follow from, in connected parts.
    private List<List<int>> Groups(IEnumerable<int> wanted, HashSet<int> open)
    {
        IEnumerable<int> Sources(int variable) =>
            matching.EquationOf(variable) is var row and not Matching.None
                ? matching.Edges[row].Where(open.Contains)
                : [];
        List<int> upstream = Adjacency.Reach(wanted, Sources);
        ILookup<int, int> users = upstream
            .SelectMany(variable => Sources(variable).Select(source => (source, variable)))
            .ToLookup(use => use.source, use => use.variable);
        List<List<int>> groups = [];
        HashSet<int> seen = [];
        foreach (int first in upstream.Where(variable => !seen.Contains(variable)))
        {
            groups.Add(Adjacency.Reach([first], variable => Sources(variable).Concat(users[variable])));
            seen.UnionWith(groups[^1]);
        }

        return groups;
    }
}

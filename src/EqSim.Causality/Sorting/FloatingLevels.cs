using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Tells a network without a reference from one in which only a section floats, as the delta winding of a transformer
/// does. Such a section is built that way, and all but the common level of its potentials is determined.
/// </summary>
internal sealed class FloatingLevels(EquationSystem system)
{
    // An unknown that moves by less than this share of the level's shift does not move.
    private const double Rounding = 1e-9;

    private readonly SymbolCatalog symbols = system.Symbols;

    /// <summary>
    /// Warns and gives true if a singular loop leaves no flow open, and fixes potentials of each kind that it leaves
    /// open.
    /// </summary>
    /// <param name="members">The loop.</param>
    /// <param name="selection">Of its matrix, with all the columns taken that can be.</param>
    public bool Accept(Match[] members, ColumnSelection selection)
    {
        HashSet<int> open = [];
        foreach (int column in members.Select(member => member.Unknown.Index).Except(selection.TakenColumns))
        {
            Dictionary<int, double> shifts = new(selection.Cancelling(column)) { [column] = 1 };
            double least = Rounding * shifts.Values.Max(shift => Math.Abs(shift));
            open.UnionWith(shifts.Keys.Where(unknown => Math.Abs(shifts[unknown]) > least));
        }

        List<Symbol> floating = ConnectorVariables(open, ConnectorRole.Potential);
        HashSet<int> determined = [.. members.Select(member => member.Unknown.Index).Except(open)];
        HashSet<string> fixedUnits = [.. ConnectorVariables(determined, ConnectorRole.Potential).Select(UnitOf)];
        if (
            floating.Count == 0
            || !fixedUnits.IsSupersetOf(floating.Select(UnitOf))
            || ConnectorVariables(open, ConnectorRole.Flow).Count > 0
            || open.Any(index => symbols[index].Integral is not null)
            || (system.Obstacles.HasRemedyLeft && Array.Exists(members, ReadsState))
        )
        {
            return false;
        }

        system.Obstacles.Diagnostics.Warn(
            CausalityCodes.FloatingLevel,
            $"nothing fixes the common level of {StructureErrors.List(floating.Select(symbol => symbol.Name))}, so only their differences have a meaning",
            Flaw.DeclarationOf(floating[0]),
            "if that section of the network is not meant to float, connect a ground or another fixed reference to it"
        );
        return true;
    }

    private static string UnitOf(Symbol symbol) => symbol.Declaration!.Unit;

    // The equation to spare may then constrain the states, and its derivative fix the level.
    private bool ReadsState(Match member) =>
        symbols.Finder.All(member.Equation.Residual).Exists(index => symbols[index].Derivative is not null);

    /// <summary>Those that are among some unknowns, or are aliases of them.</summary>
    private List<Symbol> ConnectorVariables(HashSet<int> unknowns, ConnectorRole role) =>
        [
            .. symbols.All.Where(symbol =>
                symbol.Declaration?.Role == role
                && symbols.Finder.All(symbol.Alias ?? symbol.Node).Exists(unknowns.Contains)
            ),
        ];
}

using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds the unknowns that a singular loop sees only in fixed combinations, as the windings of a perfect transformer
/// see only the flux of their currents. Only columns with constant coefficients are looked at, so what it finds holds
/// for the whole run.
/// </summary>
/// <param name="equations">
/// Those of the run, with the states chosen. The first correspond to the system's own, in order.
/// </param>
/// <param name="isForStorageOnly">Whether to leave a loop alone unless it combines derivatives.</param>
internal sealed class DependentUnknowns(EquationSystem system, List<Equation> equations, bool isForStorageOnly)
{
    private const int LargestLoop = 3000;

    // Each round lowers the number of states, so only a model that is singular for good comes near this.
    private const int MostRounds = 12;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly PartialDerivatives gradient = new(system.Pool, system.Symbols.IsBound, DerivativeKind.Partial);
    private readonly Dictionary<Equation, int> numbers = [];

    /// <summary>
    /// Asks for a recombination for each such loop, or to freeze the parameters that make it singular.
    /// </summary>
    /// <param name="recombinations">Those that have been made.</param>
    public void Find(List<Recombination> recombinations)
    {
        List<Equation> all = [.. equations, .. system.StateSets.SelectMany(set => set.Equations)];
        var matching = new Matching(symbols.Count, all.ConvertAll(new Solvability(symbols).ApartFromStates));
        int round = recombinations.Count == 0 ? 0 : recombinations[^1].Round + 1;
        if (round == MostRounds || !matching.Complete())
        {
            return;
        }

        for (int i = 0; i < system.Equations.Count; i++)
        {
            numbers[system.Equations[i].Written] = i;
        }

        List<Match> matches =
        [
            .. all.Select((equation, index) => new Match(equation, symbols[matching.VariableOf(index)])),
        ];
        List<int[]> components = new Dependencies().Components(matches);

        // The equation a = der(v) lies outside the loop for the accelerations, yet it tells which states they belong
        // to.
        ILookup<int, Match> ratesFrom = components
            .Where(component => component.Length == 1)
            .Select(component => matches[component[0]])
            .Where(match =>
                match.Unknown.Integral is not null
                && gradient.Of(match.Equation.Residual, _ => true).Values.All(IsKnown)
            )
            .SelectMany(match => match.Equation.Variables(symbols.Finder).Select(variable => (variable, match)))
            .ToLookup(use => use.variable, use => use.match);
        HashSet<int> rewritten = [];
        foreach (int[] component in components.Where(component => component.Length is > 1 and <= LargestLoop))
        {
            Match[] loop = Array.ConvertAll(component, member => matches[member]);
            if (
                RecombinationOf([.. loop.Union(loop.SelectMany(member => ratesFrom[member.Unknown.Index]))], round)
                    is { } found
                && !rewritten.Overlaps(found.Equations.Select(equation => equation.Number))
            )
            {
                rewritten.UnionWith(found.Equations.Select(equation => equation.Number));
                system.Obstacles.Recombine(found);
            }
        }
    }

    private static int OrderOf(Symbol symbol) => symbol.Integral is null ? 0 : 1 + OrderOf(symbol.Integral);

    private static int OrderOf(Equation equation) => equation.Integral is null ? 0 : 1 + OrderOf(equation.Integral);

    private Differentiated Identify(int symbol) => new(symbols[symbol].Root.Index, OrderOf(symbols[symbol]));

    private bool IsKnown(Expr? entry) =>
        entry is not null && symbols.IsBound(entry) && double.IsFinite(system.Parameters.Of(entry));

    private Recombination? RecombinationOf(Match[] members, int round)
    {
        HashSet<int> columns =
        [
            .. members
                .Where(member => member.Unknown.Kind == SymbolKind.Continuous)
                .Select(member => member.Unknown.Index),
        ];
        Dictionary<int, Expr?>[] matrix = Array.ConvertAll(members, member =>
            gradient.Of(member.Equation.Residual, columns.Contains)
        );
        DropUnusableColumns(columns, members, matrix);
        var selection = new ColumnSelection([
            .. matrix.Select(row =>
                row.Where(entry => columns.Contains(entry.Key))
                    .Select(entry => (entry.Key, system.Parameters.Of(entry.Value!)))
            ),
        ]);

        // The lowest derivatives are taken first, so that each depends only on others of at least its own order.
        int[] dependent =
        [
            .. columns
                .OrderBy(column => (OrderOf(symbols[column]), column))
                .Where(column => !selection.TryTake(column)),
        ];
        ILookup<int, (int Dependent, double Amount)> shares = dependent
            .SelectMany(column =>
                selection.Cancelling(column).Select(entry => (Taken: entry.Key, Share: (column, entry.Value)))
            )
            .ToLookup(entry => entry.Taken, entry => entry.Share);
        if (
            dependent.Length == 0
            || (isForStorageOnly && !shares.Any(taken => symbols[taken.Key].Integral is not null))
        )
        {
            return null;
        }

        HashSet<int> involved = [.. dependent, .. shares.Select(taken => taken.Key)];
        IEnumerable<Expr> coefficients = matrix
            .SelectMany(row => row)
            .Where(entry => involved.Contains(entry.Key))
            .Select(entry => entry.Value!);
        if (system.Parameters.Freeze(coefficients))
        {
            return null;
        }

        IEnumerable<Equation> users = members
            .Where((_, row) => involved.Overlaps(matrix[row].Keys))
            .Select(member => member.Equation);
        return new Recombination(
            round,
            [.. users.Select(equation => new Differentiated(numbers[equation.Written], OrderOf(equation)))],
            Array.ConvertAll(dependent, Identify),
            [
                .. shares.Select(taken => new Combination(
                    Identify(taken.Key),
                    [.. taken.Select(share => (Identify(share.Dependent), share.Amount))]
                )),
            ]
        );
    }

    // A column is of use only if each of its entries is a known number in an equation of the model's own.
    private void DropUnusableColumns(HashSet<int> columns, Match[] members, Dictionary<int, Expr?>[] matrix)
    {
        for (int row = 0; row < members.Length; row++)
        {
            bool isWritten = numbers.ContainsKey(members[row].Equation.Written);
            columns.ExceptWith(
                matrix[row].Where(entry => !isWritten || !IsKnown(entry.Value)).Select(entry => entry.Key)
            );
        }
    }
}

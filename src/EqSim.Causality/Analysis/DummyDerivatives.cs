using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Chooses the states: Mattsson and Söderlind, "Index reduction in differential-algebraic equations using dummy
/// derivatives" (1993). Level by level, as many derivatives become algebraic as there are differentiated equations.
/// </summary>
internal sealed class DummyDerivatives(EquationSystem system)
{
    // Below this a pivot may be a rounded zero, such as cos(pi/2), and is taken only if nothing else will do.
    private const double DoubtfulPivot = 1e-13;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly PartialDerivatives gradient = new(system.Pool, system.Symbols.IsBound, DerivativeKind.Time);

    /// <summary>
    /// Marks the states, and adds a state set to the system where no one choice holds for the whole run.
    /// </summary>
    public void Select(IReadOnlyList<Equation> equations)
    {
        foreach (Symbol symbol in symbols.All)
        {
            symbol.IsState = symbol.Derivative is not null;
        }

        var integrals = equations.Select(equation => equation.Integral).OfType<Equation>().ToHashSet();
        List<Equation> rows =
        [
            .. equations.Where(equation => equation.Integral is not null && !integrals.Contains(equation)),
        ];
        var columns = symbols.All.Where(symbol => symbol is { Integral: not null, Derivative: null }).ToHashSet();
        while (rows.Count > 0 && !system.Obstacles.Any)
        {
            List<Symbol> dummies = SelectLevel(rows, columns);
            dummies.ForEach(dummy => dummy.Integral!.IsState = false);
            rows = [.. rows.Select(row => row.Integral!).Where(row => row.Integral is not null)];
            columns = [.. dummies.Select(dummy => dummy.Integral!).Where(symbol => symbol.Integral is not null)];
        }

        if (!system.Obstacles.Any)
        {
            CheckDemands();
        }
    }

    private List<Symbol> SelectLevel(List<Equation> rows, HashSet<Symbol> columns)
    {
        List<Dictionary<int, Expr?>> matrix = [.. rows.Select(row => Row(row, columns))];
        var selection = new ColumnSelection([
            .. matrix.Select(row => row.Select(entry => (entry.Key, Magnitude(entry.Value, entry.Key)))),
        ]);
        var withConstantEntry = matrix
            .SelectMany(row =>
                row.Where(entry => entry.Value is not null && symbols.IsInvariant(entry.Value))
                    .Select(entry => entry.Key)
            )
            .ToHashSet();
        int[] order =
        [
            .. matrix
                .SelectMany(row => row.Keys)
                .Distinct()
                .OrderBy(column => ClaimToBeState(symbols[column].Integral!, withConstantEntry.Contains(column))),
        ];
        List<int> chosen = [.. order.Where(column => selection.TryTake(column, DoubtfulPivot))];
        chosen.AddRange([.. order.Where(column => selection.TryTake(column))]);
        if (selection.UnusedRows.Count > 0)
        {
            List<int> related = Related(matrix, selection.UnusedRows);
            Symbol[] undetermined =
            [
                .. related.SelectMany(row => matrix[row].Keys).Select(column => symbols[column].Root).Distinct(),
            ];
            bool mayBeNeedless = Array.Exists(undetermined, symbol =>
                symbol is { StateSelect: StateSelect.Prefer, IsDifferentiated: false }
            );
            if (
                !system.Parameters.FreezeZeros(related.Select(row => Original(rows[row]).Residual))
                && !(mayBeNeedless && system.Obstacles.TryIgnoringPrefer())
            )
            {
                new StructureErrors(system).Singular(
                    [.. related.Select(row => Original(rows[row])).Distinct()],
                    selection.UnusedRows.Count,
                    undetermined
                );
            }

            return [];
        }

        chosen.AddRange(new StateSetFinder(system, rows, matrix, chosen).AddSets());
        return [.. chosen.Distinct().Select(column => symbols[column])];
    }

    private static Equation Original(Equation equation) =>
        equation.Integral is null ? equation : Original(equation.Integral);

    private static List<int> Related(List<Dictionary<int, Expr?>> matrix, IEnumerable<int> rows)
    {
        var rowsOf = matrix
            .SelectMany((entries, row) => entries.Keys.Select(column => (column, row)))
            .ToLookup(pair => pair.column, pair => pair.row);
        return Adjacency.Reach(rows, row => matrix[row].Keys.SelectMany(column => rowsOf[column]));
    }

    /// <summary>Section 4.9.7.1, then what the modeller differentiated, then what keeps the pivots constant.</summary>
    public static (StateSelect, bool, bool, bool, bool, int) ClaimToBeState(Symbol symbol, bool hasConstantEntry) =>
        (
            symbol.StateSelect,
            symbol.Integral is null,
            symbol.IsDifferentiated,
            !hasConstantEntry,
            symbol.IsFixed,
            -symbol.Index
        );

    // Differentiating k times keeps the matrix: d(F^(k))/d(x^(j+k)) = dF/d(x^(j)). So it is taken from the equation as
    // written.
    private Dictionary<int, Expr?> Row(Equation row, HashSet<Symbol> columns)
    {
        Symbol? ColumnOf(int index)
        {
            Symbol? column =
                !symbols.Domains.Any || Solvability.IsOwn(symbols[index], Original(row)) ? symbols[index] : null;
            for (Equation? level = row.Integral; level is not null; level = level.Integral)
            {
                column = column?.Derivative;
            }

            return column is not null && columns.Contains(column) ? column : null;
        }

        return gradient
            .Of(Original(row).Residual, index => ColumnOf(index) is not null)
            .ToDictionary(entry => ColumnOf(entry.Key)!.Index, entry => entry.Value);
    }

    private double Magnitude(Expr? entry, int column)
    {
        if (entry is null)
        {
            return ParameterValues.Arbitrary(column);
        }

        double value = system.Parameters.VanishesInSet(entry) ? 0 : system.Parameters.AtGenericPoint(entry);
        return double.IsFinite(value) && value != 0 ? value : system.Parameters.Arbitrary(entry);
    }

    private void CheckDemands()
    {
        foreach (ReinitAction reinit in system.Actions.OfType<ReinitAction>())
        {
            if (
                symbols.AsSymbol(reinit.State.Op == Op.Negate ? reinit.State[0] : reinit.State) is not { IsState: true }
            )
            {
                system.Obstacles.Reject(
                    Flaw.At(
                        reinit.Origin,
                        [reinit.State],
                        symbols,
                        CausalityCodes.StateDemandUnmet,
                        "reinit needs a state, and the other equations determine this variable",
                        "reinitialise a variable whose der() the model uses and that no constraint ties to others"
                    )
                );
            }
        }

        foreach (Symbol symbol in symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Continuous, Alias: null }))
        {
            if (symbol.StateSelect == (symbol.IsState ? StateSelect.Never : StateSelect.Always))
            {
                system.Obstacles.Reject(
                    Flaw.At(
                        symbol,
                        CausalityCodes.StateDemandUnmet,
                        symbol.IsState
                            ? $"{symbol.Name} has stateSelect = never, but no other variable can be the state"
                            : $"{symbol.Name} has stateSelect = always, but the other equations determine it",
                        symbol.IsState ? "use StateSelect.avoid" : "use StateSelect.prefer"
                    )
                );
            }
        }
    }
}

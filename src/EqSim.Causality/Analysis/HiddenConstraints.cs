using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds constraints on differentiated variables that only a sum of equations shows, as where a star point sets the sum
/// of three currents to zero, and an inductor carries that sum. Index reduction sees structure alone, and misses them.
/// Gaussian elimination on the constant coefficients brings them out.
/// </summary>
internal sealed class HiddenConstraints(EquationSystem system)
{
    private const double Cancelled = 1e-12;

    // Fill-in can be quadratic, and this is only a last attempt at a model that looks singular.
    private const int MostOperations = 20_000_000;

    private readonly LinearTerms linear = new(system.Pool, expr => expr.IsConstant);
    private readonly ExprProperty isAlgebraic = new(Contents.Variable, node =>
        node.Op == Op.Der
        || (node.Op == Op.Variable && system.Symbols[node] is { Kind: SymbolKind.Continuous, IsDifferentiated: false })
    );
    private readonly List<(Expr Atom, Dictionary<Expr, double> Row)> pivots = [];
    private readonly Dictionary<Expr, int> pivotOf = [];
    private long operations;

    /// <summary>Puts each constraint in the place of the last equation of its sum.</summary>
    public void Reveal()
    {
        for (int i = 0; i < system.Equations.Count && operations < MostOperations; i++)
        {
            Equation equation = system.Equations[i];
            if (equation.Target is not null || !isAlgebraic.HoldsIn(equation.Residual))
            {
                continue;
            }

            var row = Reduced(equation);
            Expr? atom = row.Where(term => isAlgebraic.HoldsIn(term.Key))
                .OrderByDescending(term => Math.Abs(term.Value))
                .Select(term => term.Key)
                .FirstOrDefault();
            if (atom is not null)
            {
                pivotOf[atom] = pivots.Count;
                pivots.Add((atom, row));
            }
            else if (
                row.Keys.Any(term =>
                    system.Symbols.Finder.Smooth(term).Exists(index => system.Symbols[index].IsDifferentiated)
                )
            )
            {
                system.Equations[i] = equation.With(
                    system.Pool.Sum([.. row.Select(term => term.Value * term.Key)]),
                    system.Pool.Zero
                );
            }
        }
    }

    private Dictionary<Expr, double> Reduced(Equation equation)
    {
        linear.Split(equation.Residual);
        Dictionary<Expr, double> row = linear
            .Terms.Append(new LinearTerm(linear.Offset, system.Pool.One))
            .Where(term => !term.Factor.IsZero)
            .ToDictionary(
                term => term.Factor.IsConstant ? term.Atom : term.Factor * term.Atom,
                term => term.Factor.IsConstant ? term.Factor.Value : 1
            );

        // A pivot's row holds no earlier pivot, so taking them in order ends.
        while (
            row.Keys.Select(atom => pivotOf.GetValueOrDefault(atom, int.MaxValue)).DefaultIfEmpty(int.MaxValue).Min()
                is < int.MaxValue
                    and int next
        )
        {
            var (pivot, other) = pivots[next];
            double factor = row[pivot] / other[pivot];
            operations += row.Count + other.Count;
            foreach (var (atom, coefficient) in other)
            {
                row[atom] = row.GetValueOrDefault(atom) - (factor * coefficient);
                if (Math.Abs(row[atom]) <= Cancelled * Math.Abs(factor * coefficient) || atom == pivot)
                {
                    row.Remove(atom);
                }
            }
        }

        return row;
    }
}

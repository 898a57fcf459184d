using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A differentiated equation chooses its dummy derivative in its own domain. This checks that scalars, which could also
/// have chosen among what it reads from other domains, would have had no reason to.
/// </summary>
internal static class ConstraintsAcrossSets
{
    /// <summary>Needs the states chosen.</summary>
    public static void Check(EquationSystem system, IEnumerable<Equation> equations)
    {
        SymbolCatalog symbols = system.Symbols;
        Dictionary<Expr, Expr> views = system
            .Equations.Where(equation => equation.DefinesView)
            .ToDictionary(view => view.Left, view => view.Right);
        IEnumerable<Equation> constraints = equations
            .Select(equation => equation.Integral)
            .OfType<Equation>()
            .Where(constraint => constraint is { Integral: null, DefinesView: false });
        List<Symbol> ContinuousIn(params Expr[] expressions) =>
            [
                .. symbols
                    .Finder.Smooth(expressions)
                    .Select(index => symbols[index])
                    .Where(symbol => symbol.Kind == SymbolKind.Continuous),
            ];
        List<Symbol> involved = [];
        HashSet<Domain> crossing = [];
        foreach (Equation constraint in constraints)
        {
            List<Symbol> read = ContinuousIn(constraint.Left, constraint.Right);
            List<Symbol> foreign = read.FindAll(symbol => !Solvability.IsOwn(symbol, constraint));
            if (foreign.Count == 0)
            {
                continue;
            }

            List<Symbol> own = [.. read.Except(foreign)];
            List<Symbol> sources = ContinuousIn([
                .. foreign.Select(symbol => views.GetValueOrDefault(symbol.Node) ?? symbol.Node),
            ]);
            crossing.Add(constraint.Origin.Domain);
            involved.AddRange(foreign);
            if (
                !HasSteadyPivot(system, constraint, own)
                || sources.Exists(symbol => symbol is { IsState: true, StateSelect: < StateSelect.Default })
            )
            {
                system.Obstacles.Entangled(
                    foreign,
                    [constraint.Origin.Domain],
                    "a constraint ties its elements to others"
                );
                return;
            }
        }

        system.Obstacles.Align(involved.Where(symbol => symbol.Domain.HasAxes));
        Symbol? passedOver = symbols.All.FirstOrDefault(symbol =>
            symbol is { Derivative: not null, IsState: false, StateSelect: > StateSelect.Default }
            && crossing.Contains(symbol.Domain)
        );
        if (passedOver is not null)
        {
            system.Obstacles.Entangled(
                involved.Where(symbol => symbol.Domain == passedOver.Domain || passedOver.Domain.IsPoint),
                [passedOver.Domain],
                $"stateSelect asks for {IndexedText.Show(passedOver.Name)}, which a constraint ties to other elements"
            );
        }
    }

    /// <summary>Whether a variable of its own that is no state has a factor that is a parameter expression.</summary>
    public static bool HasSteadyPivot(EquationSystem system, Equation constraint, List<Symbol> own)
    {
        var gradient = new PartialDerivatives(system.Pool, system.Symbols.IsBound, DerivativeKind.Time);
        return gradient
            .Of(constraint.Residual, index => own.Exists(symbol => symbol.Index == index && !symbol.IsState))
            .Any(entry => entry.Value is not null && system.Symbols.IsInvariant(entry.Value));
    }
}

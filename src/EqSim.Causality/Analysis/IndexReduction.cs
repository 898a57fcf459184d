using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Checks that the model is regular, then adds the derivatives of its constraints.</summary>
internal static class IndexReduction
{
    // No physical model comes near this. It ends the search if a derivative loses a variable that its equation had.
    private const int HighestOrder = 12;

    /// <param name="equations">As they hold during the run. The derivatives are appended.</param>
    /// <param name="honoursPrefer">Whether to differentiate what it takes to make preferred variables states.</param>
    public static void Run(EquationSystem system, List<Equation> equations, LateInlining inlining, bool honoursPrefer)
    {
        SymbolCatalog symbols = system.Symbols;
        var solvability = new Solvability(symbols);
        List<int[]> edges = [.. equations.Select(inlining.Inline).Select(solvability.Running)];
        CheckRegular(system, equations, edges);
        if (system.Obstacles.IsStopped)
        {
            return;
        }

        AddWantedDerivatives(symbols, honoursPrefer);
        var matching = new Matching(symbols.Count, edges);
        var derivatives = new TimeDerivatives(symbols, system.Obstacles.NotDifferentiable);
        List<int> differentiated = Unretired();

        // An equation's derivative may read that of a variable in another domain, whose own equation must then follow.
        do
        {
            differentiated.ForEach(matching.Retire);
            Pantelides.Reduce(matching, variable => symbols.DerivativeOf(symbols[variable]).Index, Differentiate);
            differentiated = system.Model.HasSets && !system.Obstacles.IsStopped ? Unretired() : [];
        } while (differentiated.Count > 0);

        List<int> Unretired() =>
            [
                .. symbols
                    .All.Where(symbol => symbol.Derivative is not null && !matching.IsRetired(symbol.Index))
                    .Select(symbol => symbol.Index),
            ];

        // Appends the derivative of an equation and gives its unknowns; null once an obstacle has been noted.
        int[]? Differentiate(int index)
        {
            Equation equation = equations[index];
            if (Order(equation) == HighestOrder)
            {
                new StructureErrors(system).Singular(
                    [equation],
                    1,
                    [],
                    $"or else it must be differentiated more than {HighestOrder} times, which is the limit"
                );
                return null;
            }

            Expr left = derivatives.Of(equation.Left, equation.Origin);
            Expr right = derivatives.Of(equation.Right, equation.Origin);
            equations.Add(new Equation(left, right, equation.Origin) { Integral = equation });
            Separability.CheckConstraint(system, equation);
            if (system.Obstacles.IsStopped)
            {
                return null;
            }

            Equation derivative = inlining.Inline(equations[^1]);
            return
            [
                .. symbols
                    .Finder.Smooth(derivative.Left, derivative.Right)
                    .Where(variable =>
                        symbols[variable].Kind == SymbolKind.Continuous
                        && Solvability.IsOwn(symbols[variable], derivative)
                    ),
            ];
        }
    }

    // A variable can become a state only if it has a derivative.
    private static void AddWantedDerivatives(SymbolCatalog symbols, bool honoursPrefer)
    {
        var candidates = symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Continuous, Alias: null }).ToList();
        foreach (Symbol symbol in candidates)
        {
            if (symbol.StateSelect == StateSelect.Always || (honoursPrefer && symbol.StateSelect == StateSelect.Prefer))
            {
                symbols.DerivativeOf(symbol);
            }
        }
    }

    private static int Order(Equation equation) => equation.Integral is null ? 0 : 1 + Order(equation.Integral);

    private static void CheckRegular(EquationSystem system, List<Equation> equations, List<int[]> edges)
    {
        SymbolCatalog symbols = system.Symbols;
        Predicate<int> isDerivative = index => symbols[index].Integral is not null;
        var matching = new Matching(
            symbols.Count,
            edges.ConvertAll(variables =>
                Array.Exists(variables, isDerivative)
                    ? [.. variables.Select(index => symbols[index].Root.Index).Distinct()]
                    : variables
            )
        );
        static bool IsUnknown(Symbol symbol) => symbol is { IsVariable: true, Integral: null };
        if (!matching.Complete() || symbols.All.Count(IsUnknown) != equations.Count)
        {
            new StructureErrors(system).Unmatched(matching, equations, symbols.All.Where(IsUnknown));
        }
    }
}

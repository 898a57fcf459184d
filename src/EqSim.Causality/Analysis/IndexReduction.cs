using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Checks that the model is regular, then adds the derivatives of its constraints. Those that need an equation of a
/// mode are left to <see cref="BranchReduction"/>.
/// </summary>
internal sealed class IndexReduction
{
    // No physical model comes near this. It ends the search if a derivative loses a variable that its equation had.
    private const int HighestOrder = 12;

    // Ties that are turned the wrong way ask for ever higher derivatives, and are given up early.
    private const int HighestOrderInRows = 4;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly List<Equation> equations;
    private readonly LateInlining inlining;
    private readonly Solvability solvability;
    private readonly TimeDerivatives derivatives;

    // For each equation, the unknowns of its own domain.
    private readonly List<int[]> edges;

    private IndexReduction(EquationSystem system, List<Equation> equations, LateInlining inlining)
    {
        this.system = system;
        this.equations = equations;
        this.inlining = inlining;
        symbols = system.Symbols;
        solvability = new Solvability(symbols);
        derivatives = new TimeDerivatives(symbols, system.Obstacles.NotDifferentiable);
        edges = [.. equations.Select(inlining.Inline).Select(solvability.Running)];
    }

    /// <param name="equations">As they hold during the run. The derivatives are appended.</param>
    /// <param name="honoursPrefer">Whether to differentiate what it takes to make a preferred variable a state.</param>
    public static void Run(
        EquationSystem system,
        List<Equation> equations,
        LateInlining inlining,
        Predicate<Symbol> honoursPrefer
    )
    {
        var reduction = new IndexReduction(system, equations, inlining);
        reduction.CheckRegular();
        if (system.Obstacles.IsStopped)
        {
            return;
        }

        AddWantedDerivatives(system.Symbols, honoursPrefer);
        if (system.Rosters.Count == 0)
        {
            reduction.Reduce(
                system.Modes.Any
                    ? reduction.MatchingOf(_ => true, reduction.OwnEdgesOf)
                    : new Matching(system.Symbols.Count, reduction.edges),
                reduction.OwnEdgesOf
            );
        }
        else
        {
            reduction.ReduceWithRosters();
        }
    }

    // A variable can become a state only if it has a derivative.
    private static void AddWantedDerivatives(SymbolCatalog symbols, Predicate<Symbol> honoursPrefer)
    {
        var candidates = symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Continuous, Alias: null }).ToList();
        foreach (Symbol symbol in candidates)
        {
            if (
                symbol.StateSelect == StateSelect.Always
                || (symbol.StateSelect == StateSelect.Prefer && honoursPrefer(symbol))
            )
            {
                symbols.DerivativeOf(symbol);
            }
        }
    }

    private static int Order(Equation equation) => equation.Integral is null ? 0 : 1 + Order(equation.Integral);

    private int[] OwnEdgesOf(int equation) => edges[equation];

    private int[] CrossingEdgesOf(int equation) =>
        solvability.AcrossRosters(inlining.Inline(equations[equation]), edges[equation]);

    // However many rows there are, each must determine its own columns. The rest may then be solved through them.
    private void ReduceWithRosters()
    {
        int count;
        do
        {
            Reduce(MatchingOf(equation => equation.Origin.Roster > 0, OwnEdgesOf), OwnEdgesOf);
            count = equations.Count;
            Reduce(MatchingOf(_ => true, CrossingEdgesOf), CrossingEdgesOf);
        } while (equations.Count > count && !system.Obstacles.IsStopped);
    }

    private Matching MatchingOf(Predicate<Equation> takesPart, Func<int, int[]> edgesOf)
    {
        var matching = new Matching(symbols.Count, [.. Enumerable.Range(0, equations.Count).Select(edgesOf)]);
        HashSet<Equation?> differentiated = [.. equations.Select(equation => equation.Integral)];
        for (int i = 0; i < equations.Count; i++)
        {
            if (differentiated.Contains(equations[i]) || !takesPart(equations[i]) || system.Modes.Decide(equations[i]))
            {
                matching.RetireEquation(i);
            }
        }

        return matching;
    }

    private void Reduce(Matching matching, Func<int, int[]> edgesOf)
    {
        List<int> differentiated = Unretired();

        // An equation's derivative may read that of a variable in another domain, whose own equation must then follow.
        do
        {
            differentiated.ForEach(matching.Retire);
            Pantelides.Reduce(
                matching,
                variable => symbols.DerivativeOf(symbols[variable]).Index,
                equation => TryDifferentiate(equations[equation]) ? edgesOf(equations.Count - 1) : null
            );
            differentiated = symbols.Domains.Any && !system.Obstacles.IsStopped ? Unretired() : [];
        } while (differentiated.Count > 0);

        List<int> Unretired() =>
            [
                .. symbols
                    .All.Where(symbol => symbol.Derivative is not null && !matching.IsRetired(symbol.Index))
                    .Select(symbol => symbol.Index),
            ];
    }

    // Appends the derivative of an equation, unless an obstacle is noted.
    private bool TryDifferentiate(Equation equation)
    {
        if (equation.Origin.Roster > 0 && Order(equation) == HighestOrderInRows)
        {
            system.Obstacles.Unroll(
                equation.Origin.Roster,
                $"its members cannot each solve {StructureErrors.Text(equation.Origin, () => symbols.Print(equation.Written))}"
            );
        }
        else if (Order(equation) == HighestOrder)
        {
            new StructureErrors(system).Singular(
                [equation],
                1,
                [],
                $"or else it must be differentiated more than {HighestOrder} times, which is the limit"
            );
        }

        if (system.Obstacles.IsStopped)
        {
            return false;
        }

        Expr left = derivatives.Of(equation.Left, equation.Origin);
        Expr right = derivatives.Of(equation.Right, equation.Origin);
        equations.Add(
            new Equation(left, right, equation.Origin) { Integral = equation, ReadsOtherRows = equation.ReadsOtherRows }
        );
        Equation derivative = inlining.Inline(equations[^1]);
        edges.Add([
            .. symbols
                .Finder.Smooth(derivative.Left, derivative.Right)
                .Where(variable =>
                    symbols[variable].Kind == SymbolKind.Continuous && Solvability.IsOwn(symbols[variable], derivative)
                ),
        ]);
        return !system.Obstacles.IsStopped;
    }

    private void CheckRegular()
    {
        static bool IsUnknown(Symbol symbol) => symbol is { IsVariable: true, Integral: null };
        Matching matching = MatchingOfRoots(OwnEdgesOf);
        bool isComplete =
            matching.Complete()
            || (
                system.Rosters.Count > 0
                && matching.UnmatchedEquations().All(equation => equations[equation].Origin.Roster == 0)
                && MatchingOfRoots(CrossingEdgesOf).Complete()
            );
        if (!isComplete || symbols.All.Count(IsUnknown) != equations.Count)
        {
            new StructureErrors(system).Unmatched(matching, equations, symbols.All.Where(IsUnknown));
        }
    }

    // Each variable counts as one with its derivatives.
    private Matching MatchingOfRoots(Func<int, int[]> edgesOf)
    {
        Predicate<int> isDerivative = index => symbols[index].Integral is not null;
        var roots = new List<int[]>(equations.Count);
        for (int i = 0; i < equations.Count; i++)
        {
            int[] variables = edgesOf(i);
            roots.Add(
                Array.Exists(variables, isDerivative)
                    ? [.. variables.Select(index => symbols[index].Root.Index).Distinct()]
                    : variables
            );
        }

        return new Matching(symbols.Count, roots);
    }
}

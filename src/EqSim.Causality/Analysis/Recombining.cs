using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A derivative of a variable or of an equation, by a number that is the same in the next attempt.</summary>
internal readonly record struct Differentiated(int Number, int Order);

/// <summary>An unknown less so much of each of some others.</summary>
internal sealed record Combination(Differentiated Unknown, (Differentiated Other, double Amount)[] Less);

/// <summary>A change of variables after which some unknowns have dropped out of some equations.</summary>
/// <param name="Round">How many attempts had made such changes before it was found.</param>
internal sealed record Recombination(
    int Round,
    Differentiated[] Equations,
    Differentiated[] Dropped,
    Combination[] Combinations
);

/// <summary>
/// Gives each combination a variable of its own, which shows index reduction the constraint that the loop was hiding.
/// This is the expression substitution of Tan, Nedialkov and Pryce, "Conversion methods for improving structural
/// analysis of differential-algebraic equation systems" (2017). The new variables become the states, since they stay
/// continuous where a source jumps, and their parts do not.
/// </summary>
internal sealed class Recombining(EquationSystem system)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly HashSet<Symbol> parts = [];

    // For each v in an equation v = der(s), the s.
    private Dictionary<Symbol, Symbol> Positions =>
        field ??= system
            .Equations.SelectMany(equation =>
                new[]
                {
                    (Rate: equation.Left, Derivative: equation.Right),
                    (Rate: equation.Right, Derivative: equation.Left),
                }
            )
            .Where(sides => sides.Rate.Op == Op.Variable && symbols.AsSymbol(sides.Derivative)?.Integral is not null)
            .GroupBy(sides => symbols[sides.Rate])
            .ToDictionary(same => same.Key, same => symbols[same.First().Derivative].Integral!);

    /// <summary>The system must be as it was when the first of them was found.</summary>
    public static void Apply(EquationSystem system, List<Recombination> recombinations)
    {
        foreach (IGrouping<int, Recombination> round in recombinations.GroupBy(recombination => recombination.Round))
        {
            var recombining = new Recombining(system);
            round.ToList().ForEach(recombining.Apply);
            recombining.DropUnusedDerivatives();
        }
    }

    private Symbol Derived(Symbol symbol, int order) =>
        order <= 0 ? symbol : Derived(symbols.DerivativeOf(symbol), order - 1);

    private void Apply(Recombination recombination)
    {
        Symbol[] combined = Array.ConvertAll(recombination.Combinations, Introduce);
        foreach (var (number, order) in recombination.Equations)
        {
            var replacements = new Dictionary<Expr, Expr>();
            foreach (Differentiated dropped in recombination.Dropped.Where(dropped => dropped.Order >= order))
            {
                replacements[Derived(symbols[dropped.Number], dropped.Order - order).Node] = system.Pool.Zero;
            }

            for (int i = 0; i < combined.Length; i++)
            {
                Differentiated unknown = recombination.Combinations[i].Unknown;
                if (unknown.Order >= order)
                {
                    replacements[Derived(symbols[unknown.Number], unknown.Order - order).Node] = Derived(
                        combined[i],
                        unknown.Order - order
                    ).Node;
                }
            }

            var rewriter = new Rewriter(Contents.Variable, (node, _) => replacements.GetValueOrDefault(node));
            system.Equations[number] = system.Equations[number].Map(rewriter);
        }
    }

    private Symbol Introduce(Combination combination)
    {
        var (number, order) = combination.Unknown;
        List<(Symbol Part, double Factor)> terms =
        [
            (symbols[number], 1),
            .. combination.Less.Select(less =>
                (Derived(symbols[less.Other.Number], less.Other.Order - order), -less.Amount)
            ),
        ];

        // Where velocities can be infinite for an instant, the positions jump in the same proportion.
        if (order > 0 && terms.TrueForAll(term => Positions.ContainsKey(term.Part)))
        {
            Define(terms.ConvertAll(term => (Positions[term.Part], term.Factor)), isStored: true);
        }

        return Define(terms, isStored: order > 0);
    }

    private Symbol Define(List<(Symbol Part, double Factor)> terms, bool isStored)
    {
        Expr Sum(Func<Symbol, Expr> of) => system.Pool.Sum(terms.ConvertAll(term => term.Factor * of(term.Part)));
        Symbol first = terms[0].Part;
        Symbol combined = symbols.Add(
            SymbolKind.Continuous,
            name: $"({symbols.Print(Sum(part => part.Node))})",
            domain: first.Domain
        );
        combined.Nominal = first.Nominal;
        combined.Start = Sum(part => part.Start ?? system.Pool.Zero);
        system.Equations.Add(new Equation(combined.Node, Sum(part => part.Node), SystemLoader.OriginOf(first)));
        if (!isStored)
        {
            return combined;
        }

        combined.IsDifferentiated = true;
        combined.StateSelect = StateSelect.Prefer;
        combined.StartRank = terms.Select(term => term.Part.StartRank).OrderBy(rank => rank.Order).Last();
        if (terms.TrueForAll(term => system.Arrival.IsCarried(term.Part)))
        {
            system.Arrival.Carry(combined, Sum(system.Arrival.Before));
        }

        foreach (var (part, _) in terms)
        {
            part.StateSelect = part.StateSelect == StateSelect.Prefer ? StateSelect.Default : part.StateSelect;
            parts.Add(part.Root);
        }

        return combined;
    }

    // To compute them, the constraint and every source in it would have to be differentiated.
    private void DropUnusedDerivatives()
    {
        List<Expr> all = [.. system.Delays.SelectMany(delay => new[] { delay.Input, delay.DelayTime })];
        system.Rewrite(expr =>
        {
            all.Add(expr);
            return expr;
        });
        HashSet<int> used = [.. symbols.Finder.All([.. all])];
        foreach (
            Symbol part in parts.Where(part =>
                part.Derivative is { Derivative: null, Pre: null } rate && !used.Contains(rate.Index)
            )
        )
        {
            part.DropDerivative();
        }
    }
}

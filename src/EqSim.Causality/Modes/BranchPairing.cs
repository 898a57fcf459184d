using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Merges the branches of each mode again, so that the two equations of a pair determine the same unknown where they
/// can. The blocks are then no larger than the modes make them.
/// </summary>
internal sealed class BranchPairing(EquationSystem system, ModeSection root)
{
    private readonly ExprPool pool = system.Pool;
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly LocalSolutions solutions = new(system, root);

    public List<Equation> Merge()
    {
        List<Equation> merged = [.. root.Choices.SelectMany(Merge).Select(equation => equation.Written)];
        system.Modes.Constraints.UnionWith(merged.Select(equation => equation.Integral).OfType<Equation>());
        return merged;
    }

    private List<SectionEquation> All(ModeSection section) =>
        [.. section.Equations, .. section.Choices.SelectMany(Merge)];

    private IEnumerable<SectionEquation> Merge(ModeChoice choice)
    {
        List<SectionEquation> then = All(choice.Then);
        List<SectionEquation> otherwise = All(choice.Else);
        Dictionary<SectionEquation, SectionEquation> partners = [];
        HashSet<SectionEquation> taken = [];
        void PairBy(Func<SectionEquation, IEnumerable<int>> keysOf)
        {
            var waiting = otherwise
                .Where(second => !taken.Contains(second))
                .SelectMany(keysOf, (second, key) => (Second: second, Key: (second.Written.Origin.Domain, key)))
                .GroupBy(one => one.Key, one => one.Second)
                .ToDictionary(same => same.Key, same => new Queue<SectionEquation>(same));
            foreach (SectionEquation first in then)
            {
                foreach (int key in keysOf(first))
                {
                    Queue<SectionEquation>? same = waiting.GetValueOrDefault((first.Written.Origin.Domain, key));
                    while (!partners.ContainsKey(first) && same?.TryDequeue(out SectionEquation? second) == true)
                    {
                        if (taken.Add(second))
                        {
                            partners[first] = second;
                        }
                    }
                }
            }
        }

        // Constraints keep to themselves, or the states would be in one loop with their derivatives.
        PairBy(equation => equation.Determined is { } unknown ? [unknown.Index] : []);
        PairBy(equation => equation.IsConstraint ? [] : equation.Edges);
        PairBy(equation => [equation.IsConstraint ? 1 : 0]);
        PairBy(_ => [0]);
        if (partners.Count < Math.Max(then.Count, otherwise.Count))
        {
            system.Obstacles.KeepSwitches(
                [system.Modes.PlaceOf(choice.Mode)],
                "its branches need derivatives that do not fit together"
            );
            return [];
        }

        return then.Select(first => Merge(first, partners[first], choice));
    }

    private SectionEquation Merge(SectionEquation first, SectionEquation second, ModeChoice choice)
    {
        Expr Either(Expr then, Expr otherwise) => pool.If(choice.Mode, then, otherwise);
        IEnumerable<Symbol> common = new[] { first.Determined, second.Determined }
            .OfType<Symbol>()
            .Concat(first.Edges.Concat(second.Edges).Select(index => symbols[index]))
            .Distinct();
        var (unknown, then, otherwise) = solutions.ForBoth(first, second, common)
            ?? (null, Unsolved(first), Unsolved(second));
        Equation source =
            second.Written.MergedFrom is null && first.Written.Origin.Component is not ""
                ? first.Written
                : second.Written;
        Equation? integral =
            then.Violation.IsZero && otherwise.Violation.IsZero
                ? null
                : new Equation(Either(then.Violation, otherwise.Violation), pool.Zero, source.Origin);
        Expr value = Either(then.Value, otherwise.Value);
        Equation merged = source.Merged(unknown?.Node ?? value, unknown is null ? pool.Zero : value, integral);
        return new SectionEquation(merged, merged, choice.Parent)
        {
            Edges = [.. first.Edges.Union(second.Edges)],
            Determined = unknown ?? first.Determined,
            IsConstraint = first.IsConstraint && second.IsConstraint,
        };
    }

    private static LocalSolution Unsolved(SectionEquation equation) =>
        new(equation.Written.Residual, equation.Violation);
}

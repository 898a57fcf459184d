using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>The sorted equations of the run.</summary>
/// <param name="AtEvents">All of them.</param>
/// <param name="Continuous">Those that follow while the discrete values are held.</param>
/// <param name="BetweenEvents">Those whose results can change while the integrator runs.</param>
/// <param name="IsContinuous">By symbol: whether it is a state or one of those results.</param>
internal sealed record RunningSystem(
    List<Match> Matches,
    List<Block> AtEvents,
    List<Block> Continuous,
    List<Block> BetweenEvents,
    bool[] IsContinuous
)
{
    /// <summary>Null if the equations cannot be matched.</summary>
    public static RunningSystem? Sort(EquationSystem system, List<Equation> equations, BlockSorter sorter)
    {
        SymbolCatalog symbols = system.Symbols;
        var solvability = new Solvability(symbols);
        var matching = new Matching(symbols.Count, equations.ConvertAll(solvability.ApartFromStates));
        if (!matching.Complete() && !MatchingThroughRows.Complete(system, equations, ref matching))
        {
            new StructureErrors(system).Unmatched(
                matching,
                equations,
                symbols.All.Where(symbol => symbol is { IsVariable: true, IsState: false })
            );
            return null;
        }

        List<Match> matches =
        [
            .. equations.Select((equation, index) => new Match(equation, symbols[matching.VariableOf(index)])),
        ];
        List<Block> atEvents = sorter.Sort(matches);
        bool MayChange(Match match) => match.Unknown.Kind == SymbolKind.Continuous || FollowsContinuous(match, symbols);
        List<Block> mayChange = matches.TrueForAll(MayChange) ? atEvents : sorter.Sort(matches.FindAll(MayChange));
        bool[] isContinuous = [.. symbols.All.Select(symbol => symbol.IsState)];
        var varies = new ExprProperty(Contents.Variable, node => node.Op == Op.Variable && isContinuous[node.Index]);
        bool Changes(Expr expr) => expr.Has(Contents.Time | Contents.ImpureCall) || varies.HoldsIn(expr);
        var betweenEvents = new List<Block>(atEvents.Count);
        foreach (Block block in mayChange)
        {
            // A loop's own unknowns are not marked yet, and the answers for its parts must not outlive that.
            bool changes = block is Assignment assignment ? Changes(assignment.Value) : block.Expressions.Any(Changes);
            if (!changes)
            {
                continue;
            }

            betweenEvents.Add(block);
            if (block is Assignment { Target: var target })
            {
                isContinuous[target.Index] = true;
            }
            else
            {
                block.Outputs.ToList().ForEach(output => isContinuous[output.Index] = true);
                varies.Forget();
            }
        }

        RequireStepwise(system, matches, isContinuous);
        RefuseUnwatchedConditions(system, matches, varies);
        return new RunningSystem(matches, atEvents, mayChange, betweenEvents, isContinuous);
    }

    // As in b = noEvent(x > 0). Holding such a variable until the next event would be silently wrong.
    private static bool FollowsContinuous(Match match, SymbolCatalog symbols) =>
        match.Unknown.StepsWithoutEvents
        || match.Unknown.IsView
        || (
            match is { Unknown.Kind: SymbolKind.Discrete, Equation.Target: null }
            && symbols.IsContinuous(match.Equation.Residual)
        );

    // Section 4.4.4. Only the sorting shows which equation gives a discrete input its value.
    private static void RequireStepwise(EquationSystem system, List<Match> matches, bool[] isContinuous)
    {
        if (
            matches.FindIndex(match =>
                match.Unknown is { Kind: SymbolKind.Discrete, IsReal: true, Declaration.IsGenerated: false }
                && isContinuous[match.Unknown.Index]
            )
            is >= 0
                and var index
        )
        {
            new StructureErrors(system).NotStepwise(matches[index].Unknown, matches[index].Equation);
        }
    }

    private static void RefuseUnwatchedConditions(EquationSystem system, List<Match> matches, ExprProperty varies)
    {
        foreach (var (equation, unknown) in matches)
        {
            if (
                unknown
                    is {
                        Kind: SymbolKind.Discrete,
                        Type: ScalarType.Boolean,
                        Declaration.IsGenerated: true,
                        IsView: false
                    }
                && !IsWhenEquation(equation, unknown)
                && (equation.Right.Has(Contents.Time) || varies.HoldsIn(equation.Right))
            )
            {
                var unwatched = Flaw.At(
                    equation,
                    system.Symbols,
                    CausalityCodes.ChangesWithoutEvent,
                    "this condition causes no event, so it is only looked at when something else does",
                    "compare with < or >, outside noEvent and outside functions"
                );
                if (TestsEquality(equation.Right))
                {
                    system.Obstacles.Reject(unwatched);
                    return;
                }

                // Of the other kinds, the front end lets through those of state machines, which count only at ticks.
                system.Obstacles.Diagnostics.Add(unwatched.Error with { Severity = Severity.Warning });
            }
        }

        bool TestsEquality(Expr condition) =>
            condition.Op is Op.Equal or Op.NotEqual
                ? condition.Has(Contents.Time) || varies.HoldsIn(condition)
                : condition.Op is Op.And or Op.Or or Op.Not && Array.Exists(condition.Arguments, TestsEquality);

        bool IsWhenEquation(Equation equation, Symbol unknown) =>
            unknown.Pre is { } pre && system.Symbols.Finder.All(equation.Right).Contains(pre.Index);
    }
}

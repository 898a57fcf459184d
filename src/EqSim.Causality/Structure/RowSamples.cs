using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Turns each sample() in the members of a roster into a timer, so that every row counts its own ticks.
/// </summary>
internal static class RowSamples
{
    // As in the run, times this close are one instant.
    private const double Slack = 1e-15;

    public static void Lower(EquationSystem system)
    {
        if (system.Rosters.Count == 0)
        {
            return;
        }

        List<Equation> added = [];
        List<FlatAction> checks = [];
        var rewriters = new Dictionary<Origin, Rewriter>();
        Expr Lowered(Expr expr, Origin origin)
        {
            if (!Arrival.IsInMember(origin) || !expr.Has(Contents.HybridOperator))
            {
                return expr;
            }

            if (!rewriters.TryGetValue(origin, out Rewriter? rewriter))
            {
                rewriter = NewRewriter(origin);
                rewriters[origin] = rewriter;
            }

            return rewriter.Rewrite(expr);
        }

        Rewriter NewRewriter(Origin origin)
        {
            int count = 0;
            return new Rewriter(Contents.HybridOperator, (node, _) =>
                node.Op == Op.Sample ? Timer(system, node, origin, ++count, added, checks) : null
            );
        }

        EquationSystem.MapAll(system.Equations, equation => equation.Map(side => Lowered(side, equation.Origin)));
        EquationSystem.MapAll(system.Actions, action => action.Map(part => Lowered(part, action.Origin)));
        system.Equations.AddRange(added);
        system.Actions.AddRange(checks);
    }

    private static Expr Timer(
        EquationSystem system,
        Expr sample,
        Origin origin,
        int number,
        List<Equation> equations,
        List<FlatAction> checks
    )
    {
        ExprPool pool = system.Pool;
        Expr start = sample[0];
        Expr interval = sample[1];
        Expr slack = Slack * pool.Apply(Op.Abs, pool.Time);
        string name = FormattableString.Invariant(
            $"{origin.Component}{FlatRoster.TicksMark}{origin.Span.Start}|{number}"
        );
        Symbol ticks = system.Symbols.Add(SymbolKind.Discrete, ScalarType.Integer, name, domain: origin.Domain);
        Symbol active = system.Symbols.Add(
            SymbolKind.Condition,
            ScalarType.Boolean,
            system.Symbols.Print(sample),
            domain: origin.Domain
        );
        Expr taken = system.Symbols.PreOf(ticks).Node;
        Expr deadline = start + (taken * interval);
        Expr isDue = pool.If(pool.Initial, pool.Zero, pool.Apply(Op.LessOrEqual, deadline, pool.Time + slack));
        system.Conditions.Add(new Condition(active, isDue, deadline, origin));
        equations.Add(new Equation(active.Node, isDue, origin, active));
        equations.Add(new Equation(ticks.Node, taken + active.Node, origin, ticks));
        system.InitialEquations.Add(
            new Equation(
                taken,
                pool.Apply(Op.Max, pool.Zero, pool.Apply(Op.Ceiling, (pool.Time - slack - start) / interval)),
                origin
            )
        );
        if (system.Arrival is { IsChange: true, Situation: { } situation } && situation.ValueOf(name) is null)
        {
            // The members come from a form that has no timers, which has taken the ticks of this instant.
            Expr passed = pool.Apply(Op.Floor, (pool.Time + slack - start) / interval) + pool.One;
            system.Arrival.Supply(ticks, pool.Apply(Op.Max, pool.Zero, passed), origin);
        }

        checks.Add(
            new AssertAction(
                pool.One,
                pool.Apply(Op.Less, pool.Zero, interval),
                pool.Text("the sample interval must be positive"),
                pool.Zero,
                origin
            )
        );
        return active.Node;
    }
}

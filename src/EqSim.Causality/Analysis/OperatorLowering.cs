using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Replaces der, pre, events, sample, delay and terminal by symbols. Only initial() and homotopy are left.
/// </summary>
internal sealed class OperatorLowering
{
    private const Contents Operators = Contents.Der | Contents.HybridOperator;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly ExprPool pool;
    private readonly Rewriter withEvents;
    private readonly Rewriter withoutNewEvents;

    // A component that is new takes the sample of its first instant, which the others have taken already.
    private readonly Rewriter inNewComponents;
    private readonly Dictionary<Expr, Expr> newSamples = [];
    private readonly DelayLowering delays;
    private readonly LinearTerms inTime;
    private readonly TimeDerivatives derivatives;
    private readonly Dictionary<Expr, Expr> lowered = [];
    private readonly List<Equation> conditionEquations = [];
    private Origin origin;

    private OperatorLowering(EquationSystem system)
    {
        this.system = system;
        symbols = system.Symbols;
        pool = system.Pool;
        withEvents = new Rewriter(Operators, Lower);
        withoutNewEvents = new Rewriter(Operators, Lower);
        inNewComponents = new Rewriter(Operators, Lower);
        delays = new DelayLowering(system, Hold);
        inTime = new LinearTerms(pool, expr => !symbols.IsContinuous(expr));
        derivatives = new TimeDerivatives(symbols, system.Obstacles.Reject);
    }

    private EventGuards Guards => field ??= new EventGuards(symbols);

    public static void Run(EquationSystem system) => new OperatorLowering(system).Run();

    private void Run()
    {
        LowerDelaysOfDynamicParts();
        EquationSystem.MapAll(system.Equations, equation => equation.Map(At(equation.Origin, withEvents)));
        EquationSystem.MapAll(system.Actions, action =>
            WithLiteralCondition(action).Map(At(action.Origin, withEvents).Rewrite)
        );
        EquationSystem.MapAll(system.Switches, condition =>
            condition with
            {
                Condition = At(condition.Origin, withEvents).Rewrite(condition.Condition),
            }
        );
        EquationSystem.MapAll(system.InitialEquations, equation => equation.Map(At(equation.Origin, withoutNewEvents)));
        EquationSystem.MapAll(system.InitialActions, action => action.Map(At(action.Origin, withoutNewEvents).Rewrite));
        system.Equations.AddRange(conditionEquations);
    }

    // The past of a member or a dynamic component begins and ends with it, so it shares no line with any other.
    private void LowerDelaysOfDynamicParts()
    {
        if (system.Model.Structure is not { } structure || structure.Units.Count + structure.Rosters.Count == 0)
        {
            return;
        }

        var hasDelay = new ExprProperty(Contents.HybridOperator, node => node.Op == Op.Delay);
        Dictionary<string, Rewriter> ofComponents = [];
        Expr Lowered(Expr expr, Origin place)
        {
            if (!hasDelay.HoldsIn(expr) || !system.Arrival.IsInDynamicPart(place))
            {
                return expr;
            }

            origin = place;
            ofComponents.TryAdd(place.Component, new Rewriter(Contents.HybridOperator, LowerOwnDelay));
            return ofComponents[place.Component].Rewrite(expr);
        }

        EquationSystem.MapAll(system.Equations, equation => equation.Map(side => Lowered(side, equation.Origin)));
        EquationSystem.MapAll(system.Actions, action => action.Map(part => Lowered(part, action.Origin)));
        EquationSystem.MapAll(system.InitialEquations, equation =>
            equation.Map(side => Lowered(side, equation.Origin))
        );
    }

    private Expr? LowerOwnDelay(Expr node, Rewriter own)
    {
        if (node.Op != Op.Delay)
        {
            return null;
        }

        Expr delay = own.RewriteArguments(node);
        delay = delay.Op == Op.Delay ? At(origin, withEvents).RewriteArguments(delay) : delay;
        return delay.Op == Op.Delay ? delays.Lower(delay, origin) : delay;
    }

    // An assertion is watched all the time, and is no reason to stop the integrator.
    private FlatAction WithLiteralCondition(FlatAction action) =>
        action is AssertAction assert
            ? assert with
            {
                Condition = At(action.Origin, withoutNewEvents).Rewrite(assert.Condition),
            }
            : action;

    private Rewriter At(Origin place, Rewriter rewriter)
    {
        origin = place;
        return rewriter == withEvents && system.Arrival.IsChange && system.Arrival.IsNew(place)
            ? inNewComponents
            : rewriter;
    }

    private Expr? Lower(Expr node, Rewriter rewriter)
    {
        switch (node.Op)
        {
            case Op.Terminal:
                return system.Terminal.Node;
            case Op.If
                when node.Has(Contents.Call)
                    && (node[1].Has(Contents.HybridOperator) || node[2].Has(Contents.HybridOperator)):
                return rewriter.RewriteArguments(Guards.Apply(node));
            case Op.And or Op.Or when node[1].Has(Contents.Call) && node[1].Has(Contents.HybridOperator):
                return rewriter.Rewrite(
                    node.Op == Op.And ? pool.If(node[0], node[1], pool.Zero) : pool.If(node[0], pool.One, node[1])
                );
            case Op.Der:
                return derivatives.Of(rewriter.Rewrite(node[0]), origin);
            case Op.Pre:
                return Pre(rewriter.Rewrite(node[0]));
            case Op.Event:
                Expr literal = rewriter.Rewrite(node[0]);
                bool isNew =
                    rewriter != withoutNewEvents
                    && symbols.IsContinuous(literal)
                    && (literal.Op.IsRelation() || literal.Op.IsRounding());
                return isNew ? Once(literal, Hold) : lowered.GetValueOrDefault(literal, literal);
            case Op.Sample when rewriter == inNewComponents:
                if (newSamples.GetValueOrDefault(node) is not { } sample)
                {
                    sample = Sample(rewriter.RewriteArguments(node));
                    newSamples[node] = sample;
                }

                return sample;
            case Op.Sample:
                return Once(rewriter.RewriteArguments(node), Sample);
            case Op.Delay:
                Expr delay = rewriter.RewriteArguments(node);
                return delay.Op == Op.Delay ? Once(delay, node => delays.Lower(node, origin)) : delay;
            default:
                return null;
        }
    }

    private Expr Once(Expr node, Func<Expr, Expr> lower)
    {
        if (!lowered.TryGetValue(node, out Expr? result))
        {
            result = lower(node);
            lowered[node] = result;
        }

        return result;
    }

    private Expr Pre(Expr expr) =>
        symbols.AsSymbol(expr) is { Kind: not (SymbolKind.Parameter or SymbolKind.Pre) } symbol
            ? symbols.PreOf(symbol).Node
            : pool.Rebuild(
                expr,
                Array.ConvertAll(expr.Arguments, argument => argument.Has(Contents.Variable) ? Pre(argument) : argument)
            );

    private Expr Hold(Expr literal)
    {
        Origin place = origin.MovedTo(symbols.Domains.Of(literal));
        Symbol held = symbols.Add(
            SymbolKind.Condition,
            literal.Op.IsRelation() ? ScalarType.Boolean : ScalarType.Real,
            $"({symbols.Print(literal)})",
            domain: place.Domain
        );
        var (deadline, value) = OnTime(literal) ?? (null, literal);
        system.Conditions.Add(new Condition(held, value, deadline, place));
        conditionEquations.Add(new Equation(held.Node, value, place, held));
        return held.Node;
    }

    // Section 8.5: a relation between time and a discrete-time expression is a time event.
    private (Expr? Deadline, Expr Value)? OnTime(Expr relation)
    {
        if (relation.Op is not (Op.Less or Op.LessOrEqual) || !relation.Has(Contents.Time))
        {
            return null;
        }

        inTime.Split(relation[1] - relation[0]);
        if (inTime.Terms is not [{ Atom.Op: Op.Time, Factor: { IsConstant: true } factor }])
        {
            return null;
        }

        Expr deadline = -inTime.Offset / factor;
        bool becomesTrue = factor.Value > 0;
        Expr reached = pool.Apply(Op.LessOrEqual, deadline, pool.Time);
        Expr passed =
            becomesTrue == (relation.Op == Op.LessOrEqual)
                ? reached
                : pool.If(system.LooksAhead.Node, reached, pool.Apply(Op.Less, deadline, pool.Time));
        return (deadline, becomesTrue ? passed : !passed);
    }

    private Expr Sample(Expr sample)
    {
        Domain domain = symbols.Domains.Of(sample);
        Origin place = origin.MovedTo(domain.Roster > 0 ? Domain.Point : domain);
        Symbol active = symbols.Add(SymbolKind.Input, ScalarType.Boolean, symbols.Print(sample), domain: place.Domain);
        system.Samples.Add(new SampleOperator(active, sample[0], sample[1], place));
        return active.Node;
    }
}

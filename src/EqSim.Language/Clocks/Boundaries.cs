using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>
/// A use of an operator, by the variable that stands for its result. Arguments that vary have become variables.
/// </summary>
internal sealed record Boundary(ClockOperator Operator, int Result, Expr[] Arguments)
{
    public ClockOperation Operation => Operator.Operation;

    public Origin Origin => Operator.Origin;
}

/// <summary>
/// Replaces each operator but previous by a variable of its own (section 16.7.1), so that the partitions are the
/// connected components of what is left.
/// </summary>
internal sealed class Boundaries
{
    private readonly ClockedModel model;
    private readonly ParameterEvaluator parameters;
    private readonly Rewriter rewriter;
    private readonly ExprProperty choosesClock;

    public Boundaries(ClockedModel model, ParameterEvaluator parameters)
    {
        this.model = model;
        this.parameters = parameters;
        rewriter = new Rewriter(Contents.Variable | Contents.Call, (node, _) => Replace(node));
        choosesClock = new ExprProperty(Contents.Variable | Contents.Call, node =>
            IsClock(node) || ClockOperator.Of(node) is not null
        );
        foreach (Clause clause in model.Clauses.ToList())
        {
            if (
                clause.Equation is { } equation
                && ClockOperator.Of(equation.Right) is { Operation: ClockOperation.On } tie
            )
            {
                clause.Equation = equation with { Right = equation.Right[0][0] };
                Tie(clause, ClockOf(equation.Right[0][1], tie), tie);
            }

            clause.Map(rewriter.Rewrite);
        }

        foreach (int clock in Enumerable.Range(0, model.Variables.Count).Where(model.IsClock))
        {
            FlatVariable declared = model.Variables[clock];
            Clocked.Add(
                (
                    clock,
                    new ClockOperator(
                        ClockOperation.InferredClock,
                        ScalarType.Clock,
                        declared.Name,
                        model.OriginOf(clock)
                    )
                )
            );
        }
    }

    public List<Boundary> All { get; } = [];

    /// <summary>Variables that must be clocked, and why.</summary>
    public List<(int Variable, ClockOperator Reason)> Clocked { get; } = [];

    public List<(int Variable, ClockOperator Reason)> Continuous { get; } = [];

    private bool IsClock(Expr node) =>
        node.Op == Op.Variable ? model.IsClock(node.Index) : ClockOperator.Of(node)?.Type == ScalarType.Clock;

    private Expr? Replace(Expr node)
    {
        if (
            node.Op == Op.If
            && (choosesClock.HoldsIn(node[1]) || choosesClock.HoldsIn(node[2]))
            && parameters.TryEvaluate(node[0]) is { } known
        )
        {
            return rewriter.Rewrite(node[known.IsZero ? 2 : 1]);
        }

        if (ClockOperator.Of(node) is not { } use)
        {
            return null;
        }

        Expr[] arguments = Array.ConvertAll(node[0].Arguments, rewriter.Rewrite);
        if (use.Operation is ClockOperation.Previous or ClockOperation.Hold)
        {
            // A record may have parameters among its fields.
            if (!model.IsUnknown(arguments[0]))
            {
                return arguments[0];
            }

            Clocked.Add((arguments[0].Index, use));
            if (use.Operation == ClockOperation.Previous)
            {
                return node;
            }
        }

        Expr result = model.AddVariable(use.Site, use.Type, use.Origin);
        Define(use, result, arguments);
        All.Add(new Boundary(use, result.Index, arguments));
        return result;
    }

    private void Define(ClockOperator use, Expr result, Expr[] arguments)
    {
        switch (use.Operation)
        {
            case ClockOperation.Hold:
                model.MakeDiscrete(result.Index);
                Continuous.Add((result.Index, use));
                Cross(use, result, arguments[0], EquationKind.Assignment);
                return;
            case ClockOperation.Interval or ClockOperation.FirstTick:
                // Its value follows once the clock is known.
                Join(result, model.Unknowns(arguments));
                return;
            case ClockOperation.On:
                Tie(Cross(use, result, arguments[0]), ClockOf(arguments[1], use), use);
                break;
            case ClockOperation.Sample:
                Expr input = arguments[0];
                Expr? sampled =
                    input == model.Pool.Time
                    || (!input.Has(Contents.Time | Contents.HybridOperator) && model.Unknowns([input]).Count == 0)
                        ? null
                        : InContinuousTime(input, use.Type, use);
                Cross(use, result, sampled is null ? input : model.Pre(sampled))
                    .Ties.AddRange(arguments.Skip(1).Select(clock => ClockOf(clock, use)));
                break;
            case ClockOperation.EventClock:
                arguments[0] = InContinuousTime(arguments[0], ScalarType.Boolean, use);
                break;
            case ClockOperation.RationalClock or ClockOperation.RealClock:
                Join(result, model.Unknowns(arguments));
                break;
            case ClockOperation.SolverClock:
                Join(result, [ClockOf(arguments[0], use)]);
                break;
            case >= ClockOperation.SubSample and <= ClockOperation.NoClock:
                arguments[0] =
                    use.Type == ScalarType.Clock
                        ? model.Pool.Variable(ClockOf(arguments[0], use))
                        : AsVariable(arguments[0], use.Type, use);
                Clocked.Add((arguments[0].Index, use));
                if (use.Type != ScalarType.Clock)
                {
                    Cross(use, result, arguments[0]);
                }

                break;
            case >= ClockOperation.ActiveState:
                throw new EqSimException(
                    ClockCodes.InvalidStateMachine,
                    $"'{use.Name}' can be used only in a state machine.",
                    use.Origin,
                    "Use it in a state, or in the condition of a transition."
                );
        }

        Clocked.Add((result.Index, use));
    }

    private int ClockOf(Expr clock, ClockOperator user) =>
        rewriter.Rewrite(clock) is { Op: Op.Variable } variable
            ? variable.Index
            : throw new EqSimException(
                ClockCodes.InvalidClockUse,
                "The choice between clocks must not change during the run.",
                user.Origin,
                "Choose by parameters only."
            );

    private void Tie(Clause clause, int clock, ClockOperator reason)
    {
        clause.Ties.Add(clock);
        Clocked.Add((clock, reason));
    }

    private void Join(Expr result, List<int> others) =>
        model.Joined.AddRange(others.Select(other => (result.Index, other)));

    private Clause Cross(ClockOperator use, Expr result, Expr value, EquationKind kind = EquationKind.Acausal)
    {
        var clause = new Clause(new FlatEquation(result, value, use.Origin, kind))
        {
            IsCrossing = true,
            Ties = { result.Index },
        };
        model.Clauses.Add(clause);
        return clause;
    }

    private Expr InContinuousTime(Expr value, ScalarType type, ClockOperator use)
    {
        Expr variable = AsVariable(value, type, use);
        Continuous.Add((variable.Index, use));
        return variable;
    }

    private Expr AsVariable(Expr value, ScalarType type, ClockOperator use)
    {
        if (model.IsUnknown(value))
        {
            return value;
        }

        Expr variable = model.AddVariable(use.Site + "|input", type, use.Origin);
        model.Clauses.Add(new Clause(new FlatEquation(variable, value, use.Origin)));
        return variable;
    }
}

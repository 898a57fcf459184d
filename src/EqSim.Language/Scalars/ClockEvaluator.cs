using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Clocks;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Puts the operators of clocks and state machines into scalar expressions, and notes the transitions.
/// </summary>
internal sealed class ClockEvaluator(
    ExprPool pool,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    Rosters rosters,
    OtherMembers others,
    StableNames stableNames,
    ClockUses clockUses,
    EventNotes eventNotes
)
{
    public SymbolicValue Evaluate(ClockExpression node, Activation frame)
    {
        IReadOnlyList<TypedExpression> written = node.Arguments;
        switch (node.Operation)
        {
            case ClockOperation.RationalClock:
                return Make(
                    Varies(written[0]) ? Variables().Scalar : Count(0, 0, "The interval counter"),
                    Count(1, 1, "The resolution")
                );
            case ClockOperation.RealClock:
                return Make(Varies(written[0]) ? Variables().Scalar : Argument(0).Scalar);
            case ClockOperation.EventClock:
                Expr condition = evaluator.Evaluate(written[0], frame, hasEvents: true).Scalar;
                eventNotes.MustBeDiscrete.Add((condition, frame.OriginOf(written[0].Span)));
                return Make(condition, Argument(1).Scalar);
            case ClockOperation.SolverClock:
                return Make(
                    Argument(0).Scalar,
                    parameters.Require(Argument(1).Scalar, written[1].Span, "The solver method")
                );
            case ClockOperation.Hold or ClockOperation.Previous:
                return others.Apply(variables => Each(variables, node.Type.Element, []), Variables, frame, node.Span);
            case ClockOperation.Sample or ClockOperation.NoClock:
                return Each(Argument(0), node.Type.Element, written.Count > 1 ? [Argument(1).Scalar] : []);
            case ClockOperation.SubSample or ClockOperation.SuperSample:
                return Each(Argument(0), node.Type.Element, [Count(1, 0, "The factor")]);
            case ClockOperation.ShiftSample or ClockOperation.BackSample:
                return Each(
                    Argument(0),
                    node.Type.Element,
                    [Count(1, 0, "The counter"), Count(2, 1, "The resolution")]
                );
            case ClockOperation.ActiveState:
                return Operator(
                        node.Operation,
                        ScalarType.Boolean,
                        node,
                        frame,
                        StateOf((ComponentReference)written[0], frame)
                    )
                    .Apply(pool);
            default:
                return Make([.. SymbolicValue.Record(evaluator.All(written, frame)).Scalars()]);
        }

        SymbolicValue Argument(int position) => evaluator.Evaluate(written[position], frame);

        SymbolicValue Variables() => references.Read((ComponentReference)written[0], frame, ReadMode.Variable);

        Expr Count(int position, int least, string what) =>
            pool.Constant(AtLeast(least, written[position], frame, what));

        Expr Make(params Expr[] arguments) =>
            Operator(node.Operation, node.Type.Element.Scalar!.Value, node, frame).Apply(pool, arguments);

        SymbolicValue Each(SymbolicValue value, ElementType type, Expr[] settings) =>
            value.IsNone ? value
            : value.Array is { } array
                ? SymbolicValue.Of(
                    array.Sizes,
                    Array.ConvertAll(array.Elements, element => Each(element, type, settings))
                )
            : type is RecordType record
                ? SymbolicValue.Record([
                    .. value.Fields!.Select((field, i) => Each(field, record.Fields[i].Type.Element, settings)),
                ])
            : OfScalar(value.Scalar, type.Scalar!.Value, settings);

        // What is held or remembered of a column is a column too, whoever reads it.
        Expr OfScalar(Expr value, ScalarType type, Expr[] settings) =>
            node.Operation is ClockOperation.Hold or ClockOperation.Previous && rosters.Mentioned(value) is not null
                ? SubscriptEvaluator.MapVariables(value, variable =>
                    Operator(node.Operation, type, node, frame, owner: rosters.Of(variable)).Apply(pool, variable)
                )
                : Operator(node.Operation, type, node, frame).Apply(pool, [value, .. settings]);
    }

    /// <summary>Gives what ties an expression to the clock of a when-clause.</summary>
    public Func<Expr, Expr> On(TypedExpression clock, Activation frame)
    {
        Expr value = evaluator.Evaluate(clock, frame).Scalar;
        ClockOperator tie = Operator(ClockOperation.On, ScalarType.Boolean, clock, frame);
        return tied => tie.Apply(pool, tied, value);
    }

    public void Declare(TransitionStatement statement, Expr guard, Activation frame)
    {
        Origin origin = OriginOf(statement.Span, frame);
        if (!guard.Is(1))
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                "A state machine cannot be defined in an if-equation whose condition varies.",
                statement.Span,
                "Put the condition into the transition."
            );
        }

        if (statement.To is null)
        {
            clockUses.InitialStates.Add((StateOf(statement.From, frame), origin));
            return;
        }

        IReadOnlyList<TypedExpression> settings = statement.Settings;
        bool Flag(int position) => parameters.Known(settings[position], frame, "A setting of a transition") != 0;
        clockUses.Transitions.Add(
            new Transition(
                StateOf(statement.From, frame),
                StateOf(statement.To, frame),
                evaluator.Evaluate(settings[0], frame).Scalar,
                origin
            )
            {
                IsImmediate = Flag(1),
                Resets = Flag(2),
                Synchronizes = Flag(3),
                Priority = AtLeast(1, settings[4], frame, "The priority"),
            }
        );
    }

    // A model with clocks keeps no arrays whole, so only rows count.
    private static Origin OriginOf(SourceSpan span, Activation frame, RosterDraft? owner = null) =>
        new(span, frame.Scope.Name) { Domain = (owner ?? frame.Roster)?.Rows ?? Domain.Point };

    private static bool Varies(TypedExpression value) => VariabilityRules.Of(value) > Variability.Parameter;

    private double AtLeast(int least, TypedExpression value, Activation frame, string what)
    {
        double known = parameters.Known(value, frame, what);
        return known >= least
            ? known
            : throw new EqSimException(
                ClockCodes.InvalidClockUse,
                FormattableString.Invariant($"{what} must be at least {least}, but it is {known}."),
                value.Span,
                "Check its parameters."
            );
    }

    private Instance StateOf(ComponentReference state, Activation frame) =>
        references.Read(state, frame, ReadMode.Place).Place?.Instance
        ?? throw new EqSimException(
            SemanticCodes.ConditionalUse,
            "This state is not present in this model.",
            state.Span,
            "Its condition is false."
        );

    // An expression may be evaluated more than once, and must then stay one clock.
    private ClockOperator Operator(
        ClockOperation operation,
        ScalarType type,
        TypedExpression place,
        Activation frame,
        Instance? state = null,
        RosterDraft? owner = null
    )
    {
        if (owner is null && frame.Pair?.Rows is { } pairs)
        {
            pairs.Roster.AskToUnroll("each pair of members has a clock operator of its own");
        }

        var site = new ClockSite(stableNames.Of("$clock", place, frame), operation, type, state);
        if (!clockUses.Operators.TryGetValue(site, out ClockOperator? known))
        {
            known = new ClockOperator(operation, type, site.Name, OriginOf(place.Span, frame, owner)) { State = state };
            clockUses.Operators[site] = known;
        }

        return known;
    }
}

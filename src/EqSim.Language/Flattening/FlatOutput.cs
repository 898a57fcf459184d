using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>The equations and actions made so far, and what equation and algorithm sections share in making them.</summary>
internal sealed class FlatOutput(Translation translation)
{
    private readonly ExprPool pool = translation.Pool;

    public List<FlatEquation> Equations { get; } = [];

    public List<FlatEquation> InitialEquations { get; } = [];

    public List<FlatAction> Actions { get; } = [];

    public List<FlatAction> InitialActions { get; } = [];

    /// <summary>The conditions of when-clauses, numbered after all declared variables.</summary>
    public List<FlatVariable> Generated { get; } = [];

    public HashSet<int> AssignedInWhen { get; } = [];

    /// <summary>Expressions that may change only at events, which can be checked once all when-clauses are known.</summary>
    public List<(Expr Value, Origin Origin)> MustBeDiscrete { get; } = [];

    /// <summary>The variables whose pre() is read between events too.</summary>
    public List<(Expr Variable, Expr Guard, Origin Origin, int Sweep)> ReadBefore { get; } = [];

    /// <summary>What the algorithms leave in their variables, initial ones apart.</summary>
    public List<(Expr Variable, Expr Value, Origin Origin)> Assignments { get; } = [];

    /// <summary>What <see cref="Fires"/> has given. These hold only during events.</summary>
    public HashSet<Expr> Firings { get; } = [];

    public Expr Generate(FlatVariable variable)
    {
        Generated.Add(variable with { IsGenerated = true });
        return pool.Variable(translation.Tree.VariableCount + Generated.Count - 1);
    }

    /// <summary>When a when-branch is active, as <see cref="EquationKind.When"/> describes it.</summary>
    public Expr Fires(TypedExpression condition, Activation frame)
    {
        Expr initially = pool.Zero, later = pool.Zero;
        List<Expr> elements = translation.Scalariser.Evaluate(condition, frame).Scalars();
        for (int i = 0; i < elements.Count; i++)
        {
            // A constant keeps its variable, because it may be another constant in the next configuration.
            Expr element = elements[i];
            initially = ListsInitial(element) ? pool.One : initially;

            // A message counts in every round that delivers one, also when the round before did.
            Expr delivers = translation.Ports.DeliveriesIn(element);
            if (element == delivers && !delivers.IsZero)
            {
                later |= element;
            }
            else if (element != pool.Initial)
            {
                Origin origin = frame.OriginOf(condition.Span);
                string name = translation.Configuration.StableName("$when", condition, frame) + ElementLabel(condition, i, frame);
                Expr variable = Generate(new FlatVariable(name, ScalarType.Boolean, Variability.Discrete, condition.Span) { Table = origin.Table });
                Equations.Add(new FlatEquation(variable, element, origin, EquationKind.Assignment));
                MustBeDiscrete.Add((element, origin));
                initially |= NeedsInitial(element) ? variable : pool.Zero;
                later |= (variable & !pool.Apply(Op.Pre, variable)) | (variable & delivers);
            }
        }

        Expr fires = pool.If(pool.Initial, initially, later);
        Firings.Add(fires);
        return fires;

        static bool ListsInitial(Expr value) => value.Op == Op.Initial || (value.Op == Op.Or && value.Arguments.Any(ListsInitial));

        static bool NeedsInitial(Expr value) => value.Op == Op.Initial || (value.Op is Op.Or or Op.And && value.Arguments.Any(NeedsInitial));
    }

    /// <summary>The actions for an assertion, a reinit, a terminate, a create, a remove, a send or a call without results.</summary>
    public IEnumerable<FlatAction> ActionsFor(TypedStatement statement, Expr guard, Activation frame, bool isInWhen)
    {
        Scalariser scalariser = translation.Scalariser;
        Origin origin = frame.OriginOf(statement.Span);
        List<FlatAction> actions = [];
        switch (statement)
        {
            case AssertStatement assertion when scalariser.Evaluate(assertion.Condition, frame).Scalar is var condition && !condition.Is(1):
                actions.Add(new AssertAction(guard, condition, scalariser.Evaluate(assertion.Message, frame, hasEvents: false).Scalar,
                    scalariser.Evaluate(assertion.IsWarning, frame).Scalar, origin));
                break;
            case TerminateStatement terminate:
                actions.Add(new TerminateAction(guard, scalariser.Evaluate(terminate.Message, frame, hasEvents: false).Scalar, origin));
                break;
            case ReinitStatement reinit:
                Shapes.Zip(translation.References.Read((ComponentReference)reinit.State, frame, ReadMode.Variable),
                    scalariser.Evaluate(reinit.Value, frame), (chain, value) =>
                {
                    // In place of a state that does not exist stands a call that fails.
                    SubscriptEvaluator.ForEachChoice(chain, guard, (state, isChosen) =>
                        actions.Add(state.Op == Op.Output
                            ? new CallAction(isChosen, state[0], origin)
                            : new ReinitAction(isChosen, state, value, origin)));
                    return chain;
                }, "The state and its new value", reinit.Span);
                break;
            case PopulationStatement change:
                actions.AddRange(translation.Populations.ActionsFor(change, guard, frame, origin));
                break;
            case TransitionStatement transition:
                translation.Clocks.Declare(transition, guard, frame);
                break;
            case SendStatement send:
                actions.AddRange(translation.Sends.ActionsFor(send, guard, frame, origin));
                break;
            case CallStatement call when translation.Calls.ForEffect(call.Call, frame) is { } node:
                actions.Add(new CallAction(guard, node, origin));
                break;
        }

        return actions.Select(action => action with { IsInWhen = isInWhen, Sweep = frame.Sweep });
    }

    /// <summary>Tells the elements of a vector condition apart: by member where it has one for each, and otherwise by position.</summary>
    private string ElementLabel(TypedExpression condition, int position, Activation frame) => condition.Type.Rank == 0 ? ""
        : FormattableString.Invariant($"|{translation.Configuration.PopulationBehind(condition, frame)}[{position + 1}]");
}

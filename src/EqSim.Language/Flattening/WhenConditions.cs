using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Gives the conditions of when-clauses their variables, for equation and algorithm sections alike.</summary>
internal sealed class WhenConditions(
    ExprPool pool,
    IEvaluator evaluator,
    Ports ports,
    Rosters rosters,
    RosterLoops rosterLoops,
    StableNames stableNames,
    FlatOutput output,
    EventNotes eventNotes,
    Indexer indexer,
    WholeArrays wholeArrays,
    SetDomains domains
)
{
    /// <summary>When a when-branch is active, as <see cref="EquationKind.When"/> describes it.</summary>
    public Expr Fires(TypedExpression condition, Activation frame)
    {
        Expr initially = pool.Zero;
        Expr later = pool.Zero;
        if (rosterLoops.Along([condition], frame) is { } roster)
        {
            return Noted(pool.If(pool.Initial, pool.Zero, AnyRises(condition, roster, frame)));
        }

        SymbolicValue value = evaluator.Evaluate(condition, frame);
        bool isSet =
            value.Layout is not null
            && wholeArrays.AreAllowedIn(frame)
            && !HasInitial(value.Stored[0].Scalar)
            && ports.DeliveriesIn(value.Stored[0].Scalar).IsZero;
        later = isSet ? AnyRises(condition, value, frame) : later;
        List<Expr> elements = isSet ? [] : value.Scalars();
        for (int i = 0; i < elements.Count; i++)
        {
            // A constant keeps its variable, because it may be another constant in the next configuration.
            Expr element = elements[i];
            initially = ListsInitial(element) ? pool.One : initially;

            // A message counts in every round that delivers one, also when the round before did.
            Expr delivers = ports.DeliveriesIn(element);
            if (element == delivers && !delivers.IsZero)
            {
                later |= element;
            }
            else if (element != pool.Initial)
            {
                string name = stableNames.Of("$when", condition, frame) + ElementLabel(condition, i, frame);
                Origin origin = frame.OriginOf(condition.Span);
                var (holds, held) = Remember(name, element, origin, frame.Pair);
                initially |= NeedsInitial(element) ? holds : pool.Zero;
                later |= (holds & !held) | (holds & delivers);
            }
        }

        return Noted(pool.If(pool.Initial, initially, later));

        static bool ListsInitial(Expr value) =>
            value.Op == Op.Initial || (value.Op == Op.Or && value.Arguments.Any(ListsInitial));

        static bool NeedsInitial(Expr value) =>
            value.Op == Op.Initial || (value.Op is Op.Or or Op.And && value.Arguments.Any(NeedsInitial));
    }

    private static bool HasInitial(Expr value) =>
        value.Op == Op.Initial
        || (value.Op is Op.Or or Op.And or Op.If or Op.Output or Op.Call && value.Arguments.Any(HasInitial));

    private Expr Noted(Expr fires)
    {
        eventNotes.Firings.Add(fires);
        return fires;
    }

    // Gives whether the condition holds, and whether it did before this round.
    private (Expr Holds, Expr Held) Remember(string name, Expr condition, Origin origin, PairScope? pair)
    {
        if (pair is { Loop: > 0 })
        {
            Expr opposite = Define(name + "|not", pair.OppositeOf(condition), pair.OriginOf(origin));
            return (!opposite, !pool.Apply(Op.Pre, opposite));
        }

        Expr variable = Define(name, pair?.WhenCondition(condition) ?? condition, pair?.OriginOf(origin) ?? origin);
        return (variable, pool.Apply(Op.Pre, variable));
    }

    /// <summary>For a vector with an element for each row of a roster.</summary>
    private Expr AnyRises(TypedExpression condition, RosterDraft roster, Activation frame)
    {
        string name = $"{stableNames.Of("$when", condition, frame)}|{roster.Name}{FlatRoster.AnyRow}";
        Expr rises = pool.Zero;
        rosterLoops.ForEachRow(roster, frame, condition.Span, position =>
        {
            Expr element = evaluator.Evaluate(RowArrays.ElementOf(condition, position), frame).Scalar;
            if (HasInitial(element) || !ports.DeliveriesIn(element).IsZero)
            {
                roster.AskToUnroll($"'{condition.Span.Text}' asks each member for its start or its messages");
            }

            Expr variable = Define(name, element, frame.OriginOf(condition.Span));
            rises = variable & !pool.Apply(Op.Pre, variable);
        });
        return pool.Apply(Op.Less, pool.Zero, rosters.Total(Op.Add, roster, rises));
    }

    /// <summary>For a vector that is kept whole.</summary>
    private Expr AnyRises(TypedExpression condition, SymbolicValue vector, Activation frame)
    {
        var (layout, domain) = domains.Over(vector.Sizes, [true], frame.Domain);
        string name =
            $"{stableNames.Of("$when", condition, frame)}|[{IndexedText.Hole(Subscript.Along(domain.Box.Rank - 1))}]";
        Expr element = wholeArrays.At(vector, layout.SubscriptsAt(0)).Scalar;
        Expr variable = Define(name, element, frame.OriginOf(condition.Span) with { Domain = domain });
        return indexer.Total(Op.Max, layout.Box, layout.Iterators, variable & !pool.Apply(Op.Pre, variable));
    }

    private Expr Define(string name, Expr condition, Origin origin)
    {
        Expr variable = output.Generate(
            new FlatVariable(name, ScalarType.Boolean, Variability.Discrete, origin.Span) { Domain = origin.Domain }
        );
        output.Equations.Add(new FlatEquation(variable, condition, origin, EquationKind.Assignment));
        eventNotes.MustBeDiscrete.Add((condition, origin));
        eventNotes.WhenVariables.Add(variable);
        return variable;
    }

    /// <summary>
    /// Tells the elements of a vector condition apart: by member where it has one for each, and otherwise by position.
    /// </summary>
    private string ElementLabel(TypedExpression condition, int position, Activation frame) =>
        condition.Type.Rank == 0
            ? ""
            : FormattableString.Invariant($"|{stableNames.PopulationBehind(condition, frame)}[{position + 1}]");
}

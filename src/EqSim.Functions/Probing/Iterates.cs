using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.Functions.Probing;

/// <summary>
/// Finds the values that a loop improves from round to round, as Newton's method or bisection does. The branches that
/// they steer change all the time and leave no corner in the result. A search or a wrap only adds to its variable, and
/// has true corners.
/// </summary>
internal static class Iterates
{
    /// <summary>The variables that a term changes smoothly with.</summary>
    public static IEnumerable<Variable> SourcesOf(Term term) =>
        term switch
        {
            Variable variable => [variable],
            OperationTerm operation when operation.Op.IsStepwise() => [],
            PrimitiveTerm { Primitive.Linearity: Linearity.Constant } => [],
            PrimitiveTerm { Primitive.Linearity: Linearity.First } => SourcesOf(term.Operands[0]),
            _ => term.Operands.SelectMany(SourcesOf),
        };

    /// <summary>
    /// The iterates of a loop's body, and all that it computes from them or from those of the loops around it.
    /// </summary>
    public static HashSet<Variable> Of(Step[] body, IEnumerable<Variable> outer)
    {
        List<Step> steps = Step.Flatten(body);
        ILookup<Variable, Variable> feeds = steps
            .SelectMany(step =>
                Sources(step).SelectMany(source => step.Writes.Select(target => (Source: source, Target: target)))
            )
            .ToLookup(edge => edge.Source, edge => edge.Target);

        // Values that are only moved about or chosen among, as in sorting, are not improved.
        bool IsImproved(Variable variable)
        {
            var reached = Reached(feeds[variable], feeds);
            return reached.Contains(variable)
                && steps.Exists(step =>
                    !IsMove(step)
                    && Sources(step).Any(reached.Contains)
                    && Reached(step.Writes, feeds).Contains(variable)
                );
        }

        return Reached(
            feeds
                .Select(group => group.Key)
                .Where(variable => IsImproved(variable) && IsCarried(variable, body))
                .Concat(outer),
            feeds
        );
    }

    /// <summary>
    /// Whether a routine calls itself with Reals that it has improved, and not just with those that it was given, or a
    /// shift of them.
    /// </summary>
    public static bool ByRecursion(Routine routine)
    {
        if (routine.Callees.Any(callee => callee != routine && Routine.Reach([callee]).Contains(routine)))
        {
            return true;
        }

        List<Step> handovers =
        [
            .. routine
                .AllSteps.OfType<CallStep>()
                .Where(call => call.Routine == routine)
                .SelectMany(call =>
                    call.Arguments.Select((argument, input) => new AssignStep(routine.Body.Variables[input], argument))
                        .Where(
                            (handover, input) =>
                                routine.Inputs[input].IsReal && !IsPartOf(handover.Value, handover.Target)
                        )
                ),
        ];
        HashSet<Variable> improved = handovers.Count == 0 ? [] : Of([.. routine.Body.Steps, .. handovers], []);
        return handovers.Exists(handover => handover.Writes.Any(improved.Contains));
    }

    private static bool IsMove(Step step) =>
        step is AssignStep assign ? IsChosen(assign.Value) : step is StoreStep store && IsChosen(store.Value);

    private static bool IsChosen(Term term) =>
        term switch
        {
            PrimitiveTerm { Primitive.Linearity: Linearity.First } part => part.Primitive != Primitive.Sum
                && IsChosen(term.Operands[0]),
            OperationTerm { Op: Op.Min or Op.Max } => term.Operands.All(IsChosen),
            ChoiceTerm => term.Operands.Skip(1).All(IsChosen),
            _ => term.Operands.Length == 0,
        };

    private static bool IsPartOf(Term term, Variable whole) =>
        term == whole
        || (term is PrimitiveTerm { Primitive.Linearity: Linearity.First } && IsPartOf(term.Operands[0], whole));

    private static IEnumerable<Variable> Sources(Step step) =>
        step switch
        {
            AssignStep { Value: OperationTerm { Op: Op.Add or Op.Subtract } sum } assign
                when sum.Operands[0] == assign.Target => SourcesOf(sum.Operands[1]),
            StoreStep store => SourcesOf(store.Value),
            _ => step.Reads.SelectMany(SourcesOf),
        };

    private static HashSet<Variable> Reached(IEnumerable<Variable> roots, ILookup<Variable, Variable> feeds)
    {
        HashSet<Variable> reached = [.. roots];
        var pending = new Stack<Variable>(reached);
        while (pending.TryPop(out Variable? next))
        {
            foreach (Variable target in feeds[next].Where(reached.Add))
            {
                pending.Push(target);
            }
        }

        return reached;
    }

    // False if each round assigns it before anything reads it.
    private static bool IsCarried(Variable variable, Step[] body)
    {
        foreach (Step step in body)
        {
            if (Step.Flatten([step]).SelectMany(inner => inner.Reads).SelectMany(SourcesOf).Contains(variable))
            {
                return true;
            }

            if (step.Writes.Contains(variable))
            {
                return false;
            }
        }

        return true;
    }
}

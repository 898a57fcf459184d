using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Connections;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>
/// Gives one equation to a variable that several states define, as an outer output or through connections (sections
/// 17.3.5 and 17.3.6).
/// </summary>
internal sealed class OutputMerging(
    ClockedModel model,
    IReadOnlyCollection<State> states,
    Func<Expr, Expr> previous,
    InstanceTree tree,
    ReferenceEvaluator references,
    ClockUses uses
)
{
    private readonly ExprPool pool = model.Pool;
    private readonly Dictionary<State, List<Expr>> outputs = states.ToDictionary(state => state, _ => new List<Expr>());

    /// <summary>For the inner half of an inner outer output, the variable of its outer half.</summary>
    private readonly Dictionary<Expr, Expr> passedOn = [];

    public void Run()
    {
        Dictionary<Instance, State> byInstance = states.ToDictionary(state => state.Instance);
        foreach (State state in states)
        {
            Collect(state.Instance, state, byInstance);
        }

        var outermost = new Rewriter(Contents.Variable, (node, self) =>
            passedOn.TryGetValue(node, out Expr? outer) ? self.Rewrite(outer) : null
        );
        model.Clauses.ForEach(clause => clause.Map(outermost.Rewrite));
        foreach (StateMachine machine in states.Select(state => state.Machine).Distinct())
        {
            for (int i = 0; i < machine.Transitions.Count; i++)
            {
                machine.Transitions[i] = machine.Transitions[i] with
                {
                    Condition = outermost.Rewrite(machine.Transitions[i].Condition),
                };
            }
        }

        MergeConnections();
        ILookup<State?, Clause> clauses = model.Clauses.ToLookup(clause => clause.State);
        ILookup<Expr, State> declaring = states
            .SelectMany(state => outputs[state].Select(output => (Variable: outermost.Rewrite(output), state)))
            .Distinct()
            .ToLookup(entry => entry.Variable, entry => entry.state);
        foreach (IGrouping<Expr, State> sharing in declaring)
        {
            // A state that hands the output on to its own states only reads it.
            Merge(
                sharing.Key,
                [
                    .. sharing
                        .Where(state => !sharing.Any(other => other != state && other.Lineage.Contains(state)))
                        .Select(state => (state, Value: OwnCopy(sharing.Key, state, clauses[state])))
                        .Where(entry => entry.Value != sharing.Key),
                ]
            );
        }

        foreach (Expr inner in passedOn.Keys)
        {
            Add(inner, outermost.Rewrite(inner));
        }
    }

    private void Collect(Instance instance, State state, Dictionary<Instance, State> byInstance)
    {
        foreach (
            Slot slot in instance
                .Class.Components.Select(component => tree.SlotOf(instance, component))
                .Where(tree.IsPresent)
        )
        {
            if (slot.Component is { IsOuter: true, Direction: Prefixes.Output, Target: ComponentNode inner })
            {
                List<Expr> shared = VariablesOf(tree.SlotOf(tree.InstanceOf(inner.Owner, instance, inner.Span), inner));
                outputs[state]
                    .AddRange(shared.Where(variable => model.StateOf.GetValueOrDefault(variable.Index) != state));
                foreach (var (own, i) in (slot.Component.IsInner ? VariablesOf(slot) : []).Select((own, i) => (own, i)))
                {
                    passedOn[own] = shared[i];
                }
            }

            foreach (Instance part in slot.Elements.Where(part => !byInstance.ContainsKey(part)))
            {
                Collect(part, state, byInstance);
            }
        }
    }

    private List<Expr> VariablesOf(Slot slot) =>
        references
            .Whole(slot, new Activation(slot.Parent), ReadMode.Variable, slot.Component.Span)
            .Scalars()
            .FindAll(model.IsUnknown);

    /// <summary>
    /// The variable that the state's equations determine in place of the shared one; that one itself if they never name
    /// its present value.
    /// </summary>
    private Expr OwnCopy(Expr shared, State state, IEnumerable<Clause> clauses)
    {
        Expr? copy = null;
        FlatVariable declared = model.Variables[shared.Index];
        var rewriter = new Rewriter(Contents.Variable, (node, _) => node.Op == Op.Pre
            || ClockOperator.Of(node)?.Operation == ClockOperation.Previous
                ? node
            : node == shared
                ? copy ??= model.AddVariable(
                    $"{state.Instance.Name}|{declared.Name}",
                    declared.Type,
                    state.Machine.Origin,
                    declared.Start
                )
            : null);
        foreach (Clause clause in clauses.Where(clause => clause.Equation is not null))
        {
            clause.Map(rewriter.Rewrite);
        }

        if (copy is not null)
        {
            model.StateOf[copy.Index] = state;
        }

        return copy ?? shared;
    }

    /// <summary>Connections that join several outputs are made to join one merged variable instead.</summary>
    private void MergeConnections()
    {
        List<Clause> connections = model.Clauses.FindAll(clause =>
            clause.Equation is { Kind: EquationKind.Connection, Left.Op: Op.Variable, Right.Op: Op.Variable }
        );
        var sharing = new DisjointSets();
        uses.JoinedOutputs.ForEach(pair => sharing.Join(pair.First, pair.Second));
        foreach (
            IGrouping<int, int> sources in uses
                .JoinedOutputs.SelectMany(pair => new[] { pair.First, pair.Second })
                .Distinct()
                .GroupBy(sharing.Find)
        )
        {
            FlatVariable first = model.Variables[sources.Key];
            Origin origin = model.OriginOf(sources.Key);
            List<(State State, Expr Value)> values =
            [
                .. sources.Select(source =>
                    (
                        model.StateOf.GetValueOrDefault(source)
                            ?? throw new EqSimException(
                                SemanticCodes.InvalidConnection,
                                $"'{model.Variables[source].Name}' is connected to another source of the same signal.",
                                model.Variables[source].Span,
                                "Only the outputs of different states can be connected to each other."
                            ),
                        pool.Variable(source)
                    )
                ),
            ];
            State? outside = values[0]
                .State.Lineage.FirstOrDefault(state => values.TrueForAll(value => value.State.Lineage.Contains(state)));
            Expr merged = model.AddVariable(first.Name + "|merged", first.Type, origin, first.Start);
            if (outside is not null)
            {
                model.StateOf[merged.Index] = outside;
            }

            var rewriter = new Rewriter(Contents.Variable, (node, _) =>
                node.Op == Op.Variable && sources.Contains(node.Index) ? merged : null
            );
            connections.FindAll(clause => clause.State == outside).ForEach(clause => clause.Map(rewriter.Rewrite));
            Merge(merged, values);
        }

        var joined = new DisjointSets();
        foreach (
            Clause redundant in uses.JoinedOutputs.Count == 0
                ? []
                : connections.FindAll(clause => !joined.Join(clause.Equation!.Left.Index, clause.Equation.Right.Index))
        )
        {
            model.Clauses.Remove(redundant);
        }
    }

    private void Merge(Expr variable, List<(State State, Expr Value)> values)
    {
        foreach (
            var (first, second) in values.SelectMany(
                (one, i) => values.Take(i).Select(other => (other.State, one.State))
            )
        )
        {
            if (!first.Lineage.Any(one => second.Lineage.Any(other => one.Machine == other.Machine && one != other)))
            {
                throw StateMachine.Invalid(
                    $"'{first.Instance.Name}' and '{second.Instance.Name}' both define '{model.Variables[variable.Index].Name.Split('|')[0]}', and can be active together.",
                    second.Machine.Origin,
                    "Only the states of one machine can share an output."
                );
            }
        }

        if (values.Count > 0)
        {
            Add(
                variable,
                values.Aggregate(previous(variable), (otherwise, value) =>
                    pool.If(value.State.IsActive, value.Value, otherwise)
                )
            );
        }
    }

    private void Add(Expr variable, Expr value) =>
        model.Clauses.Add(
            new Clause(new FlatEquation(variable, value, model.OriginOf(variable.Index)))
            {
                State = model.StateOf.GetValueOrDefault(variable.Index),
            }
        );
}

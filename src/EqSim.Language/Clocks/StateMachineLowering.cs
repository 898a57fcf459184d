using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>
/// Gives each clause and variable its state, and writes the clocked equations that choose the active states (section
/// 17.3).
/// </summary>
internal sealed class StateMachineLowering(
    ClockedModel model,
    ClockUses uses,
    InstanceTree tree,
    ReferenceEvaluator references
)
{
    private readonly ExprPool pool = model.Pool;
    private readonly Dictionary<string, State> states = [];
    private List<StateMachine> machines = [];

    public void Run()
    {
        machines = StateMachine.Find(model, uses.Transitions, uses.InitialStates);
        if (machines.Count == 0)
        {
            return;
        }

        machines.SelectMany(machine => machine.States).ToList().ForEach(state => states[state.Instance.Name] = state);
        machines.ForEach(Nest);
        for (int variable = 0; variable < model.FlatVariableCount; variable++)
        {
            Own(variable, OwnerOf(variable));
        }

        model.Clauses.ForEach(clause => clause.State = Around(clause.Origin.Component));
        new OutputMerging(model, states.Values, Previous, tree, references, uses).Run();
        machines.ForEach(Write);
        foreach (IGrouping<State?, Clause> clauses in model.Clauses.GroupBy(clause => clause.State))
        {
            var rewriter = new Rewriter(Contents.Call, (node, _) => InState(node, clauses.Key));
            foreach (Clause clause in clauses)
            {
                clause.Map(rewriter.Rewrite);
                clause.Ties.AddRange(clauses.Key is { } state ? [state.Machine.Current.Index] : []);
            }
        }

        // A variable that no equation names must still be missed in its own state.
        foreach (var (variable, state) in model.StateOf)
        {
            model.Joined.Add((variable, state.Machine.Current.Index));
        }
    }

    private State? Around(string name)
    {
        while (!states.ContainsKey(name) && name.LastIndexOf('.') is >= 0 and int dot)
        {
            name = name.Substring(0, dot);
        }

        return states.GetValueOrDefault(name);
    }

    private void Nest(StateMachine machine)
    {
        List<State?> parents = [.. machine.States.Select(state => Around(state.Instance.Parent!.Name)).Distinct()];
        machine.Parent = parents is [var only]
            ? only
            : throw StateMachine.Invalid(
                "The states of this machine lie in different states.",
                machine.Origin,
                "A transition cannot cross the border of a state."
            );
    }

    /// <summary>What a state takes as an input is determined around it.</summary>
    private State? OwnerOf(int variable)
    {
        if (tree.Variables.OwnerOf(variable) is null)
        {
            return Around(model.Variables[variable].Name.Split('|')[0]);
        }

        Slot slot = tree.OwnerOf(variable);
        Instance block = slot.Parent;
        while (block.Class.ElementType is RecordType)
        {
            block = block.Parent!;
        }

        State? state = Around(block.Name);
        return slot.Component.Variability <= Variability.Parameter ? null
            : state?.Instance == block
            && slot.Component is { Direction: Prefixes.Input, Modifier.ValueLayer: null, IsProtected: false }
                ? state.Machine.Parent
            : state;
    }

    private void Own(int variable, State? state)
    {
        if (state is not null)
        {
            model.StateOf[variable] = state;
        }
    }

    private Expr Previous(Expr variable) =>
        new ClockOperator(
            ClockOperation.Previous,
            model.Variables[variable.Index].Type,
            model.Variables[variable.Index].Name + "|previous",
            model.OriginOf(variable.Index)
        ).Apply(pool, variable);

    private Expr? InState(Expr node, State? state) =>
        ClockOperator.Of(node) switch
        {
            { Operation: ClockOperation.ActiveState } use => states.GetValueOrDefault(use.State!.Name)?.IsActive
                ?? throw StateMachine.Invalid(
                    $"'{use.State.Name}' is not a state.",
                    use.Origin,
                    "Name it in a transition() or an initialState()."
                ),
            { Operation: ClockOperation.TicksInState } when state is not null => state.Machine.Ticks,
            { Operation: ClockOperation.TimeInState } when state is not null => pool.Time - state.Machine.Entered,

            // Section 17.3.2. The machines' own variables have their resets written out.
            { Operation: ClockOperation.Previous }
                when node[0][0] is { Op: Op.Variable } variable
                    && !model.Variables[variable.Index].IsGenerated
                    && model.StateOf.TryGetValue(variable.Index, out State? owner)
                    && state?.Lineage.Contains(owner) == true => pool.If(
                owner.IsReset,
                model.StartOf(variable.Index),
                node
            ),
            _ => null,
        };

    /// <summary>Section 17.3.4. These equations belong to the enclosing state, and so rest while that does.</summary>
    private void Write(StateMachine machine)
    {
        Expr Variable(string role, ScalarType type, Expr? start = null) =>
            model.AddVariable($"{machine.Name}|{role}", type, machine.Origin, start);
        Expr Set(Expr variable, Expr value, Origin? origin = null) => Define(machine, variable, value, origin);

        Expr restarts = machine.Parent?.IsReset
            ?? Previous(Set(Variable("first", ScalarType.Boolean, pool.One), pool.Zero));
        Expr selected = pool.If(restarts, pool.One, Previous(machine.Current));
        Expr immediate = pool.Zero;
        Expr delayed = pool.Zero;
        for (int i = 0; i < machine.Transitions.Count; i++)
        {
            var transition = machine.Transitions[i];
            Expr number = pool.Constant(i + 1);
            Expr isFrom = model.Equal(
                transition.IsImmediate ? selected : machine.Current,
                machine.NumberOf(transition.From)
            );
            Expr holds = Set(
                Variable("condition", ScalarType.Boolean),
                pool.If(isFrom, Condition(transition, machine, restarts), pool.Zero),
                transition.Origin
            );
            if (transition.IsImmediate)
            {
                immediate = pool.If(holds, number, immediate);
            }
            else
            {
                delayed = pool.If(holds, number, delayed);
            }
        }

        Expr pending = Previous(Set(Variable("delayed", ScalarType.Integer), delayed));
        Expr fired = Set(
            Variable("fired", ScalarType.Integer),
            pool.If(restarts, pool.Zero, pool.Apply(Op.Max, pending, immediate))
        );
        Expr target = selected;
        Expr resets = pool.Zero;
        Expr enters = restarts | !model.Equal(fired, 0);
        for (int i = 0; i < machine.Transitions.Count; i++)
        {
            target = pool.If(
                model.Equal(fired, i + 1),
                pool.Constant(machine.NumberOf(machine.Transitions[i].To)),
                target
            );
            resets |= machine.Transitions[i].Resets ? model.Equal(fired, i + 1) : pool.Zero;
        }

        Set(machine.Current, target);
        Set(machine.Ticks, pool.If(enters, pool.One, Previous(machine.Ticks) + pool.One));
        Set(machine.Entered, pool.If(enters, pool.Time, Previous(machine.Entered)));
        foreach (State state in machine.States)
        {
            Expr isCurrent = model.Equal(machine.Current, state.Number);
            Expr awaitsReset = Variable("awaitsReset", ScalarType.Boolean);
            Set(awaitsReset, !isCurrent & (restarts | Previous(awaitsReset)));
            Set(state.IsReset, isCurrent & (restarts | resets | Previous(awaitsReset)));
        }
    }

    /// <summary>Adds the equation for one of the machine's own variables, and gives that variable back.</summary>
    private Expr Define(StateMachine machine, Expr variable, Expr value, Origin? origin)
    {
        Own(variable.Index, machine.Parent);
        model.Clauses.Add(
            new Clause(new FlatEquation(variable, value, origin ?? machine.Origin))
            {
                State = machine.Parent,
                Ties = { machine.Current.Index },
            }
        );
        return variable;
    }

    /// <summary>
    /// An immediate transition is decided before this tick's states are known, so it counts as if its own state stayed.
    /// </summary>
    private Expr Condition(Transition transition, StateMachine machine, Expr restarts)
    {
        Expr Known(Expr variable) => transition.IsImmediate ? Previous(variable) : variable;
        Expr condition = new Rewriter(Contents.Call, (node, _) => ClockOperator.Of(node)?.Operation switch
            {
                ClockOperation.TicksInState => transition.IsImmediate
                    ? pool.If(restarts, pool.One, Previous(machine.Ticks) + pool.One)
                    : machine.Ticks,
                ClockOperation.TimeInState => pool.Time
                    - (
                        transition.IsImmediate
                            ? pool.If(restarts, pool.Time, Previous(machine.Entered))
                            : machine.Entered
                    ),
                _ => null,
            }).Rewrite(transition.Condition);
        foreach (
            StateMachine inner in machines.Where(inner =>
                transition.Synchronizes && inner.Parent?.Instance == transition.From
            )
        )
        {
            condition &= inner
                .States.Where(state => inner.Transitions.TrueForAll(leaving => leaving.From != state.Instance))
                .Aggregate(pool.Zero, (isFinal, state) => isFinal | model.Equal(Known(inner.Current), state.Number));
        }

        return condition;
    }
}

using EqSim.Equations;
using EqSim.Language.Connections;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

internal sealed record Transition(Instance From, Instance To, Expr Condition, Origin Origin)
{
    public bool IsImmediate { get; init; }

    public bool Resets { get; init; }

    public bool Synchronizes { get; init; }

    public double Priority { get; init; }
}

/// <summary>A block that is a state.</summary>
/// <param name="number">Counts from 1, which is the initial state.</param>
internal sealed class State(Instance instance, StateMachine machine, int number, Expr isReset)
{
    public Instance Instance { get; } = instance;

    public StateMachine Machine { get; } = machine;

    public int Number { get; } = number;

    /// <summary>A variable: whether, being active, it starts afresh at this tick.</summary>
    public Expr IsReset { get; } = isReset;

    public Expr IsActive =>
        (Machine.Parent?.IsActive ?? IsReset.Pool.One)
        & IsReset.Pool.Apply(Op.Equal, Machine.Current, IsReset.Pool.Constant(Number));

    /// <summary>Itself, and the states around it from the inside out.</summary>
    public IEnumerable<State> Lineage => (Machine.Parent?.Lineage ?? []).Prepend(this);
}

/// <summary>States that transitions join (section 17.1).</summary>
internal sealed class StateMachine
{
    private StateMachine(ClockedModel model, Instance initial, Origin origin, List<Transition> transitions)
    {
        Name = initial.Name + "|machine";
        Origin = origin;
        Current = model.AddVariable(Name, ScalarType.Integer, origin, model.Pool.One);
        Ticks = model.AddVariable(Name + "|ticks", ScalarType.Integer, origin);
        Entered = model.AddVariable(Name + "|entered", ScalarType.Real, origin);
        Transitions = [.. transitions.OrderByDescending(transition => transition.Priority)];
        States =
        [
            .. transitions
                .SelectMany(transition => new[] { transition.From, transition.To })
                .Prepend(initial)
                .Distinct()
                .Select(
                    (instance, i) =>
                        new State(
                            instance,
                            this,
                            i + 1,
                            model.AddVariable(instance.Name + "|reset", ScalarType.Boolean, origin)
                        )
                ),
        ];
    }

    public string Name { get; }

    public Origin Origin { get; }

    /// <summary>The state that holds it.</summary>
    public State? Parent { get; set; }

    public List<State> States { get; }

    /// <summary>Of two that can fire, the later does.</summary>
    public List<Transition> Transitions { get; }

    /// <summary>A variable: the number of the active state.</summary>
    public Expr Current { get; }

    /// <summary>A variable: for how many ticks that state has been active, this one included.</summary>
    public Expr Ticks { get; }

    /// <summary>A variable: the time at which that state became active.</summary>
    public Expr Entered { get; }

    public static EqSimException Invalid(string message, Origin origin, string hint) =>
        new(ClockCodes.InvalidStateMachine, message, origin, hint);

    public static List<StateMachine> Find(
        ClockedModel model,
        List<Transition> transitions,
        List<(Instance State, Origin Origin)> initials
    )
    {
        Dictionary<Instance, int> numbers = [];
        int NumberOf(Instance state)
        {
            if (!numbers.TryGetValue(state, out int number))
            {
                number = numbers.Count;
                numbers[state] = number;
            }

            return number;
        }

        var sets = new DisjointSets();
        transitions.ForEach(transition => sets.Join(NumberOf(transition.From), NumberOf(transition.To)));
        ILookup<int, Transition> byMachine = transitions.ToLookup(transition => sets.Find(NumberOf(transition.From)));
        ILookup<int, (Instance State, Origin Origin)> starts = initials.ToLookup(initial =>
            sets.Find(NumberOf(initial.State))
        );
        foreach (
            Transition lost in byMachine
                .Where(machine => !starts.Contains(machine.Key))
                .Select(machine => machine.First())
        )
        {
            throw Invalid(
                $"The state machine of '{lost.From.Name}' has no initial state.",
                lost.Origin,
                "Name one of its states in initialState()."
            );
        }

        foreach (var (state, origin) in starts.SelectMany(machine => machine.Skip(1)))
        {
            throw Invalid(
                $"The state machine of '{state.Name}' has more than one initial state.",
                origin,
                "Keep one initialState()."
            );
        }

        foreach (
            Transition rival in transitions
                .GroupBy(transition => (transition.From, transition.Priority))
                .SelectMany(alike => alike.Skip(1))
        )
        {
            throw Invalid(
                $"Two transitions from '{rival.From.Name}' have the same priority.",
                rival.Origin,
                "Give each a priority of its own; 1 goes first."
            );
        }

        return
        [
            .. starts.Select(start => new StateMachine(
                model,
                start.First().State,
                start.First().Origin,
                [.. byMachine[start.Key]]
            )),
        ];
    }

    public int NumberOf(Instance state) => States.Find(known => known.Instance == state)!.Number;
}

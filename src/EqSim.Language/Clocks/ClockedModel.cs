using EqSim.Equations;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>An equation or an action on its way to a partition.</summary>
internal sealed class Clause(FlatEquation? equation, FlatAction? action = null)
{
    public FlatEquation? Equation { get; set; } = equation;

    public FlatAction? Action { get; private set; } = action;

    public Origin Origin => Equation?.Origin ?? Action!.Origin;

    public bool IsInitial { get; set; }

    /// <summary>The innermost state that it belongs to.</summary>
    public State? State { get; set; }

    /// <summary>Variables that it shares its clock with, whether it names them or not.</summary>
    public List<int> Ties { get; } = [];

    /// <summary>Whether it carries a value from one partition to another, so that only its ties count.</summary>
    public bool IsCrossing { get; init; }

    public List<Expr> Expressions
    {
        get
        {
            List<Expr> found = [];
            Map(part =>
            {
                found.Add(part);
                return part;
            });
            return found;
        }
    }

    /// <summary>An action stays outside the partition, and waits for its ticks.</summary>
    public void Assign(ClockPartition partition, Expr isFirst)
    {
        if (Action is null)
        {
            Equation = Equation! with { Partition = partition, MergedFrom = null };
            return;
        }

        Expr due = IsInitial ? partition.Ticks & isFirst : partition.Ticks;
        Action = Action with { Guard = due.Pool.If(due, Action.Guard, due.Pool.Zero), IsInWhen = true };
        IsInitial = false;
    }

    public void Map(Func<Expr, Expr> rewrite)
    {
        Equation = Equation is null
            ? null
            : Equation with
            {
                Left = rewrite(Equation.Left),
                Right = rewrite(Equation.Right),
            };
        Action = Action?.Map(rewrite);
    }
}

/// <summary>The flat model as the phases of <see cref="ClockPhase"/> work on it.</summary>
internal sealed class ClockedModel(FlatModel flat, Rosters rosters)
{
    private readonly Dictionary<string, int> namesTaken = [];
    private readonly VariableFinder finder = new();

    public ExprPool Pool { get; } = flat.Pool;

    public List<FlatVariable> Variables { get; } = [.. flat.Variables];

    /// <summary>How many variables there were before any was added for a clock or a state.</summary>
    public int FlatVariableCount { get; } = flat.Variables.Count;

    /// <summary>Whether the model's structure can change.</summary>
    public bool IsDynamic { get; } = flat.Structure is not null;

    /// <summary>The variables of all partitions so far.</summary>
    public HashSet<int> Clocked { get; } = [];

    public List<Clause> Clauses { get; } =
    [
        .. flat.Equations.Select(equation => new Clause(equation)),
        .. flat.Actions.Select(action => new Clause(null, action)),
        .. flat.InitialEquations.Select(equation => new Clause(equation) { IsInitial = true }),
        .. flat.InitialActions.Select(action => new Clause(null, action) { IsInitial = true }),
    ];

    /// <summary>The state whose equations determine a variable, for those that have one.</summary>
    public Dictionary<int, State> StateOf { get; } = [];

    /// <summary>Variables that share a clock although no clause says so.</summary>
    public List<(int First, int Second)> Joined { get; } = [];

    public string Unique(string name)
    {
        int number = namesTaken.GetValueOrDefault(name) + 1;
        namesTaken[name] = number;
        return number > 1 ? FormattableString.Invariant($"{name}|{number}") : name;
    }

    public Expr AddVariable(string name, ScalarType type, Origin origin, Expr? start = null)
    {
        Variables.Add(
            new FlatVariable(
                Unique(origin.Roster == 0 ? name : FlatRoster.NameOfColumn(name, rosters.All[origin.Roster - 1].Name)),
                type == ScalarType.Enumeration ? ScalarType.Integer : type,
                type == ScalarType.Real ? Variability.Continuous : Variability.Discrete,
                origin.Span
            )
            {
                IsGenerated = true,
                Start = start,
                Domain = origin.Domain,
            }
        );
        return Pool.Variable(Variables.Count - 1);
    }

    public void MakeDiscrete(int variable) =>
        Variables[variable] = Variables[variable] with { Variability = Variability.Discrete };

    /// <summary>For an equation that the text does not have.</summary>
    public Origin OriginOf(int variable) => new(Variables[variable].Span, "") { Domain = Variables[variable].Domain };

    public bool IsUnknown(Expr node) => node.Op == Op.Variable && IsUnknown(node.Index);

    public bool IsClock(int variable) => Variables[variable].Type == ScalarType.Clock;

    public List<int> Unknowns(IEnumerable<Expr> expressions) => finder.All([.. expressions]).FindAll(IsUnknown);

    public Expr StartOf(int variable) =>
        Variables[variable].Start
        ?? FlatVariable.FallbackStart(Pool, Variables[variable].Type, Variables[variable].Min, Variables[variable].Max);

    public Expr Pre(Expr variable) => Pool.Apply(Op.Pre, variable);

    public Expr Equal(Expr left, double right) => Pool.Apply(Op.Equal, left, Pool.Constant(right));

    // Sizes and positions would be constants if the members were spelt out, and so are on no clock.
    private bool IsUnknown(int variable) =>
        Variables[variable].Variability > Variability.Parameter
        && (
            rosters.Measured(Pool.Variable(variable)) is { } roster
                ? roster.Kind == RosterKind.Messages
                : Variables[variable] is not { Direction: PortDirection.Input, Roster: > 0 }
        );
}

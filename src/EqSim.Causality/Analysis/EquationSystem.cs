using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A relation or a rounding that causes events. With a deadline it is on time alone, and changes then.
/// </summary>
internal sealed record Condition(Symbol Held, Expr Literal, Expr? Deadline, Origin Origin);

internal sealed record SampleOperator(Symbol Active, Expr Start, Expr Interval, Origin Origin);

internal sealed record Delay(Expr Input, Expr DelayTime, Expr GreatestDelay, Origin Origin)
{
    /// <summary>In a roster, the column that holds the number of each row's line.</summary>
    public Symbol? Line { get; init; }
}

/// <summary>
/// States chosen during the run. The matrix has a row for each constraint, and the candidates' columns come last.
/// </summary>
internal sealed record StateSet(
    Symbol[] States,
    Symbol[] Candidates,
    Symbol[] Selection,
    List<Equation> Equations,
    List<Dictionary<int, Expr>> Matrix,
    int ColumnCount
)
{
    /// <summary>
    /// Those of its constraints and candidates, with 0 for the rest. With just one, each row chooses for itself.
    /// </summary>
    public int[] Rosters { get; init; } = [0];
}

/// <summary>The model as the phases of causalisation work on it, one after the other.</summary>
internal sealed class EquationSystem
{
    private Dictionary<string, int>? rosterNumbers;

    public EquationSystem(FlatModel model, ISituation? situation, Obstacles obstacles)
    {
        Model = model;
        Obstacles = obstacles;
        Symbols = new SymbolCatalog(model.Pool, Rosters, capacity: 2 * model.Variables.Count);
        Symbols.Domains.Any |= model.HasSets;
        foreach (FlatVariable variable in model.Variables)
        {
            Symbols.Add(KindOf(variable), variable.Type, variable.Name, variable);
        }

        Terminal = Symbols.Add(SymbolKind.Input, ScalarType.Boolean, "terminal()");
        LooksAhead = Symbols.Add(SymbolKind.Input, ScalarType.Boolean, "$looksAhead");
        Homotopy = Symbols.Add(SymbolKind.Input, ScalarType.Real, "$homotopy");
        Parameters = new ParameterValues(Symbols, situation, obstacles, model.HasSets);
        Arrival = new Arrival(model, Symbols, situation);
        Modes = new SystemModes(model, Symbols);
    }

    public FlatModel Model { get; }

    public ExprPool Pool => Model.Pool;

    public IReadOnlyList<FlatRoster> Rosters => Model.Structure?.Rosters ?? [];

    public SymbolCatalog Symbols { get; }

    public ParameterValues Parameters { get; }

    public Arrival Arrival { get; }

    public SystemModes Modes { get; }

    /// <summary>Ask for it only once the aliases are eliminated.</summary>
    public AliasAttributes Attributes => field ??= new AliasAttributes(Symbols);

    public Symbol Terminal { get; }

    public Symbol LooksAhead { get; }

    public Symbol Homotopy { get; }

    /// <summary>The parameters that are not free, each after those that its binding needs.</summary>
    public List<Symbol> BoundParameters { get; } = [];

    public List<Equation> Equations { get; } = [];

    /// <summary>The written ones first, then the fixed start values.</summary>
    public List<Equation> InitialEquations { get; } = [];

    public List<FlatAction> Actions { get; } = [];

    public List<FlatAction> InitialActions { get; } = [];

    public List<FlatSwitch> Switches { get; } = [];

    public List<Condition> Conditions { get; } = [];

    public List<SampleOperator> Samples { get; } = [];

    public List<Delay> Delays { get; } = [];

    public List<StateSet> StateSets { get; } = [];

    /// <summary>
    /// The parameter expressions that are divided by, where a create decides their values.
    /// </summary>
    public HashSet<Expr> RowDivisors { get; } = [];

    public StorageMatrices StorageMatrices => field ??= new StorageMatrices(Symbols);

    public Obstacles Obstacles { get; }

    public static void MapAll<T>(List<T> items, Func<T, T> map)
    {
        for (int i = 0; i < items.Count; i++)
        {
            items[i] = map(items[i]);
        }
    }

    /// <summary>0 for a population that is none.</summary>
    public int RosterNamed(string population) =>
        (
            rosterNumbers ??= Enumerable
                .Range(0, Rosters.Count)
                .ToDictionary(index => Rosters[index].Name, index => index + 1)
        ).GetValueOrDefault(population);

    /// <summary>Rewrites every equation and action.</summary>
    public void Rewrite(Func<Expr, Expr> rewrite)
    {
        MapAll(Equations, equation => equation.Map(rewrite));
        MapAll(InitialEquations, equation => equation.Map(rewrite));
        MapAll(Actions, action => action.Map(rewrite));
        MapAll(InitialActions, action => action.Map(rewrite));
        MapAll(Switches, condition => condition with { Condition = rewrite(condition.Condition) });
    }

    private static SymbolKind KindOf(FlatVariable variable) =>
        variable switch
        {
            { Form: VariableForm.Replaced } => SymbolKind.Temporary,
            { Variability: Variability.Constant or Variability.Parameter } => SymbolKind.Parameter,
            { Direction: PortDirection.Input } => SymbolKind.Input,
            { Variability: Variability.Continuous, Type: ScalarType.Real } => SymbolKind.Continuous,
            _ => SymbolKind.Discrete,
        };
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The jumps of a change that stays within a configuration. Integrated across the instant, each equation of the highest
/// derivatives is linear in their impulses, and that of a constraint must make up for what the values of before lack.
/// This system has the run's own matching, so it is solved as the run's is: once for all rows.
/// </summary>
internal sealed class Impulses
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly ExprPool pool;
    private readonly ShiftingConstraints constraints;
    private readonly Dictionary<Symbol, Symbol> impulses = [];
    private readonly Dictionary<Symbol, Symbol> befores = [];
    private readonly Dictionary<Expr, Expr> views;
    private readonly Rewriter asBefore;

    private Impulses(EquationSystem system, ShiftingConstraints constraints, List<Match> running, BlockSorter sorter)
    {
        this.system = system;
        this.constraints = constraints;
        symbols = system.Symbols;
        pool = system.Pool;
        views = constraints
            .Equations.Where(view => view.DefinesView)
            .ToDictionary(view => view.Left, view => view.Right);
        asBefore = new Rewriter(Contents.Variable, AsBefore);
        List<Match> continuous = running.FindAll(match => match.Unknown.Kind == SymbolKind.Continuous);
        HashSet<int> rates = WrittenDerivatives(continuous);

        // A variable may have a derivative for the sake of one mode, and pass an impulse on in another.
        List<Match> highest = continuous.FindAll(match => system.Modes.Any || match.Unknown.Derivative is null);
        HashSet<int> struck = Struck(highest);
        List<Match> needed = Needed(highest.FindAll(match => struck.Contains(match.Unknown.Index)), rates);
        needed.ForEach(match => impulses[match.Unknown] = symbols.Companion(match.Unknown, "impulse"));
        IEnumerable<Symbol> moved = impulses.Keys.Select(rate => rate.Integral).OfType<Symbol>();
        foreach (Symbol variable in constraints.Variables.Union(moved).Where(variable => !variable.IsView))
        {
            befores[variable] = symbols.Companion(variable, "before");
        }

        Storages = [.. befores.Keys.Where(variable => rates.Contains(variable.Derivative!.Index))];
        var steadiness = new Steadiness(symbols, continuous, rates, struck);
        Blocks = sorter.Sort(
            needed.ConvertAll(match => new Match(Balance(match, steadiness), impulses[match.Unknown]))
        );
    }

    /// <summary>Each variable whose value of before is needed, with the symbol that holds that.</summary>
    public IReadOnlyDictionary<Symbol, Symbol> Befores => befores;

    /// <summary>Those of them whose derivatives the model's text takes. Only an impulse may change one.</summary>
    public List<Symbol> Storages { get; }

    /// <inheritdoc cref="ShiftingConstraints.Rosters"/>
    public HashSet<int> Rosters => constraints.Rosters;

    /// <inheritdoc cref="Jumps.OnlyStarts"/>
    public Func<Symbol, Expr?> OnlyStartOf => field ??= Jumps.OnlyStarts(system);

    /// <inheritdoc cref="ShiftingConstraints.AreAll"/>
    public bool TakesAll => constraints.AreAll;

    /// <summary>From the values of before, they compute the impulses.</summary>
    public List<Block> Blocks { get; }

    /// <summary>What must be zero, since it meets a factor that jumps.</summary>
    public List<Expr> Undefined { get; } = [];

    /// <summary>Null if no change within the configuration can make anything jump.</summary>
    /// <param name="running">The equations of the run, less those of state sets.</param>
    public static Impulses? Of(
        EquationSystem system,
        ShiftingConstraints constraints,
        List<Match> running,
        BlockSorter sorter
    ) => constraints.Equations.Count == 0 ? null : new Impulses(system, constraints, running, sorter);

    /// <summary>By how much a variable of <see cref="Befores"/> jumps.</summary>
    public Expr JumpOf(Symbol variable) => impulses.GetValueOrDefault(variable.Derivative!)?.Node ?? pool.Zero;

    /// <summary>Whether it is one of <see cref="Befores"/> that a constraint determines.</summary>
    public bool Determines(Symbol variable) => !variable.IsState && befores.ContainsKey(variable);

    /// <summary>
    /// Whether a column is tied to a state that stands only for the members, so that it has no value without them.
    /// </summary>
    public bool IsUnanchored(Symbol storage)
    {
        List<Symbol> tied = constraints.TiedTo(storage, symbols);
        bool HasValue(Symbol other) => other.Roster == 0 || OnlyStartOf(other) is not null;
        return tied.Exists(other => other is { IsState: true, Roster: 0 }) && !tied.Intersect(Storages).Any(HasValue);
    }

    private HashSet<int> WrittenDerivatives(List<Match> continuous) =>
        [
            .. continuous
                .Where(match =>
                    match.Equation is { Integral: null, DefinesView: false } && !system.Modes.Decide(match.Equation)
                )
                .SelectMany(match => match.Equation.Variables(symbols.Finder))
                .Where(index => symbols[index].Integral is not null),
            .. system.Modes.Rates,
        ];

    private int[] SmoothIn(Match match) => [.. symbols.Finder.Smooth(match.Equation.Left, match.Equation.Right)];

    private bool MayBeViolated(Equation equation) =>
        equation.Integral is { DefinesView: false } constraint
        && constraints.Equations.Contains(constraint)
        && !constraints.Equations.Contains(equation);

    // All that follows from a constraint's derivative.
    private HashSet<int> Struck(List<Match> highest)
    {
        ILookup<int, int> users = highest
            .SelectMany(match => SmoothIn(match).Select(read => (Read: read, User: match.Unknown.Index)))
            .ToLookup(use => use.Read, use => use.User);
        IEnumerable<Match> violated = highest.Where(match => MayBeViolated(match.Equation));
        return [.. Adjacency.Reach(violated.Select(match => match.Unknown.Index), variable => users[variable])];
    }

    // An impulse in something like a power, which nothing integrates, needs no value.
    private List<Match> Needed(List<Match> struck, HashSet<int> rates)
    {
        Dictionary<int, Match> byUnknown = struck.ToDictionary(match => match.Unknown.Index);
        IEnumerable<int> integrated = byUnknown.Keys.Where(index =>
            rates.Contains(index) || symbols[index].Integral is { IsState: true }
        );
        HashSet<int> needed =
        [
            .. Adjacency.Reach(integrated, variable => SmoothIn(byUnknown[variable]).Where(byUnknown.ContainsKey)),
        ];
        return struck.FindAll(match => needed.Contains(match.Unknown.Index));
    }

    // A view follows the members as they are now.
    private Expr? AsBefore(Expr node, Rewriter rewriter) =>
        node.Op != Op.Variable ? null
        : views.TryGetValue(node, out Expr? value) ? rewriter.Rewrite(value)
        : befores.GetValueOrDefault(symbols[node])?.Node ?? node;

    private Equation Balance(Match match, Steadiness steadiness)
    {
        var (equation, unknown) = match;
        var along = new Differentiator(
            DerivativeKind.Time,
            leaf => impulses.GetValueOrDefault(symbols[leaf])?.Node,
            timeVaries: false
        );
        Expr violation = MayBeViolated(equation) ? asBefore.Rewrite(equation.Integral!.Residual) : pool.Zero;
        if (along.Derive(equation.Left) is { } left && along.Derive(equation.Right) is { } right)
        {
            if (steadiness.IsSteady(left) && steadiness.IsSteady(right))
            {
                return new Equation(left + violation, right, equation.Origin)
                {
                    ReadsOtherRows = equation.ReadsOtherRows,
                };
            }
        }

        // With a factor that jumps too, the integral depends on the path, so only impulses of zero are defined.
        Undefined.Add(violation);
        Undefined.AddRange(
            SmoothIn(match).Select(read => impulses.GetValueOrDefault(symbols[read])?.Node).OfType<Expr>()
        );
        return new Equation(impulses[unknown].Node, pool.Zero, equation.Origin);
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Chooses the start values that fill in missing initial conditions (section 8.6.2). A state competes with its twins:
/// the variables that linear equations tie to the states, such as the same temperature in other units, a geared angle
/// or a difference.
/// </summary>
/// <param name="matching">Of the initial equations, which leave some of the unknowns open.</param>
internal sealed class StartChoice(
    EquationSystem system,
    List<Equation> equations,
    Matching matching,
    List<Symbol> unknowns
)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly LinearTerms linear = new(system.Pool, system.Symbols.IsInvariant);
    private readonly Dictionary<int, List<(int Column, double Value)>> rows = [];
    private readonly List<Symbol> displacedTwins = [];
    private List<Symbol> outrankedAcrossSets = [];
    private Dictionary<Symbol, Expr>? implied;

    /// <summary>The twins and states whose start values others have made needless.</summary>
    public IEnumerable<Symbol> Displaced => displacedTwins.Concat(outrankedAcrossSets);

    /// <summary>
    /// The unknowns in the order in which they are to be given their start values, as long as conditions are missing.
    /// </summary>
    public List<Symbol> Order()
    {
        var inSets = system.StateSets.SelectMany(set => set.Candidates).ToHashSet();
        List<Symbol> storages = unknowns.FindAll(symbol =>
            symbol.IsState || inSets.Contains(symbol) || (symbol.IsDifferentiated && symbol.HasOwnStart)
        );
        List<Symbol> twins = IndependentTwins();
        var displaced = displacedTwins.ToHashSet();
        var isTwin = twins.ToHashSet();

        // A variable that is tied to the states in another way may be singular at its start value, so it only stands in
        // for a missing one.
        IEnumerable<Symbol> continuous = storages
            .Union(twins)
            .Where(symbol => symbol.IsState || !displaced.Contains(symbol))
            .OrderBy(symbol => !system.Arrival.IsCarried(symbol))
            .ThenBy(displaced.Contains)
            .ThenBy(symbol => !symbol.HasOwnStart)
            .ThenBy(symbol => !symbol.IsState && !isTwin.Contains(symbol))
            .ThenBy(symbol => symbol.StartRank.Order)
            .ThenBy(symbol => !symbol.IsState);
        return
        [
            .. continuous,
            .. unknowns.Where(symbol => symbol.Kind == SymbolKind.Pre),
            .. unknowns.Where(symbol => symbol.IsFree && symbol.Declaration?.Start is not null),
        ];
    }

    /// <summary>
    /// Checks that all that could fill in a missing condition is in the same domain as what it would determine.
    /// </summary>
    public void CheckSets(IEnumerable<Equation> surplus)
    {
        HashSet<int> open = Open();
        var crossing = new CrossingReads(system, equations, matching, open);
        List<Symbol> states = unknowns.FindAll(symbol => symbol.IsState && open.Contains(symbol.Index));
        List<Symbol> others = unknowns.FindAll(symbol => MayCompete(symbol) && !NamesRate(symbol));
        crossing.CheckSurplus(surplus);

        // Among scalars one of these may be the state, which wins a tie.
        IEnumerable<Symbol> dummies = unknowns.Where(symbol =>
            symbol is { Derivative: not null, IsState: false, IsView: false }
        );
        crossing.CheckStarts(
            dummies.Where(dummy => !states.TrueForAll(state => RankOf(state).Beats(dummy.StartRank))),
            linearOnly: false
        );
        crossing.CheckStarts(
            others.Where(other => states.Exists(state => other.StartRank.Beats(RankOf(state)))),
            linearOnly: true
        );
        crossing.CheckStarts(states.TrueForAll(state => state.HasOwnStart) ? [] : others, linearOnly: false);
        outrankedAcrossSets = [.. crossing.Among(others.Where(system.Attributes.StartsAtParameter), linearOnly: true)];
    }

    /// <summary>
    /// What an unknown is to start at. Ask in their order, and extend the matching as they are taken.
    /// </summary>
    public Expr ValueOf(Symbol symbol)
    {
        if (system.Arrival.IsCarried(symbol))
        {
            return system.Arrival.Before(symbol);
        }

        Expr? fromOthers = symbol is { IsState: true, HasOwnStart: false }
            ? (implied ??= Implied()).GetValueOrDefault(symbol)
            : null;
        return fromOthers ?? symbol.Start ?? system.Pool.Zero;
    }

    // For the states that have no start value at all, those that nonlinear equations give, as for an energy from a mass
    // and a temperature.
    private Dictionary<Symbol, Expr> Implied()
    {
        List<Symbol> givers = unknowns.FindAll(symbol => MayCompete(symbol) && !NamesRate(symbol));
        if (givers.Count == 0)
        {
            return [];
        }

        HashSet<int> open = Open();
        IEnumerable<Relation> relations = open.Select(matching.EquationOf)
            .Where(row => row != Matching.None)
            .Select(row => new Relation(
                equations[row],
                Array.FindAll(equations[row].Variables(symbols.Finder), open.Contains)
            ))
            .Where(relation =>
                !symbols
                    .Finder.All(relation.Equation.Residual)
                    .Exists(index => symbols[index].Kind == SymbolKind.Condition)
            );
        var propagation = new GuessPropagation(
            system,
            [.. relations],
            givers.Where(giver => open.Contains(giver.Index)),
            open.Contains,
            isForStates: true
        );
        return propagation
            .Of(
                unknowns.FindAll(symbol =>
                    symbol is { IsState: true, HasOwnStart: false } && open.Contains(symbol.Index)
                )
            )
            .ToDictionary(guess => guess.Target, guess => guess.Value);
    }

    private HashSet<int> Open() =>
        [
            .. matching.Underdetermined(
                unknowns.Select(symbol => symbol.Index).Where(index => matching.EquationOf(index) == Matching.None)
            ),
        ];

    private bool MayCompete(Symbol symbol) =>
        symbol is { Kind: SymbolKind.Continuous, IsState: false, HasOwnStart: true, IsFixed: false }
        && !system.Arrival.IsCarried(symbol);

    private StartRank RankOf(Symbol symbol) => system.Arrival.IsCarried(symbol) ? StartRank.Fixed : symbol.StartRank;

    // Elimination takes the least confident first, so what it leaves free is the most confident set that is
    // independent.
    private List<Symbol> IndependentTwins()
    {
        List<Symbol> rivals = Rivals();
        if (rivals.Count == 0)
        {
            return [];
        }

        HashSet<int> tied = TiedToStates();
        rivals.RemoveAll(rival => !tied.Contains(rival.Index));
        List<Symbol> contenders =
        [
            .. unknowns.Where(symbol => symbol.IsState && tied.Contains(symbol.Index)),
            .. rivals,
        ];
        List<int> needed = Adjacency.Reach(contenders.Select(symbol => symbol.Index), variable =>
            rows.GetValueOrDefault(variable)?.Select(entry => entry.Column) ?? []
        );
        var selection = new ColumnSelection([.. needed.Where(rows.ContainsKey).Select(variable => rows[variable])]);
        foreach (int variable in needed.Skip(contenders.Count))
        {
            selection.TryTake(variable);
        }

        IEnumerable<Symbol> leastFirst = contenders
            .OrderBy(symbol => RankOf(symbol).Order)
            .ThenBy(symbol => !symbol.IsState)
            .Reverse();
        displacedTwins.AddRange(leastFirst.Where(symbol => selection.TryTake(symbol.Index)));
        return [.. rivals.Except(displacedTwins)];
    }

    // Those that could displace a state, as they are or with a parameter set.
    private List<Symbol> Rivals()
    {
        StartRank least = StartRank.Fixed;
        foreach (Symbol state in unknowns.Where(symbol => symbol.IsState && least.Beats(RankOf(symbol))))
        {
            least = RankOf(state);
        }

        return unknowns.FindAll(symbol =>
            MayCompete(symbol)
            && (symbol.StartRank.Beats(least) || system.Attributes.StartsAtParameter(symbol))
            && !NamesRate(symbol)
        );
    }

    // As a does in a = der(v). Its start value would ask for a steady state.
    private bool NamesRate(Symbol symbol) => !symbol.IsDifferentiated && Rates.Contains(symbol.Node);

    private HashSet<Expr> Rates =>
        field ??= [
            .. equations
                .Where(equation => symbols.AsSymbol(equation.Left)?.Integral is not null)
                .Select(equation => equation.Right),
            .. equations
                .Where(equation => symbols.AsSymbol(equation.Right)?.Integral is not null)
                .Select(equation => equation.Left),
        ];

    // The open variables that follow from the states by linear equations alone. It notes those equations.
    private HashSet<int> TiedToStates()
    {
        HashSet<int> open = Open();
        List<int> untied = [];
        foreach (int variable in open)
        {
            int equation = matching.EquationOf(variable);
            if (
                equation != Matching.None
                && symbols[variable].Kind == SymbolKind.Continuous
                && Row(equations[equation], open) is { } row
                && row.Exists(entry => entry.Column == variable)
            )
            {
                rows[variable] = row;
            }
            else if (equation != Matching.None || !symbols[variable].IsState)
            {
                untied.Add(variable);
            }
        }

        ILookup<int, int> users = rows.SelectMany(row => row.Value.Select(entry => (entry.Column, User: row.Key)))
            .ToLookup(use => use.Column, use => use.User);
        open.ExceptWith(Adjacency.Reach(untied, variable => users[variable]));
        return open;
    }

    private List<(int Column, double Value)>? Row(Equation equation, HashSet<int> open)
    {
        List<(int Column, double Value)> row = [];
        linear.Split(equation.Residual);
        foreach (var (factor, atom) in linear.Terms)
        {
            if (atom.Op != Op.Variable && symbols.Finder.All(atom).Exists(open.Contains))
            {
                return null;
            }

            if (atom.Op == Op.Variable && open.Contains(atom.Index))
            {
                double value = system.Parameters.VanishesInSet(factor) ? 0 : system.Parameters.AtFirstPoint(factor);
                row.Add((atom.Index, double.IsFinite(value) ? value : system.Parameters.Arbitrary(factor)));
            }
        }

        row.RemoveAll(entry => entry.Value == 0);
        return row;
    }
}

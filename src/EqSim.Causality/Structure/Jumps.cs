using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A change of structure has no defined outcome unless this expression is zero.</summary>
internal readonly record struct JumpLimit(Symbol Variable, Expr Mismatch, Origin Origin);

/// <summary>
/// The conditions under which states carry over into new constraints. Integrating the equations across the instant
/// leaves only their impulses: C·der(v) = i becomes C·Δv = ∫i dt. These linear equations and the constraints give the
/// jumps, and conserve whatever the model's balances do.
/// </summary>
internal sealed class Jumps
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly Dictionary<int, Symbol> impulses = [];
    private readonly SortedSet<int> derivatives = [];
    private readonly List<Equation> still = [];
    private readonly HashSet<int> geometry = [];

    /// <param name="running">The equations of the run, with their derivatives.</param>
    /// <param name="initial">
    /// The new components' initial equations. Those that give a state its value are taken out.
    /// </param>
    /// <param name="inPlace">These follow, and take over the storages that are tied to members.</param>
    public Jumps(EquationSystem system, IReadOnlyList<Match> running, List<Equation> initial, Impulses? inPlace)
    {
        this.system = system;
        symbols = system.Symbols;
        List<Match> matches = [.. running.Where(match => match.Unknown.Kind == SymbolKind.Continuous)];
        List<Equation> continuous = matches.ConvertAll(match => match.Equation);
        derivatives.UnionWith(
            continuous
                .Where(equation => equation.Integral is null && !system.Modes.Decide(equation))
                .SelectMany(equation => equation.Variables(symbols.Finder))
                .Where(index => symbols[index] is { Integral: not null, Roster: 0 })
        );
        derivatives.UnionWith(system.Modes.Rates.Where(index => symbols[index].Roster == 0));
        var constraints = continuous
            .Select(equation => equation.Integral)
            .OfType<Equation>()
            .Select(equation => equation.Written)
            .ToHashSet();
        if (constraints.Count > 0 && inPlace?.TakesAll != true)
        {
            AddBalances(
                matches.FindAll(match =>
                    match.Equation.Integral is null && !constraints.Contains(match.Equation.Written)
                ),
                matches
            );
        }

        Arrival arrival = system.Arrival;
        var poses = new CarriedPoses(system);
        List<Equation> givingWay = [];
        foreach (
            Symbol storage in derivatives
                .Select(index => symbols[index].Integral!)
                .Where(storage => !poses.Renewed.Contains(storage.Root) && !system.Modes.Stores.ContainsKey(storage))
        )
        {
            Expr? before = arrival.IsCarried(storage) ? arrival.Before(storage) : TakeStart(storage, initial);
            Symbol? impulse = impulses.GetValueOrDefault(storage.Derivative!.Index);
            if (before is not null && inPlace?.Determines(storage) != true)
            {
                Keep(storage, before, impulse);
            }
            else if (before is null && impulse is not null)
            {
                givingWay.Add(new Equation(impulse.Node, system.Pool.Zero, SystemLoader.OriginOf(storage)));
            }
        }

        poses.Coordinates.ForEach(coordinate => Keep(coordinate, arrival.Before(coordinate), impulse: null));

        // A new variable with no value of its own takes the one that it meets, and so no impulse.
        Conditions.AddRange([.. givingWay, .. still]);
    }

    /// <summary>That the states which no impulse reaches keep their values.</summary>
    public List<Equation> KeptStates { get; } = [];

    /// <summary>
    /// The same for variables that are no states. There may be many more of these than it takes to place the rest.
    /// </summary>
    public List<Equation> KeptOthers { get; } = [];

    /// <summary>The balances of the impulses, which may determine nothing else.</summary>
    public List<Equation> Balances { get; } = [];

    /// <summary>
    /// For what can jump, in order of priority. One that the earlier already determine is left out, and the limits
    /// cover it.
    /// </summary>
    public List<Equation> Conditions { get; } = [];

    public List<JumpLimit> Limits { get; } = [];

    /// <summary>Those that nothing determines are zero.</summary>
    public IEnumerable<Symbol> Impulses => impulses.Values;

    /// <summary>
    /// Whether the factors of the impulses follow from a variable, as lever arms do from positions. No jump can
    /// determine it.
    /// </summary>
    public bool IsGeometry(int variable) => geometry.Contains(variable);

    /// <summary>The value that an initial equation gives a storage by itself, if it does.</summary>
    public static Expr? StartIn(Equation equation, Symbol storage, SymbolCatalog symbols) =>
        !symbols.IsInvariant(equation.Right) ? null
        : equation.Left == storage.Node ? equation.Right
        : equation.Left == -storage.Node ? -equation.Right
        : null;

    /// <summary>The same, if exactly one of the model's initial equations does.</summary>
    public static Func<Symbol, Expr?> OnlyStarts(EquationSystem system)
    {
        ILookup<Expr, Equation> byVariable = system.InitialEquations.ToLookup(equation =>
            equation.Left.Op == Op.Negate ? equation.Left[0] : equation.Left
        );
        return storage =>
            byVariable[storage.Node]
                .Select(equation => StartIn(equation, storage, system.Symbols))
                .OfType<Expr>()
                .ToList()
                is [var only]
                ? only
                : null;
    }

    private void Keep(Symbol variable, Expr before, Symbol? impulse)
    {
        ExprPool pool = system.Pool;
        Origin origin = SystemLoader.OriginOf(variable);
        var equation = new Equation(variable.Alias ?? variable.Node, before + (impulse?.Node ?? pool.Zero), origin);
        (
            impulse is not null ? Conditions
            : variable.IsState ? KeptStates
            : KeptOthers
        ).Add(equation);
        Symbol named = symbols.AsSymbol(equation.Left) ?? variable;
        Limits.Add(new JumpLimit(named, equation.Residual / (pool.One + pool.Apply(Op.Abs, before)), origin));
        still.AddRange(impulse is null ? [] : [new Equation(impulse.Node, pool.Zero, origin)]);
    }

    private Expr? TakeStart(Symbol storage, List<Equation> initial)
    {
        Equation? start = initial.Find(equation => StartIn(equation, storage, symbols) is not null);
        return start is not null && initial.Remove(start) ? StartIn(start, storage, symbols) : null;
    }

    private bool IsHighest(int index) => symbols[index] is { Kind: SymbolKind.Continuous, Derivative: null, Roster: 0 };

    // An equation that is solved through the rows of a roster has a factor for its unknown that is not known here.
    private Dictionary<int, Expr?> FactorsOf(Match balance, PartialDerivatives gradient)
    {
        Dictionary<int, Expr?> factors = gradient.Of(balance.Equation.Residual, IsHighest);
        int unknown = balance.Unknown.Index;
        bool ReadsRows() =>
            Array.Exists(balance.Equation.Variables(symbols.Finder), index => symbols[index].Roster > 0);
        return IsHighest(unknown) && !factors.ContainsKey(unknown) && ReadsRows()
            ? new(factors) { [unknown] = null }
            : factors;
    }

    private void AddBalances(List<Match> balances, List<Match> running)
    {
        var gradient = new PartialDerivatives(symbols.Pool, symbols.IsBound, DerivativeKind.Partial);
        List<Dictionary<int, Expr?>> rows = balances.ConvertAll(balance => FactorsOf(balance, gradient));
        var matching = new Matching(symbols.Count, rows.Select(row => row.Keys.ToArray()));
        matching.Complete();

        // Where there are as many balances as unknowns, no impulse can arise.
        HashSet<int> struck =
        [
            .. matching.Underdetermined(
                rows.SelectMany(row => row.Keys).Where(index => matching.EquationOf(index) == Matching.None)
            ),
        ];
        SortedSet<int> kept = [.. struck.Select(matching.EquationOf).Where(row => row != Matching.None)];
        DropDeadEnds(rows, struck, kept);
        DropRedundantCoordinates(rows, struck, kept);
        var steadiness = new Steadiness(symbols, running, derivatives, struck);
        List<Expr> factors = [];
        foreach (
            int index in kept.SelectMany(row => rows[row].Keys).Concat(derivatives).Where(struck.Contains).Distinct()
        )
        {
            impulses[index] = symbols.Add(SymbolKind.Continuous, name: $"impulse({symbols[index].Name})");
        }

        foreach (int row in kept)
        {
            var terms = rows[row].Where(entry => struck.Contains(entry.Key)).ToList();

            // The stand-ins for other factors are unrelated, so that they cannot make the balances singular.
            Expr Factor(Expr? factor, int index) =>
                steadiness.IsSteady(factor)
                    ? factor!
                    : system.Pool.Constant(ParameterValues.Arbitrary((row * rows.Count) + index));
            Expr sum = system.Pool.Sum(
                terms.ConvertAll(term => Factor(term.Value, term.Key) * impulses[term.Key].Node)
            );
            Balances.Add(new Equation(sum, system.Pool.Zero, balances[row].Equation.Origin));
            factors.AddRange(terms.Where(term => steadiness.IsSteady(term.Value)).Select(term => term.Value!));

            // With a factor that jumps too, the integral depends on the path, so only an impulse of zero is defined.
            Limits.AddRange(
                terms
                    .Where(term => !steadiness.IsSteady(term.Value))
                    .Select(term => new JumpLimit(
                        symbols[term.Key],
                        impulses[term.Key].Node,
                        balances[row].Equation.Origin
                    ))
            );
        }

        geometry.UnionWith(steadiness.Behind(factors));
    }

    // An impulse in something like a power, which no state integrates, needs no value.
    private void DropDeadEnds(List<Dictionary<int, Expr?>> rows, HashSet<int> struck, SortedSet<int> kept)
    {
        var users = kept.SelectMany(row => rows[row].Keys.Where(struck.Contains).Select(index => (index, row)))
            .GroupBy(use => use.index, use => use.row)
            .ToDictionary(group => group.Key, group => group.ToHashSet());
        var pending = new Queue<int>(users.Keys);
        while (pending.TryDequeue(out int index))
        {
            if (users[index].Count == 1 && !derivatives.Contains(index))
            {
                int row = users[index].Single();
                kept.Remove(row);
                foreach (int other in rows[row].Keys.Where(struck.Contains))
                {
                    users[other].Remove(row);
                    pending.Enqueue(other);
                }
            }
        }
    }

    // The rates of a quaternion outnumber their equations, yet no force acts on them. Such balances hold nothing but
    // derivatives, with factors that would jump along, so the only jump that is defined is none.
    private void DropRedundantCoordinates(List<Dictionary<int, Expr?>> rows, HashSet<int> struck, SortedSet<int> kept)
    {
        IEnumerable<int> StruckIn(int row) => rows[row].Keys.Where(struck.Contains);
        ILookup<int, int> users = kept.SelectMany(row => StruckIn(row).Select(index => (index, row)))
            .ToLookup(use => use.index, use => use.row);
        HashSet<int> seen = [];
        foreach (int first in kept.ToList().Where(row => !seen.Contains(row)))
        {
            List<int> group = Adjacency.Reach([first], row => StruckIn(row).SelectMany(index => users[index]));
            seen.UnionWith(group);
            HashSet<int> rates = [.. group.SelectMany(StruckIn)];
            bool JumpsAlong(Expr? factor) =>
                factor is not null
                && symbols.Finder.All(factor).Exists(index => rates.Contains(symbols[index].Derivative?.Index ?? -1));
            if (
                rates.All(derivatives.Contains)
                && group.TrueForAll(row => StruckIn(row).All(index => JumpsAlong(rows[row][index])))
            )
            {
                kept.ExceptWith(group);
                struck.ExceptWith(rates);
            }
        }
    }
}

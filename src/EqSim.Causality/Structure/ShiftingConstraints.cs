using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The constraints that a change within a configuration can make untrue, because they tie members to each other or to
/// the rest; those whose impulses pass through members; and all that share variables with these. After a change,
/// <see cref="Impulses"/> restores them.
/// </summary>
internal sealed class ShiftingConstraints
{
    private ShiftingConstraints(HashSet<Equation> equations, List<Symbol> variables)
    {
        Equations = equations;
        Variables = variables;
    }

    public static ShiftingConstraints None => new([], []);

    /// <summary>Each is the <see cref="Equation.Integral"/> of another.</summary>
    public HashSet<Equation> Equations { get; }

    /// <summary>The continuous variables that they hold, each of which has a derivative.</summary>
    public List<Symbol> Variables { get; }

    /// <summary>The numbers of the rosters that they tie.</summary>
    public HashSet<int> Rosters { get; private init; } = [];

    /// <summary>The variables that constraints tie to one, at its own order of derivative.</summary>
    public List<Symbol> TiedTo(Symbol variable, SymbolCatalog symbols)
    {
        ILookup<Symbol, List<Symbol>> users = Equations
            .Select(equation => ContinuousIn(equation, symbols))
            .SelectMany(read => read.Select(one => (One: one, All: read)))
            .ToLookup(use => use.One, use => use.All);
        return Adjacency
            .Reach([variable.Index], index => users[symbols[index]].SelectMany(read => read).Select(read => read.Index))
            .ConvertAll(index => symbols[index]);
    }

    /// <summary>Whether they are all the model's, as they are if any depends on a mode.</summary>
    public bool AreAll { get; private init; }

    /// <summary>Needs the states chosen. Asks to unroll a roster for which no one choice suits every size.</summary>
    public static ShiftingConstraints Find(EquationSystem system, List<Match> running)
    {
        if (system.Rosters.Count == 0 && !system.Modes.Any)
        {
            return None;
        }

        SymbolCatalog symbols = system.Symbols;
        List<Match> derived = running.FindAll(match => match.Equation.Integral is not null);
        List<Equation> constraints = derived.ConvertAll(match => match.Equation.Integral!);
        List<Symbol>[] variables = [.. constraints.Select(constraint => ContinuousIn(constraint, symbols))];
        ILookup<Symbol, int> users = variables
            .SelectMany((read, index) => read.Select(variable => (variable.Root, Index: index)))
            .ToLookup(use => use.Root, use => use.Index);
        int[] tied = [.. constraints.Select(constraint => RosterTiedBy(constraint, system))];
        List<int> tying = [.. Enumerable.Range(0, constraints.Count).Where(index => tied[index] > 0)];
        tying.RemoveAll(index => system.Modes.Constraints.Contains(constraints[index]));
        tying.ForEach(index => Check(system, constraints[index], variables[index]));
        Dictionary<int, int> struck = derived.Count == 0 ? [] : RostersStruck(running, symbols);
        int RosterOf(int index) =>
            tied[index] > 0 ? tied[index] : struck.GetValueOrDefault(derived[index].Unknown.Index);
        List<int> seeds = [.. Enumerable.Range(0, constraints.Count).Where(index => RosterOf(index) > 0)];
        bool areAll = ModeJumps.AreNeeded(system, constraints);
        List<int> shifting = areAll
            ? [.. Enumerable.Range(0, constraints.Count)]
            : Adjacency.Reach(seeds, index => variables[index].SelectMany(read => users[read.Root]));
        shifting.Sort();
        foreach (int roster in seeds.Select(RosterOf).Where(roster => system.Rosters[roster - 1].Nesting is not null))
        {
            system.Obstacles.Unroll(roster, "a constraint reaches the members of its members");
        }

        return new ShiftingConstraints(
            [.. shifting.Select(index => constraints[index])],
            [.. shifting.SelectMany(index => variables[index]).Union(system.Modes.Constrained)]
        )
        {
            Rosters = [.. seeds.Select(RosterOf)],
            AreAll = areAll,
        };
    }

    // For each unknown outside the rosters whose impulse would move a state by way of some rows: their roster.
    private static Dictionary<int, int> RostersStruck(List<Match> running, SymbolCatalog symbols)
    {
        Dictionary<int, Equation> highest = running
            .Where(match => match.Unknown is { Kind: SymbolKind.Continuous, Derivative: null })
            .ToDictionary(match => match.Unknown.Index, match => match.Equation);
        IEnumerable<int> Sources(int unknown) =>
            symbols.Finder.Smooth(highest[unknown].Left, highest[unknown].Right).Where(highest.ContainsKey);
        List<int> integrated = Adjacency.Reach(
            highest.Keys.Where(index => symbols[index].Integral is not null),
            Sources
        );
        Dictionary<int, int> struck = [];
        foreach (var columns in integrated.GroupBy(index => symbols[index].Roster).Where(group => group.Key > 0))
        {
            foreach (int source in Adjacency.Reach(columns, Sources).Where(index => symbols[index].Roster == 0))
            {
                struck[source] = columns.Key;
            }
        }

        return struck;
    }

    private static List<Symbol> ContinuousIn(Equation equation, SymbolCatalog symbols) =>
        [
            .. symbols
                .Finder.Smooth(equation.Left, equation.Right)
                .Select(index => symbols[index])
                .Where(symbol => symbol.Kind == SymbolKind.Continuous),
        ];

    // 0 if the constraint is the same whoever is alive.
    private static int RosterTiedBy(Equation constraint, EquationSystem system)
    {
        SymbolCatalog symbols = system.Symbols;
        int own = constraint.Origin.Roster;
        foreach (Symbol symbol in constraint.Variables(symbols.Finder).Select(index => symbols[index]))
        {
            int measured = symbols.Domains.Measured(symbol.Node).Roster;
            bool isPosition = own > 0 && symbol.Index == system.Rosters[own - 1].Position;
            bool isForeign = symbol.Roster != own && (symbol.Roster > 0 || symbol.Kind == SymbolKind.Continuous);
            if (measured > 0 || isPosition || isForeign)
            {
                return Math.Max(Math.Max(own, measured), symbol.Roster);
            }
        }

        return 0;
    }

    // A differentiated equation gives up a state of its own domain, and has none to turn to where its pivot vanishes.
    private static void Check(EquationSystem system, Equation constraint, List<Symbol> variables)
    {
        SymbolCatalog symbols = system.Symbols;
        int roster = RosterTiedBy(constraint, system);
        List<Symbol> own = variables.FindAll(symbol => Solvability.IsOwn(symbol, constraint));
        bool hasPivot =
            constraint.Integral is not null || ConstraintsAcrossSets.HasSteadyPivot(system, constraint, own);
        if (!hasPivot || system.Rosters[roster - 1].Rows.HasAxes || variables.Exists(read => read.Domain.HasAxes))
        {
            system.Obstacles.Unroll(
                roster,
                $"no one choice of states suits the constraint {symbols.Print(constraint)} at every size"
            );
        }
    }
}

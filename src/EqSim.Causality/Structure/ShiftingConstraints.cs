using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The constraints that a change within a configuration can make untrue, because they tie members to each other or to
/// the rest, and all that share variables with those. After such a change, <see cref="Impulses"/> restores them.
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

    /// <summary>Needs the states chosen. Asks to unroll a roster for which no one choice suits every size.</summary>
    public static ShiftingConstraints Find(EquationSystem system, IReadOnlyList<Equation> equations)
    {
        if (system.Rosters.Count == 0)
        {
            return None;
        }

        SymbolCatalog symbols = system.Symbols;
        List<Equation> constraints = [.. equations.Select(equation => equation.Integral).OfType<Equation>()];
        List<Symbol>[] variables = [.. constraints.Select(constraint => ContinuousIn(constraint, symbols))];
        ILookup<Symbol, int> users = variables
            .SelectMany((read, index) => read.Select(variable => (variable.Root, Index: index)))
            .ToLookup(use => use.Root, use => use.Index);
        List<int> tying =
        [
            .. Enumerable.Range(0, constraints.Count).Where(i => RosterTiedBy(constraints[i], system) > 0),
        ];
        tying.ForEach(index => Check(system, constraints[index], variables[index]));
        List<int> shifting = Adjacency.Reach(tying, index => variables[index].SelectMany(read => users[read.Root]));
        shifting.Sort();
        return new ShiftingConstraints(
            [.. shifting.Select(index => constraints[index])],
            [.. shifting.SelectMany(index => variables[index]).Distinct()]
        )
        {
            Rosters = [.. tying.Select(index => RosterTiedBy(constraints[index], system))],
        };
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

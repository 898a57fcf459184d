using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The sorted initialisation problem (section 8.6), in which states, pre values and free parameters are unknown too.
/// </summary>
/// <param name="Defaulted">The unknowns that take their start values because nothing else determines them.</param>
/// <param name="Surplus">Initial conditions that the others already determine. The run checks that they hold.</param>
internal sealed record InitialSystem(
    List<Block> Blocks,
    List<Symbol> Defaulted,
    List<Equation> Surplus,
    List<JumpLimit> JumpLimits
)
{
    /// <summary>
    /// That of the model under the number 0, and that of a new row under the number of each roster with unknowns.
    /// </summary>
    /// <param name="running">
    /// The run's equations less those of state sets; the first correspond to the system's own, in order.
    /// </param>
    public static Dictionary<int, InitialSystem> Sort(
        EquationSystem system,
        IReadOnlyList<Match> running,
        IEnumerable<Match> ofStateSets,
        Impulses? impulses,
        BlockSorter sorter
    )
    {
        Rewriter specialise = Specialisation.ForInitialization(system);
        Arrival arrival = system.Arrival;
        Match Initially(Match match, int index) =>
            match with
            {
                Equation =
                    match.Unknown.Kind == SymbolKind.Discrete && arrival.IsCarried(match.Unknown)
                        ? new Equation(match.Unknown.Node, arrival.Before(match.Unknown), match.Equation.Origin)
                        : (index < system.Equations.Count ? system.Equations[index] : match.Equation).Map(specialise),
            };
        List<Match> initially = [.. running.Select(Initially)];
        RemoveZeroDerivatives(initially, running);
        Func<int, List<Match>> initiallyOf = ByRoster(system, initially, match => match.Unknown.Roster);
        ILookup<int, Equation> writtenOf = system
            .InitialEquations.Select(equation => equation.Map(specialise))
            .ToLookup(equation => equation.Origin.Roster);
        List<Equation> pres = TiePres(
            system,
            initially.Select(match => match.Equation).Concat(writtenOf.SelectMany(group => group))
        );
        ILookup<int, Equation> presOf = pres.ToLookup(equation => equation.Origin.Roster);
        List<Symbol> allUnknowns = [.. system.Symbols.All.Where(Solvability.IsInitialUnknown)];
        Func<int, List<Symbol>> unknownsOf = ByRoster(system, allUnknowns, symbol => symbol.Roster);

        // The rows that are there keep what lasts, and the rest of them follows as in the run.
        List<Match> ofOldRows =
        [
            .. Enumerable
                .Range(0, running.Count)
                .Where(index =>
                    running[index].Unknown is { Roster: > 0 } unknown
                    && (
                        unknown.Kind != SymbolKind.Discrete
                        || (!arrival.Existed(unknown) && unknown.Declaration is { IsGenerated: true })
                    )
                )
                .Select(index => running[index]),
            .. ofStateSets.Where(match => match.Unknown.Roster > 0),
            .. arrival.Supplied,
        ];
        return allUnknowns
            .Select(symbol => symbol.Roster)
            .Union(writtenOf.Select(group => group.Key))
            .Union([0])
            .ToDictionary(
                roster => roster,
                roster =>
                {
                    List<Equation> written = [.. writtenOf[roster]];
                    Jumps? jumps =
                        arrival.IsChange && roster == 0
                            ? new Jumps(
                                system,
                                [.. running.Where(match => match.Unknown.Roster == 0)],
                                written,
                                impulses
                            )
                            : null;
                    List<Symbol> unknowns = [.. unknownsOf(roster), .. jumps?.Impulses ?? []];
                    return Sort(system, initiallyOf(roster), written, [.. presOf[roster]], unknowns, jumps, matches =>
                        roster > 0
                            ? SortRow(matches, sorter)
                            : sorter.Sort(ofOldRows.Count > 0 ? [.. matches, .. ofOldRows] : matches)
                    );
                }
            );
    }

    // A new row reads the others as they stand.
    private static List<Block> SortRow(List<Match> matches, BlockSorter sorter) =>
        [
            .. matches.Where(match => match.Equation.ReadsOtherRows).Select(RowRecurrences.AssignmentOf),
            .. sorter.Sort(matches.FindAll(match => !match.Equation.ReadsOtherRows)),
        ];

    private static Func<int, List<T>> ByRoster<T>(EquationSystem system, List<T> items, Func<T, int> rosterOf)
    {
        ILookup<int, T>? groups = system.Rosters.Count == 0 ? null : items.ToLookup(rosterOf);
        return roster => groups is null ? items : [.. groups[roster]];
    }

    private static InitialSystem Sort(
        EquationSystem system,
        List<Match> running,
        List<Equation> written,
        List<Equation> pres,
        List<Symbol> unknowns,
        Jumps? jumps,
        Func<List<Match>, List<Block>> sort
    )
    {
        SymbolCatalog symbols = system.Symbols;
        var equations = new List<Equation>(running.Count + written.Count + pres.Count);
        equations.AddRange(running.Select(match => match.Equation));
        var solvability = new Solvability(symbols);
        Matching matching = MatchAsInRun(
            symbols.Count,
            running,
            [.. running.Select(match => EdgesOf(match, solvability, symbols))]
        );
        List<int> unmatched = [.. matching.UnmatchedEquations()];
        List<Equation> surplus =
        [
            .. unmatched.Where(index => !matching.Augment(index)).Select(index => equations[index]),
        ];
        bool TryAdd(Equation equation, params int[] variables)
        {
            equations.Add(equation);
            return matching.Augment(matching.AddEquation(variables));
        }

        if (jumps is not null)
        {
            AddJumps(system, jumps, equations, matching, unknowns);
        }

        surplus.AddRange(written.Where(equation => !TryAdd(equation, solvability.Initial(equation))));
        pres.ForEach(equation => TryAdd(equation, equation.Left.Index));
        var setStates = system.StateSets.SelectMany(set => set.States).ToHashSet();
        unknowns.RemoveAll(symbol => setStates.Contains(symbol.Root));
        int missing = unknowns.Count(symbol => matching.EquationOf(symbol.Index) == Matching.None);
        List<Symbol> defaulted = [];
        var choice = new StartChoice(system, equations, matching, unknowns);
        if (missing > 0 && system.Model.HasSets)
        {
            choice.CheckSets(surplus);
        }

        foreach (Symbol symbol in missing == 0 ? [] : choice.Order().Concat(jumps?.Impulses ?? []))
        {
            if (defaulted.Count >= missing)
            {
                continue;
            }

            var start = new Equation(symbol.Node, choice.ValueOf(symbol), SystemLoader.OriginOf(symbol));
            if (TryAdd(start, symbol.Index))
            {
                defaulted.Add(symbol);
            }
        }

        if (defaulted.Count < missing)
        {
            RejectUnderdetermined(system, matching, unknowns);
            return new InitialSystem([], [], [], []);
        }

        WarnOfDefaultedParameters(system, defaulted);
        if (defaulted.Count > 0)
        {
            system.Attributes.MarkOutranked(defaulted, choice.Displaced);
        }

        List<Match> matches = MatchesOf(matching, equations, symbols);
        List<Block> blocks = sort(matches);
        return new InitialSystem(
            system.Obstacles.IsStopped ? [] : LoopGuides.Add(system, blocks, matches),
            defaulted,
            surplus,
            jumps?.Limits ?? []
        );
    }

    // An equation that is solved through the rows of a roster may not hold its unknown.
    private static int[] EdgesOf(Match match, Solvability solvability, SymbolCatalog symbols)
    {
        int[] own = solvability.Initial(match.Equation);
        bool isThroughRows =
            symbols.Domains.Any
            && match.Unknown is { Kind: SymbolKind.Continuous, Domain.IsPoint: true }
            && Array.IndexOf(own, match.Unknown.Index) < 0
            && Array.Exists(match.Equation.Variables(symbols.Finder), index => symbols[index].Roster > 0);
        return isThroughRows ? [.. own, match.Unknown.Index] : own;
    }

    // Each equation keeps the unknown that it has during the run, if it can be solved for that at the start too.
    private static Matching MatchAsInRun(int symbolCount, List<Match> running, int[][] edges)
    {
        var matching = new Matching(symbolCount, edges);
        for (int i = 0; i < running.Count; i++)
        {
            if (Array.IndexOf(edges[i], running[i].Unknown.Index) >= 0)
            {
                matching.Assign(i, running[i].Unknown.Index);
            }
        }

        return matching;
    }

    private static List<Match> MatchesOf(Matching matching, List<Equation> equations, SymbolCatalog symbols)
    {
        var matches = new List<Match>(equations.Count);
        matches.AddRange(
            Enumerable
                .Range(0, equations.Count)
                .Where(index => matching.VariableOf(index) != Matching.None)
                .Select(index => new Match(equations[index], symbols[matching.VariableOf(index)]))
        );
        return matches;
    }

    private static void RejectUnderdetermined(EquationSystem system, Matching matching, List<Symbol> unknowns)
    {
        IEnumerable<int> unmatched = unknowns
            .Select(symbol => symbol.Index)
            .Where(index => matching.EquationOf(index) == Matching.None);
        Symbol[] loose = [.. matching.Underdetermined(unmatched).Select(index => system.Symbols[index])];
        system.Obstacles.Reject(
            Flaw.At(
                loose[0],
                CausalityCodes.InitializationUnderdetermined,
                "nothing gives an initial value to " + StructureErrors.List(loose.Select(symbol => symbol.Name)),
                "add an initial equation, or give a start value with fixed = true"
            )
        );
    }

    // What cannot jump is placed first, since the balances of the impulses depend on it.
    private static void AddJumps(
        EquationSystem system,
        Jumps jumps,
        List<Equation> equations,
        Matching matching,
        List<Symbol> unknowns
    )
    {
        var solvability = new Solvability(system.Symbols);
        void Add(Equation equation, int[] variables, Predicate<int>? isReserved)
        {
            equations.Add(equation);
            matching.Augment(matching.AddEquation(variables), isReserved);
        }

        jumps.KeptStates.ForEach(equation => Add(equation, solvability.Initial(equation), null));
        new JumpPlacement(system, equations, matching).Add(jumps.KeptOthers, unknowns);
        HashSet<int> impulses = [.. jumps.Impulses.Select(impulse => impulse.Index)];
        jumps.Balances.ForEach(equation =>
            Add(equation, Array.FindAll(solvability.Initial(equation), impulses.Contains), null)
        );
        jumps.Conditions.ForEach(equation => Add(equation, solvability.Initial(equation), jumps.IsGeometry));
    }

    // The derivative of a discrete factor is a zero that would make surplus conditions look as if they determined what
    // it multiplies.
    private static void RemoveZeroDerivatives(List<Match> matches, IReadOnlyList<Match> running)
    {
        HashSet<Expr> zeros =
        [
            .. running
                .Where(match =>
                    match.Unknown.Integral is { IsState: false }
                    && match.Equation.Left == match.Unknown.Node
                    && match.Equation.Right.IsZero
                )
                .Select(match => match.Unknown.Node),
        ];
        var rewriter = new Rewriter(Contents.Variable, (node, _) => zeros.Contains(node) ? node.Pool.Zero : null);
        for (int i = 0; zeros.Count > 0 && i < matches.Count; i++)
        {
            bool stays = running[i].Equation.Integral is null || zeros.Contains(running[i].Unknown.Node);
            matches[i] = stays ? matches[i] : matches[i] with { Equation = matches[i].Equation.Map(rewriter.Rewrite) };
        }
    }

    // pre(x) = x for a continuous x, unless x is defined through pre(x), which then takes the start value. What is
    // carried over keeps its value.
    private static List<Equation> TiePres(EquationSystem system, IEnumerable<Equation> equations)
    {
        SymbolCatalog symbols = system.Symbols;
        var pres = symbols
            .All.Where(symbol => symbol.PreOf is { Kind: SymbolKind.Continuous or SymbolKind.Input })
            .ToHashSet();
        foreach (
            int[] variables in pres.Count == 0 ? [] : equations.Select(equation => equation.Variables(symbols.Finder))
        )
        {
            pres.ExceptWith(
                variables
                    .Select(index => symbols[index])
                    .Where(symbol =>
                        symbol.PreOf is { IsState: false, Kind: SymbolKind.Continuous } own
                        && Array.IndexOf(variables, own.Index) >= 0
                    )
            );
        }

        pres.UnionWith(symbols.All.Where(symbol => symbol.PreOf is not null && system.Arrival.IsCarried(symbol)));
        return
        [
            .. pres.OrderBy(pre => pre.Index)
                .Select(pre => new Equation(
                    pre.Node,
                    system.Arrival.IsCarried(pre) ? system.Arrival.Before(pre.PreOf!) : pre.PreOf!.Node,
                    SystemLoader.OriginOf(pre)
                )),
        ];
    }

    private static void WarnOfDefaultedParameters(EquationSystem system, List<Symbol> defaulted)
    {
        foreach (Symbol parameter in defaulted.Where(symbol => symbol.IsFree))
        {
            system.Obstacles.Diagnostics.Warn(
                CausalityCodes.InitializationUnderdetermined,
                $"no initial equation determines the parameter {parameter.Name}, so it takes its start value",
                Flaw.DeclarationOf(parameter),
                "add an initial equation, or remove fixed = false",
                parameter.Name
            );
        }
    }
}

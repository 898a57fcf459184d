using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// A state that lacks an initial condition may take it from a variable that it is tied to: from a better start value,
/// or from the value that this brings along. <see cref="StartChoice"/> sees no tie through the equation of a mode, so
/// such a mode must be a switch.
/// </summary>
internal static class ModeDefaults
{
    public static void Check(EquationSystem system, List<Match> running, List<Symbol> defaulted)
    {
        SymbolCatalog symbols = system.Symbols;
        SystemModes modes = system.Modes;
        if (!defaulted.Exists(symbol => symbol.Kind == SymbolKind.Continuous))
        {
            return;
        }

        HashSet<Symbol> idle = [.. modes.Stores.Values.Where(one => !one.MayBeState).Select(one => one.Store)];
        List<Symbol> open =
        [
            .. symbols.All.Where(symbol =>
                symbol is { IsState: true, IsFixed: false, Roster: 0 }
                && !system.Arrival.IsCarried(symbol)
                && !idle.Contains(symbol)
            ),
        ];
        Dictionary<int, Equation> algebraic = running
            .Where(match => match.Unknown is { Kind: SymbolKind.Continuous, Integral: null })
            .ToDictionary(match => match.Unknown.Index, match => match.Equation);
        ILookup<int, int> readers = algebraic
            .SelectMany(
                pair => symbols.Finder.Smooth(pair.Value.Left, pair.Value.Right).ToList(),
                (pair, read) => (Read: read, Reader: pair.Key)
            )
            .ToLookup(use => use.Read, use => use.Reader);
        List<int> decided = Adjacency
            .Reach(open.Select(state => state.Index), variable => readers[variable])
            .FindAll(variable => algebraic.TryGetValue(variable, out Equation? equation) && modes.Decide(equation));
        StartRank weakest = open.Select(state => state.StartRank)
            .DefaultIfEmpty(StartRank.Fixed)
            .OrderBy(rank => rank.Order)
            .Last();
        bool MayWin(Symbol symbol) =>
            system.Arrival.IsCarried(symbol)
            || (symbol.StartRank.Depth != StartRank.OfType && !symbol.IsFixed && symbol.StartRank.Beats(weakest));
        if (
            Adjacency
                .Reach(decided, variable => readers[variable])
                .Select(index => symbols[index])
                .FirstOrDefault(MayWin) is
            { } rival
        )
        {
            system.Obstacles.KeepSwitches(
                decided
                    .SelectMany(variable => modes.In(algebraic[variable].Left, algebraic[variable].Right))
                    .Select(modes.PlaceOf),
                $"a state has no initial condition, and might take it from {rival.Name}"
            );
        }
    }
}

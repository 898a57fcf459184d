using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Says as which elements of which array each symbol is best stored. One that stands for pieces of several arrays, as
/// their alias, goes to the one that it helps to fill most.
/// </summary>
internal sealed class ArrayHomes
{
    private readonly Dictionary<Symbol, ArrayHome> homes = [];
    private readonly Dictionary<(int Array, Companion Kind), int> companionArrays = [];

    public ArrayHomes(SymbolCatalog symbols)
    {
        var arrays =
            from piece in symbols.All
            where piece.Declaration?.Piece is not null
            let stored = StoredFor(piece, symbols)
            where stored is { IsView: false } && stored.Domain == piece.Domain
            group (Piece: piece, Stored: stored) by (piece.Declaration!.Piece!.Array, stored.IsState);
        foreach (
            var (piece, stored) in arrays
                .OrderByDescending(array => array.Select(one => one.Stored).Distinct().Sum(one => one.Domain.Box.Count))
                .ThenByDescending(array => array.Count(one => one.Piece == one.Stored))
                .SelectMany(array => array)
        )
        {
            homes.TryAdd(stored, new ArrayHome(piece.Declaration!.Piece!.Array, piece.Declaration.Piece.Map));
        }
    }

    private enum Companion
    {
        Derivative,
        Pre,
        Tangent,
    }

    public ArrayHome? Of(Symbol symbol) =>
        homes.Count == 0 ? null
        : homes.TryGetValue(symbol, out ArrayHome? home) ? home
        : symbol.Integral is { } integral ? Beside(integral, Companion.Derivative)
        : symbol.PreOf is { } variable ? Beside(variable, Companion.Pre)
        : null;

    public void NoteTangent(Symbol tangent, Symbol primal)
    {
        if (Beside(primal, Companion.Tangent) is { } home)
        {
            homes[tangent] = home;
        }
    }

    private static Symbol? StoredFor(Symbol piece, SymbolCatalog symbols) =>
        piece.Alias is not { } alias ? piece : symbols.AsSymbol(alias.Op == Op.Negate ? alias[0] : alias);

    // The model's arrays have the numbers of their variables, and these have negative ones.
    private ArrayHome? Beside(Symbol original, Companion kind)
    {
        if (Of(original) is not { } home)
        {
            return null;
        }

        companionArrays.TryAdd((home.Array, kind), -1 - companionArrays.Count);
        return home with { Array = companionArrays[(home.Array, kind)] };
    }
}

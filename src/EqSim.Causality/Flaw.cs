using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>What is wrong with some equations or variables.</summary>
/// <param name="Roster">
/// The roster that they belong to or read, or 0. With its members spelt out, they may be right.
/// </param>
internal sealed record Flaw(Diagnostic Error, int Roster)
{
    public static Flaw At(Symbol symbol, int code, string message, string? hint = null) =>
        new(Diagnostic.At(DeclarationOf(symbol), code, message, hint), symbol.Roster);

    /// <param name="read">What the equation or action at that origin reads.</param>
    public static Flaw At(Origin origin, Expr[] read, SymbolCatalog symbols, int code, string message, string hint) =>
        new(
            Diagnostic.At(origin, code, message, hint),
            origin.Roster > 0 ? origin.Roster : RosterReadBy(read, symbols)
        );

    public static Flaw At(Equation equation, SymbolCatalog symbols, int code, string message, string hint) =>
        At(equation.Origin, [equation.Left, equation.Right], symbols, code, message, hint);

    /// <summary>Where a variable is declared, and in which instance.</summary>
    public static Origin DeclarationOf(Symbol symbol) =>
        SystemLoader.OriginOf(symbol) with
        {
            Component = OwnerOf(symbol.Root.Declaration?.Name ?? ""),
        };

    /// <summary>The first roster whose size or columns these expressions read, or 0.</summary>
    public static int RosterReadBy(Expr[] expressions, SymbolCatalog symbols) =>
        !symbols.Domains.Any
            ? 0
            : symbols
                .Finder.All(expressions)
                .Select(index => Math.Max(symbols[index].Roster, symbols.Domains.Measured(symbols[index].Node)))
                .FirstOrDefault(roster => roster > 0);

    // A dot within quotes or subscripts is part of one name.
    private static string OwnerOf(string variable)
    {
        int lastDot = 0;
        int depth = 0;
        bool isQuoted = false;
        for (int i = 0; i < variable.Length; i++)
        {
            switch (variable[i])
            {
                case '\\':
                    i++;
                    break;
                case '\'':
                    isQuoted = !isQuoted;
                    break;
                case '[' or ']' when !isQuoted:
                    depth += variable[i] == '[' ? 1 : -1;
                    break;
                case '.' when !isQuoted && depth == 0:
                    lastDot = i;
                    break;
            }
        }

        return variable.Substring(0, lastDot);
    }
}

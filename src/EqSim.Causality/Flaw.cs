using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>What is wrong with some equations or variables.</summary>
/// <param name="Roster">The roster that they belong to or read, or 0.</param>
/// <param name="Variables">
/// Those that it concerns, through which it may be tied to a set or a roster all the same.
/// </param>
internal sealed record Flaw(Diagnostic Error, int Roster, IReadOnlyList<Symbol> Variables)
{
    /// <summary>Whether spelling out the sets cannot remove it.</summary>
    public bool IsCertain { get; init; }

    public static Flaw At(Symbol symbol, int code, string message, string? hint = null) =>
        new(Diagnostic.At(DeclarationOf(symbol), code, message, hint), symbol.Roster, [symbol]);

    /// <param name="read">What the equation or action at that origin reads.</param>
    public static Flaw At(Origin origin, Expr[] read, SymbolCatalog symbols, int code, string message, string hint) =>
        In(read, origin.Roster, symbols, Diagnostic.At(origin, code, message, hint));

    /// <param name="owner">The roster that the expressions belong to, or 0.</param>
    public static Flaw In(Expr[] expressions, int owner, SymbolCatalog symbols, Diagnostic error)
    {
        Symbol[] read = [.. symbols.Finder.All(expressions).Select(index => symbols[index])];
        int roster = read.Select(symbol => Math.Max(symbol.Roster, symbols.Domains.Measured(symbol.Node).Roster))
            .Prepend(owner)
            .FirstOrDefault(number => number > 0);
        return new Flaw(error, roster, read);
    }

    public static Flaw At(Equation equation, SymbolCatalog symbols, int code, string message, string hint) =>
        At(equation.Origin, [equation.Left, equation.Right], symbols, code, message, hint);

    /// <summary>Where a variable is declared, and in which instance.</summary>
    public static Origin DeclarationOf(Symbol symbol) =>
        SystemLoader.OriginOf(symbol) with
        {
            Component = OwnerOf(symbol.Root.Declaration?.Name ?? ""),
        };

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

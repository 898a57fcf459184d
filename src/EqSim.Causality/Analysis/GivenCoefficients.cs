using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Turns an initial equation into a binding, where it gives the coefficient of a derivative straight from known
/// parameters. That is a common way to fill a matrix of inductances, and the choice of states needs the values.
/// </summary>
internal static class GivenCoefficients
{
    public static void Bind(EquationSystem system)
    {
        SymbolCatalog symbols = system.Symbols;
        bool IsOpen(Expr side) => symbols.AsSymbol(side) is { IsFree: true, Binding: null, Roster: 0 };
        if (!system.InitialEquations.Exists(equation => IsOpen(equation.Left)))
        {
            return;
        }

        HashSet<Expr> coefficients = VanishingStorage.Coefficients(system.Equations);
        List<Equation> remaining = [];
        foreach (Equation equation in system.InitialEquations)
        {
            if (IsOpen(equation.Left) && coefficients.Contains(equation.Left) && IsKnown(equation.Right, symbols))
            {
                Symbol parameter = symbols[equation.Left];
                parameter.IsFree = false;
                parameter.IsGivenInitially = true;
                parameter.Binding = equation.Right;
            }
            else
            {
                remaining.Add(equation);
            }
        }

        system.InitialEquations.Clear();
        system.InitialEquations.AddRange(remaining);
    }

    private static bool IsKnown(Expr value, SymbolCatalog symbols) =>
        symbols.IsInvariant(value)
        && !value.Has(Contents.Call)
        && !Adjacency
            .Reach([.. symbols.Finder.All(value)], index =>
                symbols[index].Binding is { } binding ? [.. symbols.Finder.All(binding)] : []
            )
            .Exists(index => symbols[index].IsFree);
}

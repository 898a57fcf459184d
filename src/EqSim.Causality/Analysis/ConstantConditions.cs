using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Decides the if-equations whose condition is a Boolean variable that its own equation makes a constant. The other
/// branches would tie unknowns together that never meet, and may need other states. The variable stays, for its pre
/// value may differ at the start.
/// </summary>
internal static class ConstantConditions
{
    /// <summary>Tells whether any equation has changed.</summary>
    public static bool Apply(EquationSystem system)
    {
        Dictionary<Expr, Expr> values = [];
        foreach (Equation equation in system.Equations.Where(equation => equation.Origin.Domain.IsPoint))
        {
            if (equation.Right.IsConstant && system.Symbols.AsSymbol(equation.Left) is { } symbol && IsSwitch(symbol))
            {
                values[equation.Left] = equation.Right;
            }
        }

        var rewriter = new Rewriter(Contents.Variable, (node, self) =>
            node.Op == Op.If && values.TryGetValue(node[0], out Expr? holds)
                ? self.Rewrite(holds.IsZero ? node[2] : node[1])
                : null
        );
        bool hasChanged = false;
        for (int i = 0; values.Count > 0 && i < system.Equations.Count; i++)
        {
            Equation equation = system.Equations[i];
            system.Equations[i] = equation.MergedFrom is null ? equation : equation.Map(rewriter);
            hasChanged |= system.Equations[i] != equation;
        }

        return hasChanged;
    }

    private static bool IsSwitch(Symbol symbol) => symbol is { Kind: SymbolKind.Discrete, Type: ScalarType.Boolean };
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Differentiates in time, making derivative symbols as they are needed.</summary>
/// <param name="onUnknown">Told of a derivative that is not known, for which zero then stands in.</param>
internal sealed class TimeDerivatives(SymbolCatalog symbols, Action<Flaw> onUnknown)
{
    private readonly Differentiator differentiator = new(
        DerivativeKind.Time,
        leaf => DerivativeOf(symbols[leaf], symbols)?.Node,
        timeVaries: true
    );

    public Expr Of(Expr expr, Origin origin)
    {
        if (differentiator.Derive(expr) is { } derivative)
        {
            return derivative;
        }

        Expr obstacle = differentiator.Obstacle ?? expr;
        string what = obstacle.Op == Op.Output ? $"the function {obstacle[0].Function.Name}" : symbols.Print(obstacle);
        onUnknown(
            Flaw.At(
                origin,
                [expr],
                symbols,
                CausalityCodes.NotDifferentiable,
                $"this equation must be differentiated, and the derivative of {what} is not known",
                obstacle.Op == Op.Output
                    ? "give the function a derivative annotation"
                    : "pass the signal through a fast first-order filter"
            )
        );
        return expr.Pool.Zero;
    }

    private static Symbol? DerivativeOf(Symbol symbol, SymbolCatalog symbols)
    {
        symbol.IsDifferentiated |= symbol.Kind == SymbolKind.Parameter;
        foreach (Symbol source in (symbol.IsView ? symbol.Bindings : []).Select(symbols.AsSymbol).OfType<Symbol>())
        {
            source.IsDifferentiated = true;
        }

        return symbol.Kind == SymbolKind.Continuous ? symbols.DerivativeOf(symbol) : symbols.RateOf(symbol);
    }
}

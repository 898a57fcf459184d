using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>The partial derivatives of an expression. A long sum costs no more than its terms.</summary>
internal sealed class Gradient(SymbolTable symbols, DerivativeKind kind)
{
    private readonly LinearTerms linear = new(symbols.Pool, symbols.IsBound);
    private readonly VariableFinder finder = new();

    /// <summary>By symbol, for the wanted ones that it depends on; null where a derivative has no known form.</summary>
    public Dictionary<int, Expr?> Of(Expr expr, Func<int, bool> isWanted)
    {
        var partials = new Dictionary<int, Expr?>();
        linear.Split(expr);
        foreach (var (factor, atom) in linear.Terms)
        {
            foreach (int index in finder.Smooth(atom).Where(isWanted))
            {
                Expr? partial = atom.Op == Op.Variable ? expr.Pool.One : Differentiator.Partial(atom, symbols[index].Node, kind);
                if (partial is not { IsZero: true })
                {
                    Expr? earlier = partials.GetValueOrDefault(index, expr.Pool.Zero);
                    partials[index] = partial is null || earlier is null ? null : earlier + (factor * partial);
                }
            }
        }

        return partials;
    }
}

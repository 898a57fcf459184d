using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>The partial derivatives of an expression. A long sum costs no more than its terms.</summary>
internal sealed class Gradient(SymbolTable symbols, DerivativeKind kind)
{
    private readonly LinearTerms linear = new(symbols.Pool, symbols.IsBound);
    private readonly VariableFinder finder = new();
    private Differentiator? differentiator;
    private Expr? variable;

    /// <summary>By symbol, for the wanted ones that it depends on; null where a derivative has no known form.</summary>
    public Dictionary<int, Expr?> Of(Expr expr, Func<int, bool> isWanted)
    {
        var partials = new Dictionary<int, Expr?>();
        linear.Split(expr);
        for (int term = 0; term < linear.Terms.Count; term++)
        {
            var (factor, atom) = linear.Terms[term];
            foreach (int index in finder.Smooth(atom))
            {
                Expr? partial = !isWanted(index) ? expr.Pool.Zero : atom.Op == Op.Variable ? expr.Pool.One : Partial(atom, symbols[index].Node);
                if (partial is not { IsZero: true })
                {
                    Expr? earlier = partials.GetValueOrDefault(index, expr.Pool.Zero);
                    partials[index] = partial is null || earlier is null ? null : earlier + (factor * partial);
                }
            }
        }

        return partials;
    }

    private Expr? Partial(Expr expr, Expr by)
    {
        variable = by;
        differentiator ??= new Differentiator(kind, leaf => leaf == variable ? leaf.Pool.One : null, timeVaries: false);
        differentiator.Forget();
        return differentiator.Derive(expr);
    }
}

namespace EqSim.Symbolic;

/// <summary>The partial derivatives of an expression. A long sum costs no more than its terms.</summary>
/// <param name="isFixed">May be true only of an expression that holds no wanted variable.</param>
public sealed class PartialDerivatives(ExprPool pool, Func<Expr, bool> isFixed, DerivativeKind kind)
{
    private readonly LinearTerms linear = new(pool, isFixed);
    private readonly VariableFinder finder = new();
    private readonly Dictionary<(Expr Call, Expr Variable), IReadOnlyList<Expr>?> ofWideCalls = [];
    private Differentiator? differentiator;
    private Expr? variable;

    /// <summary>
    /// By variable, for the wanted ones that it depends on; null where a derivative has no known form.
    /// </summary>
    public Dictionary<int, Expr?> Of(Expr expr, Func<int, bool> isWanted)
    {
        var partials = new Dictionary<int, Expr?>();
        linear.Split(expr);
        for (int term = 0; term < linear.Terms.Count; term++)
        {
            var (factor, atom) = linear.Terms[term];
            foreach (int index in finder.Smooth(atom))
            {
                Expr? partial =
                    !isWanted(index) ? pool.Zero
                    : atom.Op == Op.Variable ? pool.One
                    : Partial(atom, pool.Variable(index));
                if (partial is not { IsZero: true })
                {
                    Expr? earlier = partials.GetValueOrDefault(index, pool.Zero);
                    partials[index] = partial is null || earlier is null ? null : earlier + (factor * partial);
                }
            }
        }

        return partials;
    }

    private Expr? Partial(Expr expr, Expr by)
    {
        if (expr.Op != Op.Output || !expr[0].IsWideCall)
        {
            return Along(by).Derive(expr);
        }

        if (!ofWideCalls.TryGetValue((expr[0], by), out IReadOnlyList<Expr>? outputs))
        {
            outputs = Along(by).DeriveOutputs(expr[0]);
            ofWideCalls[(expr[0], by)] = outputs;
        }

        return outputs?[expr.Index];
    }

    private Differentiator Along(Expr direction)
    {
        variable = direction;
        differentiator ??= new Differentiator(kind, leaf => leaf == variable ? pool.One : null, timeVaries: false);
        differentiator.Forget();
        return differentiator;
    }
}

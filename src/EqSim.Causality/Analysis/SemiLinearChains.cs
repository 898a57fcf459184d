using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Section 3.7.4.5: y = semiLinear(x, a, s) and y = semiLinear(x, s, b) leave s open at x = 0. They become
/// s = if x &gt;= 0 then a else b and y = semiLinear(x, a, b), and longer chains likewise. One whose x and y are both
/// zero by other equations becomes a = b.
/// </summary>
internal static class SemiLinearChains
{
    public static void Rewrite(EquationSystem system)
    {
        List<Equation> equations = system.Equations;
        List<ChainLink> links = [];
        for (int i = 0; i < equations.Count; i++)
        {
            if (Read(i, equations[i]) is { } link)
            {
                links.Add(link);
            }
            else if (
                equations[i] is { Left.IsZero: true, Right.IsZero: true } empty
                && Read(i, empty.Written) is { } idle
            )
            {
                var aliases = new Rewriter(Contents.Variable, (node, _) => system.Symbols.AsSymbol(node)?.Alias);
                equations[i] = aliases.Rewrite(idle.X).IsZero
                    ? empty.With(aliases.Rewrite(idle.Positive), aliases.Rewrite(idle.Negative))
                    : empty;
            }
        }

        // The links of a chain share their y, which they can only be seen to do in one domain.
        Symbol[] views =
        [
            .. links
                .Select(link => system.Symbols.AsSymbol(link.Y.Op == Op.Negate ? link.Y[0] : link.Y))
                .OfType<Symbol>()
                .Where(y => y.IsView),
        ];
        if (views.Length > 0)
        {
            system.Obstacles.Entangled(views, [], "a chain of semiLinear may pass between its elements");
        }

        foreach (var group in links.GroupBy(link => (link.Y, link.X)))
        {
            if (InOrder([.. group]) is [var first, .., var last] chain)
            {
                ExprPool pool = first.X.Pool;
                Expr slope = pool.If(pool.Apply(Op.LessOrEqual, pool.Zero, first.X), first.Positive, last.Negative);
                foreach (ChainLink link in chain)
                {
                    Equation old = equations[link.Position];
                    equations[link.Position] = old.With(
                        link == last ? link.Y : link.Negative,
                        link == last ? link.X * slope : slope
                    );
                }
            }
        }
    }

    private static ChainLink? Read(int position, Equation equation) =>
        Read(position, equation.Left, equation.Right) ?? Read(position, equation.Right, equation.Left);

    // In terms of the x that has no sign: semiLinear(-x, a, b) = -semiLinear(x, b, a).
    private static ChainLink? Read(int position, Expr y, Expr product)
    {
        if (product.Op == Op.Negate && product[0].Op == Op.Multiply)
        {
            return Read(position, -y, product[0]);
        }

        if (product.Op != Op.Multiply)
        {
            return null;
        }

        var (x, slope) = product[0].Op == Op.If ? (product[1], product[0]) : (product[0], product[1]);
        if (slope.Op != Op.If || slope[0] is not { Op: Op.LessOrEqual, Arguments: [{ IsZero: true }, var tested] })
        {
            return null;
        }

        return tested == x ? new ChainLink(position, y, x, slope[1], slope[2])
            : tested.Op == Op.Negate && tested[0] == x ? new ChainLink(position, y, x, slope[2], slope[1])
            : null;
    }

    // Null unless they form one chain whose inner slopes are variables.
    private static List<ChainLink>? InOrder(ChainLink[] links)
    {
        var byPositive = links.ToLookup(link => link.Positive);
        var negatives = links.Select(link => link.Negative).ToHashSet();
        List<ChainLink> chain = [.. links.Where(link => !negatives.Contains(link.Positive))];
        if (chain.Count != 1 || negatives.Count != links.Length)
        {
            return null;
        }

        while (chain[^1].Negative.Op == Op.Variable && byPositive[chain[^1].Negative].ToList() is [var next])
        {
            chain.Add(next);
        }

        return chain.Count == links.Length ? chain : null;
    }

    private sealed record ChainLink(int Position, Expr Y, Expr X, Expr Positive, Expr Negative);
}

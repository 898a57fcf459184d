using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Gives initial() and homotopy the meaning that they have during initialisation, or after it.</summary>
internal static class Specialisation
{
    public static Rewriter ForRun(ExprPool pool) => new(Contents.HybridOperator, (node, self) => node.Op switch
            {
                Op.Initial => pool.Zero,
                Op.Homotopy => self.Rewrite(node[0]),
                _ => null,
            });

    public static Rewriter ForInitialization(EquationSystem system) =>
        new(Contents.HybridOperator, (node, self) => node.Op switch
            {
                Op.Initial => system.Pool.One,
                Op.Homotopy => Blend(self.Rewrite(node[0]), self.Rewrite(node[1]), system.Homotopy.Node),
                _ => null,
            });

    // Each end is taken alone, since the other expression may be undefined there.
    private static Expr Blend(Expr actual, Expr simplified, Expr lambda)
    {
        ExprPool pool = lambda.Pool;
        Expr between = (lambda * actual) + ((pool.One - lambda) * simplified);
        return pool.If(
            pool.Apply(Op.Equal, lambda, pool.One),
            actual,
            pool.If(pool.Apply(Op.Equal, lambda, pool.Zero), simplified, between)
        );
    }
}

using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Picks a few terms of a loop's residual, beside which the run judges it.</summary>
/// <param name="steps">The values of the loop's other variables.</param>
internal sealed class ResidualTerms(SystemModes modes, Dictionary<Expr, Expr> steps)
{
    private const int MostTerms = 4;

    /// <summary>None if it is no sum.</summary>
    public List<Expr> Of(Expr residual)
    {
        if (modes.Outermost(residual) is { } mode)
        {
            List<Expr> then = OfBranch(modes.Given(residual, mode, holds: true));
            List<Expr> otherwise = OfBranch(modes.Given(residual, mode, holds: false));
            Expr At(List<Expr> some, int position) => position < some.Count ? some[position] : mode.Pool.Zero;
            return
            [
                .. Enumerable
                    .Range(0, Math.Max(then.Count, otherwise.Count))
                    .Select(i => mode.Pool.If(mode, At(then, i), At(otherwise, i))),
            ];
        }

        List<Expr> terms = [];
        var pending = new Queue<Expr>([residual]);
        while (pending.Count > 0 && terms.Count < MostTerms)
        {
            Expr part = pending.Dequeue();
            if (part.Op is Op.Add or Op.Subtract or Op.Negate)
            {
                Array.ForEach(part.Arguments, pending.Enqueue);
            }
            else if (!part.Has(Contents.ImpureCall))
            {
                terms.Add(part);
            }
        }

        return terms.Count < 2 ? [] : terms;
    }

    // A branch such as slip = 0 would have made an alias if it always held, and then the terms would be the slip's.
    private List<Expr> OfBranch(Expr residual) =>
        steps.TryGetValue(residual.Op == Op.Negate ? residual[0] : residual, out Expr? value)
            ? OfBranch(value)
            : Of(residual);
}

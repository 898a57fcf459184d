using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Trades powers and divisions for cheaper operations.</summary>
internal sealed class StrengthReduction(SymbolCatalog symbols)
{
    private const int HighestExpandedPower = 8;

    private readonly Rewriter powers = new(Contents.Power, (node, self) =>
        node.Op == Op.Power && node[1].IsConstant ? Expand(self.Rewrite(node[0]), node[1].Value) : null
    );

    private readonly ExprMap<int> divisions = new();
    private readonly ExprMap<bool> counted = new();

    public Expr Powers(Expr expr) => powers.Rewrite(expr);

    /// <summary>
    /// Multiplies by the reciprocal of a divisor that is invariant or used again. That can move the last bit, so it is
    /// for derivatives only, and stays out of relations and roundings.
    /// </summary>
    public List<Block> Divisions(List<Block> blocks)
    {
        divisions.Clear();
        counted.Clear();
        foreach (
            Assignment assignment in blocks
                .OfType<Assignment>()
                .Where(assignment => assignment.Target.Integral is not null)
        )
        {
            Count(assignment.Value);
        }

        var rewriter = new Rewriter(Contents.Variable | Contents.Time, (node, self) => node.Op.IsStepwise() ? node
            : node.Op == Op.Divide
            && !symbols.IsInvariant(node[0])
            && (symbols.IsInvariant(node[1]) || divisions.GetOrDefault(node[1]) > 1)
                ? self.Rewrite(node[0]) * (node.Pool.One / self.Rewrite(node[1]))
            : null);
        return blocks.ConvertAll(block =>
            block is Assignment { Target.Integral: not null } assignment
                ? assignment.With(rewriter.Rewrite(assignment.Value))
                : block
        );
    }

    private static Expr? Expand(Expr x, double exponent)
    {
        if (Math.Abs(exponent) > HighestExpandedPower || exponent % 0.5 != 0 || exponent == 0)
        {
            return null;
        }

        return exponent switch
        {
            < 0 => x.Pool.One / Expand(x, -exponent)!,
            0.5 => x.Pool.Apply(Op.Sqrt, x),
            1 => x,
            _ when exponent % 1 != 0 => Expand(x, exponent - 0.5)! * x.Pool.Apply(Op.Sqrt, x),
            _ => Expand(x, Math.Ceiling(exponent / 2))! * Expand(x, Math.Floor(exponent / 2))!,
        };
    }

    private void Count(Expr node)
    {
        if (node.Arguments.Length > 0 && !node.Op.IsStepwise() && counted.TryAdd(node, true))
        {
            if (node.Op == Op.Divide)
            {
                divisions[node[1]] = divisions.GetOrDefault(node[1]) + 1;
            }

            Array.ForEach(node.Arguments, Count);
        }
    }
}

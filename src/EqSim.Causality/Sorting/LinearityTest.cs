using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Tells whether expressions are linear in a set of unknowns.</summary>
internal sealed class LinearityTest(Func<int, bool> isUnknown)
{
    private const int Nonlinear = 2;

    private readonly Dictionary<Expr, int> degrees = [];

    public bool IsLinear(Expr expr) => Degree(expr) < Nonlinear;

    private static bool IsSumOverAxes(Expr call) =>
        DomainFunction.Of(call) is { Access: DomainAccess.Total, Op: Op.Add, Domain.Roster: 0 };

    private int Degree(Expr node)
    {
        if (node.Arguments.Length == 0 || !node.Has(Contents.Variable))
        {
            return node.Op == Op.Variable && isUnknown(node.Index) ? 1 : 0;
        }

        if (!degrees.TryGetValue(node, out int degree))
        {
            degree = Math.Min(
                Nonlinear,
                node.Op switch
                {
                    Op.Negate or Op.Add or Op.Subtract => node.Arguments.Max(Degree),
                    Op.Multiply => Degree(node[0]) + Degree(node[1]),
                    Op.Divide => Degree(node[0]) + (Nonlinear * Degree(node[1])),
                    Op.If => (Nonlinear * Degree(node[0])) + Math.Max(Degree(node[1]), Degree(node[2])),
                    Op.Output when DomainFunction.Of(node[0]) is { Domain.Roster: > 0, IsLinear: true } => Degree(
                        node[0][1]
                    ) + (Nonlinear * node[0].Arguments.Skip(2).Sum(Degree)),
                    Op.Output when IsSumOverAxes(node[0]) || Gather.Of(node) is not null => node[0]
                        .Arguments.Max(Degree),
                    _ => Nonlinear * node.Arguments.Max(Degree),
                }
            );
            degrees[node] = degree;
        }

        return degree;
    }
}

using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Roughly how many additions an expression costs, were nothing in it shared.</summary>
internal sealed class Cost
{
    private const int Ceiling = 1_000_000;

    private readonly ExprMap<int> costs = new();

    public int Of(Expr node)
    {
        if (node.Arguments.Length == 0)
        {
            return 0;
        }

        if (!costs.TryGet(node, out int cost))
        {
            cost = node.Op switch
            {
                Op.Negate or Op.Output => 0,
                Op.Divide or Op.Sqrt => 6,
                (>= Op.Sin and <= Op.Log10) or Op.Power or Op.Atan2 or Op.History => 20,
                Op.Call => 100,
                _ => 1,
            };
            foreach (Expr argument in node.Arguments)
            {
                cost = Math.Min(Ceiling, cost + Of(argument));
            }

            costs[node] = cost;
        }

        return cost;
    }
}

using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>
/// Counts the ways that lead through the branches of an expression to its calls. A call may fail, so it is made only
/// where it is needed, and its code is repeated for each such way. A small expression can have millions.
/// </summary>
internal sealed class CallPaths
{
    private readonly Dictionary<Expr, double> counts = [];

    public double Count(Expr node)
    {
        if (!node.Has(Contents.Call))
        {
            return 0;
        }

        if (!counts.TryGetValue(node, out double count))
        {
            count = node.Op is Op.If or Op.And or Op.Or
                ? node.Arguments.Sum(Count)
                : node.Arguments.Select(Count).Append(1).Max();
            counts[node] = count;
        }

        return count;
    }
}

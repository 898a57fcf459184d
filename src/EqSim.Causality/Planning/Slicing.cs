using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Picks from sorted blocks those that some results need.</summary>
internal sealed class Slicing
{
    private readonly ExprMap<bool> isNeeded = new();

    public List<Block> For(IEnumerable<Expr> results, List<Block> blocks)
    {
        isNeeded.Clear();
        bool any = false;
        foreach (Expr result in results)
        {
            Need(result);
            any = true;
        }

        List<Block> slice = [];
        for (int i = any ? blocks.Count - 1 : -1; i >= 0; i--)
        {
            if (blocks[i] is Assignment assignment)
            {
                if (isNeeded.Contains(assignment.Target.Node))
                {
                    slice.Add(assignment);
                    Need(assignment.Value);
                }
            }
            else if (blocks[i].Outputs.Any(output => isNeeded.Contains(output.Node)))
            {
                slice.Add(blocks[i]);
                foreach (Expr expr in blocks[i].Expressions)
                {
                    Need(expr);
                }
            }
        }

        slice.Reverse();
        return slice;
    }

    private void Need(Expr node)
    {
        if (node.Has(Contents.Variable) && isNeeded.TryAdd(node, true))
        {
            foreach (Expr argument in node.Arguments)
            {
                Need(argument);
            }
        }
    }
}

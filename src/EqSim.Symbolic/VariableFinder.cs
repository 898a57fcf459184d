namespace EqSim.Symbolic;

/// <summary>Lists the variables of expressions, each once, in order of appearance.</summary>
public sealed class VariableFinder
{
    private readonly ExprMap<bool> seen = new();
    private readonly List<int> found = [];

    /// <summary>The list is reused by the next search.</summary>
    public List<int> All(params ReadOnlySpan<Expr> expressions) => Search(expressions, smoothOnly: false);

    /// <summary>
    /// Those on which the value depends other than by jumps: the only ones that an equation can be solved for.
    /// </summary>
    public List<int> Smooth(params ReadOnlySpan<Expr> expressions) => Search(expressions, smoothOnly: true);

    private List<int> Search(ReadOnlySpan<Expr> expressions, bool smoothOnly)
    {
        seen.Clear();
        found.Clear();
        foreach (Expr expr in expressions)
        {
            Visit(expr, smoothOnly);
        }

        return found;
    }

    private void Visit(Expr node, bool smoothOnly)
    {
        if (!node.Has(Contents.Variable) || (smoothOnly && node.Op.IsStepwise()) || !seen.TryAdd(node, true))
        {
            return;
        }

        if (node.Op == Op.Variable)
        {
            found.Add(node.Index);
        }

        for (int i = smoothOnly && node.Op == Op.If ? 1 : 0; i < node.Arguments.Length; i++)
        {
            Visit(node[i], smoothOnly);
        }
    }
}

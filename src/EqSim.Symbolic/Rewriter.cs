namespace EqSim.Symbolic;

/// <summary>Rebuilds expressions with some nodes replaced, visiting each shared node once.</summary>
/// <param name="within">Only expressions with any of these contents are entered; None enters all.</param>
/// <param name="replace">Gives a node's replacement, or null to rewrite its arguments. It may call back.</param>
public sealed class Rewriter(Contents within, Func<Expr, Rewriter, Expr?> replace)
{
    // By id, which halves the map and gives the collector nothing to trace.
    private readonly ExprMap<int> done = new();

    public Expr Rewrite(Expr node)
    {
        if (within != Contents.None && !node.Has(within))
        {
            return node;
        }

        if (done.TryGet(node, out int id))
        {
            return id == node.Id ? node : node.Pool.NodeAt(id);
        }

        Expr result = replace(node, this) ?? RewriteArguments(node);
        done[node] = result.Id;
        return result;
    }

    public Expr RewriteArguments(Expr node)
    {
        if (node.Op == Op.If && Rewrite(node[0]) is { IsConstant: true } condition)
        {
            return Rewrite(node[condition.IsZero ? 2 : 1]);
        }

        if (node.Arguments is [var left, var right])
        {
            Expr newLeft = Rewrite(left);
            Expr newRight = Rewrite(right);
            return newLeft == left && newRight == right ? node : node.Pool.Rebuild(node, [newLeft, newRight]);
        }

        if (node.Arguments is [var only])
        {
            Expr operand = Rewrite(only);
            return operand == only ? node : node.Pool.Rebuild(node, [operand]);
        }

        Expr[]? changed = null;
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            Expr argument = Rewrite(node[i]);
            if (argument != node[i])
            {
                changed ??= [.. node.Arguments];
                changed[i] = argument;
            }
        }

        return changed is null ? node : node.Pool.Rebuild(node, changed);
    }

    /// <summary>Call this when the replacements have changed.</summary>
    public void Forget() => done.Clear();
}

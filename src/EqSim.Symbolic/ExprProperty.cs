namespace EqSim.Symbolic;

/// <summary>
/// Tells whether an expression holds a node of some kind, remembering the answer for every part of it.
/// </summary>
/// <param name="within">Expressions with none of these contents hold no such node.</param>
/// <param name="isOfKind">Whether the node itself is of the kind, whatever its arguments are.</param>
public sealed class ExprProperty(Contents within, Func<Expr, bool> isOfKind)
{
    private readonly ExprMap<bool> answers = new();

    public bool HoldsIn(Expr node)
    {
        if (!node.Has(within))
        {
            return false;
        }

        if (node.Arguments.Length == 0)
        {
            return isOfKind(node);
        }

        if (!answers.TryGet(node, out bool holds))
        {
            holds = isOfKind(node);
            for (int i = 0; i < node.Arguments.Length && !holds; i++)
            {
                holds = HoldsIn(node[i]);
            }

            answers[node] = holds;
        }

        return holds;
    }

    /// <summary>Call this when the kind has changed.</summary>
    public void Forget() => answers.Clear();
}

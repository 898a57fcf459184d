using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>Copies expressions into another pool.</summary>
/// <param name="variable">Gives what stands for a variable there.</param>
internal sealed class ExprCopier(ExprPool target, Func<int, Expr> variable)
{
    private readonly Dictionary<Expr, Expr> copies = [];

    public Expr? CopyIfAny(Expr? node) => node is null ? null : Copy(node);

    public Expr Copy(Expr node)
    {
        if (!copies.TryGetValue(node, out Expr? copy))
        {
            copy = node.Op switch
            {
                Op.Constant => target.Constant(node.Value),
                Op.Text => target.Text(node.Pool.Strings[node.Value]),
                Op.Variable => variable(node.Index),
                Op.Time => target.Time,
                Op.Initial => target.Initial,
                Op.Terminal => target.Terminal,
                Op.Call => target.Call(node.Function, Array.ConvertAll(node.Arguments, Copy)),
                _ => target.Rebuild(node, Array.ConvertAll(node.Arguments, Copy)),
            };
            copies[node] = copy;
        }

        return copy;
    }
}

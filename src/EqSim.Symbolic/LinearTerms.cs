namespace EqSim.Symbolic;

/// <summary>A factor that does not vary, times an expression that does and that is no sum.</summary>
public readonly record struct LinearTerm(Expr Factor, Expr Atom);

/// <summary>Writes an expression as offset + Σ factor·atom, with like atoms gathered.</summary>
/// <param name="isInvariant">Whether an expression may be a factor or part of the offset.</param>
public sealed class LinearTerms(ExprPool pool, Func<Expr, bool> isInvariant)
{
    // Opening up shared sums again and again would take exponential time.
    private const int MostReopenings = 1000;

    private readonly ExprMap<int> positions = new();
    private readonly List<LinearTerm> terms = [];
    private int reopenings;

    /// <summary>Valid until the next call of <see cref="Split"/>.</summary>
    public IReadOnlyList<LinearTerm> Terms => terms;

    public Expr Offset { get; private set; } = pool.Zero;

    public void Split(Expr expr)
    {
        positions.Clear();
        terms.Clear();
        reopenings = 0;
        Offset = pool.Zero;
        Add(pool.One, expr);
        terms.RemoveAll(term => term.Factor.IsZero && !term.Atom.Has(Contents.PartialOperation));
    }

    private void Add(Expr factor, Expr node)
    {
        if (isInvariant(node))
        {
            Offset += factor * node;
        }
        else if (node.Op == Op.Negate)
        {
            Add(-factor, node[0]);
        }
        else if (node.Op is Op.Add or Op.Subtract && (positions.TryAdd(node, -1) || ++reopenings <= MostReopenings))
        {
            Add(factor, node[0]);
            Add(node.Op == Op.Add ? factor : -factor, node[1]);
        }
        else if (node.Op == Op.Multiply && isInvariant(node[0]))
        {
            Add(factor * node[0], node[1]);
        }
        else if (node.Op is Op.Multiply or Op.Divide && isInvariant(node[1]))
        {
            Add(pool.Apply(node.Op, factor, node[1]), node[0]);
        }
        else if (positions.TryGet(node, out int position) && position >= 0)
        {
            terms[position] = new LinearTerm(terms[position].Factor + factor, node);
        }
        else
        {
            positions[node] = terms.Count;
            terms.Add(new LinearTerm(factor, node));
        }
    }
}

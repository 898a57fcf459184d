using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Tells which dimensions of an array are axes. One element is stored for each combination of the other subscripts, and
/// stands for all that differ from it only along the axes. Offsets count the stored elements.
/// </summary>
internal sealed class AxisLayout
{
    private readonly ExprPool pool;
    private readonly Expr?[] iterators;

    /// <param name="iterators">For each dimension, its iterator if it is an axis.</param>
    public AxisLayout(ExprPool pool, int[] sizes, Expr?[] iterators, SourceSpan span)
    {
        this.pool = pool;
        this.iterators = iterators;
        Sizes = sizes;
        StoredCount = ValueShapes.Count([.. sizes.Where((_, dimension) => !IsAxis(dimension))], span);
        Iterators = [.. iterators.OfType<Expr>().Select(iterator => iterator.Index)];
    }

    public int[] Sizes { get; }

    public int StoredCount { get; }

    /// <summary>The variable of each axis.</summary>
    public int[] Iterators { get; }

    /// <summary>The ranges of the axes.</summary>
    public IndexBox Box =>
        new([.. Sizes.Where((_, dimension) => IsAxis(dimension)).Select(size => new IndexRange(1, size))]);

    public bool[] Axes => Array.ConvertAll(iterators, iterator => iterator is not null);

    public bool IsAxis(int dimension) => iterators[dimension] is not null;

    /// <summary>Those of a stored element: iterators on the axes, and constants elsewhere.</summary>
    public Expr[] SubscriptsAt(int offset)
    {
        var subscripts = new Expr[Sizes.Length];
        for (int dimension = Sizes.Length - 1; dimension >= 0; dimension--)
        {
            subscripts[dimension] = iterators[dimension] ?? pool.Constant((offset % Sizes[dimension]) + 1);
            offset /= IsAxis(dimension) ? 1 : Sizes[dimension];
        }

        return subscripts;
    }

    /// <param name="subscripts">They are constant except on the axes.</param>
    public int OffsetOf(Expr[] subscripts)
    {
        int offset = 0;
        for (int dimension = 0; dimension < Sizes.Length; dimension++)
        {
            offset = IsAxis(dimension) ? offset : (offset * Sizes[dimension]) + subscripts[dimension].Index - 1;
        }

        return offset;
    }

    public Expr[] OnAxes(Expr[] subscripts) => [.. subscripts.Where((_, dimension) => IsAxis(dimension))];
}

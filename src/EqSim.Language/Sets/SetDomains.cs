using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Makes the domains of equations. Those that have the same ranges in the same place are one, with the same iterators,
/// so that the branches of an if- or a when-equation can be compared.
/// </summary>
internal sealed class SetDomains(
    ExprPool pool,
    Indexer indexer,
    SetDependencies dependencies,
    WholeArrays wholeArrays,
    SetPolicy policy
)
{
    private readonly List<int> iteratorsByAxis = [];
    private readonly Dictionary<(Domain Outer, IndexBox Box), Domain> domains = [];

    public Domain WithAxes(Domain outer, IndexBox ranges)
    {
        while (iteratorsByAxis.Count < outer.Box.Rank + ranges.Rank)
        {
            iteratorsByAxis.Add(indexer.NewIterator().Index);
        }

        return Shared(outer, outer.WithAxes(ranges, iteratorsByAxis.GetRange(outer.Box.Rank, ranges.Rank)));
    }

    /// <summary>
    /// Pairs the parts of two values of one shape. Arrays that have axes in common give one pair for all points of a
    /// domain that adds those axes. All else is passed on as it is.
    /// </summary>
    public void ForEachPair(
        SymbolicValue left,
        SymbolicValue right,
        Domain domain,
        Action<SymbolicValue, SymbolicValue, Domain> visit
    )
    {
        if (!(left.HasAxes || right.HasAxes) || !ValueShapes.Agree(left.Sizes, right.Sizes) || domain.Roster > 0)
        {
            visit(left, right, domain);
        }
        else if (left.Fields is { } lefts && right.Fields is { } rights)
        {
            for (int i = 0; i < lefts.Length; i++)
            {
                ForEachPair(lefts[i], rights[i], domain, visit);
            }
        }
        else if (left.Array is not null)
        {
            var (layout, inner) = Over(left.Sizes, wholeArrays.CommonAxes([left, right], left.Sizes.Length), domain);
            for (int offset = 0; offset < layout.StoredCount; offset++)
            {
                Expr[] at = layout.SubscriptsAt(offset);
                ForEachPair(wholeArrays.At(left, at), wholeArrays.At(right, at), inner, visit);
            }
        }
        else
        {
            visit(left, right, domain);
        }
    }

    /// <summary>The domain that adds some dimensions of an array to another, and the array's layout in it.</summary>
    public (AxisLayout Layout, Domain Domain) Over(int[] sizes, bool[] axes, Domain outer)
    {
        IndexRange[] ranges = [.. sizes.Where((_, i) => axes[i]).Select(size => new IndexRange(1, size))];
        Domain inner = ranges.Length == 0 ? outer : WithAxes(outer, new IndexBox(ranges));
        var iterators = new Queue<int>(inner.Iterators.Skip(outer.Box.Rank));
        Expr?[] byDimension = Array.ConvertAll(axes, isAxis => isAxis ? pool.Variable(iterators.Dequeue()) : null);
        return (new AxisLayout(pool, sizes, byDimension, default), inner);
    }

    /// <summary>
    /// Visits the parts of a frame's domain in which a condition holds, and those in which it does not.
    /// </summary>
    /// <param name="condition">A constant, or an expression of iterators.</param>
    public void ForEachCase(Expr condition, Activation frame, Action<bool> visit)
    {
        if (condition.IsConstant)
        {
            visit(!condition.IsZero);
            return;
        }

        Domain whole = frame.Domain;
        var cases = (frame is { AllowsSets: true, Roster: null } ? Resolve(whole, [condition]) : null)
            ?? throw Irregular(condition, whole, "a condition in it follows no simple pattern");
        try
        {
            foreach (var same in cases.GroupBy(one => one.Values[0].Offset != 0, one => one.Box))
            {
                foreach (IndexBox part in IndexBox.Coalesce(same))
                {
                    frame.Domain = part.Equals(whole.Box) ? whole : Shared(whole, whole.Within(part));
                    visit(same.Key);
                }
            }
        }
        finally
        {
            frame.Domain = whole;
        }
    }

    /// <summary>
    /// Whether some elements of an array, each for the points of a domain, take in the whole of a box.
    /// </summary>
    public bool Cover(IEnumerable<(int Variable, Domain Domain)> elements, IndexBox all)
    {
        List<IndexBox> left = [all];
        foreach (var (variable, domain) in elements)
        {
            foreach (var (box, map) in Resolve(domain, indexer.SubscriptsOf(variable)) ?? [])
            {
                left = map.FillsImage(box) ? IndexBox.Except(left, map.Image(box)) : left;
            }
        }

        return left.Count == 0;
    }

    /// <inheritdoc cref="IndexExpressions.Resolve"/>
    public static List<(IndexBox Box, IndexMap Values)>? Resolve(Domain domain, IReadOnlyList<Expr> expressions) =>
        new IndexExpressions(domain.Iterators).Resolve(domain.Box, expressions);

    /// <summary>
    /// Blames the outermost loop for an expression that cannot be resolved. With its iterator constant, the inner
    /// loops may still be sets.
    /// </summary>
    public ElementsDifferException Irregular(Expr value, Domain domain, string reason)
    {
        int[] iterators = dependencies.IteratorsIn(value);
        int[] outermostLoop =
        [
            .. domain.Iterators.Intersect(iterators).Where(one => !policy.IsOfDeclaration(one)).Take(1),
        ];
        return new ElementsDifferException(outermostLoop.Length > 0 ? outermostLoop : iterators, reason);
    }

    private Domain Shared(Domain outer, Domain made)
    {
        domains.TryAdd((outer, made.Box), made);
        return domains[(outer, made.Box)];
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>What the rewriters of one split model share.</summary>
internal sealed record SplitParts(
    ArrayReads Reads,
    IndexConditions Conditions,
    SetFamilies Families,
    RosterArrays Rosters,
    Pieces Pieces,
    Views Views
)
{
    /// <summary>Set once an element that does not exist has been read. Zero stands in for it.</summary>
    public bool IsOutOfRange { get; set; }

    /// <summary>The totals that read no iterator from outside, and so are computed once.</summary>
    public Dictionary<Expr, Expr> SharedTotals { get; } = [];
}

/// <summary>Rewrites the flattener's expressions for one domain of the split model, or for one point.</summary>
internal sealed class DomainRewriter
{
    private readonly SplitParts parts;
    private readonly IndexSpace space;
    private readonly Domain domain;
    private readonly IndexMap toSpace;
    private readonly Rewriter decided;
    private readonly Rewriter rewriter;
    private readonly VariableFinder finder = new();

    /// <param name="toSpace">From the domain's box onto the space's.</param>
    public DomainRewriter(SplitParts parts, IndexSpace space, Domain domain, IndexMap toSpace)
    {
        this.parts = parts;
        this.space = space;
        this.domain = domain;
        this.toSpace = toSpace;
        decided = parts.Conditions.DecidedIn(space);
        rewriter = new Rewriter(Contents.Variable | Contents.Call, (node, _) => Replacement(node));
    }

    public static DomainRewriter AtPoint(SplitParts parts, IReadOnlyList<int> iterators, int[] point) =>
        new(parts, new IndexSpace(iterators, IndexBox.At(point)), Domain.Point, IndexMap.Constant(point));

    /// <summary>One for a member that is kept whole, and otherwise one for each of its points.</summary>
    public static IEnumerable<DomainRewriter> For(
        SplitParts parts,
        IReadOnlyList<int> iterators,
        FamilyMember member
    ) =>
        member.Family.IsScalar
            ? member.Box.Points().Select(point => AtPoint(parts, iterators, point))
            :
            [
                new DomainRewriter(
                    parts,
                    new IndexSpace(iterators, member.Box),
                    member.Family.Domain,
                    member.FromDomain
                ),
            ];

    public Expr Rewrite(Expr expression) =>
        rewriter.Rewrite(space.Box.Rank == 0 ? expression : decided.Rewrite(expression));

    public Origin Rewrite(Origin origin) =>
        space.Box.Rank == 0
            ? origin
            : new Origin(origin.Span, IndexedText.Of(origin.Component, toSpace))
            {
                Domain = parts.Rosters.Split(origin.Domain, domain),
            };

    public FlatAction Rewrite(FlatAction action) =>
        (space.Box.Rank == 0 ? action : action.Of(toSpace)).Map(Rewrite) with
        {
            Origin = Rewrite(action.Origin),
        };

    /// <summary>The piece of an array for this domain, or a scalar with its attributes rewritten.</summary>
    /// <param name="number">The flattener's.</param>
    public FlatVariable Rewrite(FlatVariable variable, int number)
    {
        Expr? Attribute(Expr? value) => value is null ? null : Rewrite(value);
        bool isOfArray = variable.Domain.HasAxes;
        return variable with
        {
            Name = IndexedText.Of(variable.Name, toSpace),
            Domain = parts.Rosters.Split(variable.Domain, domain),
            Piece = isOfArray ? new ArrayPiece(parts.Pieces.NumberOf(number), toSpace) : null,
            Binding = Attribute(variable.Binding),
            Start = Attribute(variable.Start),
            Nominal = Attribute(variable.Nominal),
            Min = Attribute(variable.Min),
            Max = Attribute(variable.Max),
        };
    }

    private Expr? Replacement(Expr node) =>
        node.Op switch
        {
            Op.Variable when parts.Reads.IsIterator(node) => Coordinate(node),
            Op.Variable when parts.Reads.IsOfArray(node) => Element(node, applied: null),
            Op.Variable => node.Pool.Variable(parts.Pieces.NumberOf(node.Index)),
            Op.Der or Op.Pre when parts.Reads.IsOfArray(node[0]) && Varies(node[0]) => Element(node[0], node.Op),
            Op.Pre when node[0].Op != Op.Variable => rewriter.Rewrite(PreOfLeaves(node[0])),
            Op.Output when ListedElement.Is(node) => Listed(node[0]),
            Op.Output when DomainFunction.Of(node[0]) is { Domain.Roster: 0 } total => Total(node, total),
            Op.Call when DomainFunction.Of(node) is { Domain: { Roster: > 0, HasAxes: true } rows } function =>
                node.Pool.Call(
                    function.Over(parts.Rosters.Split(rows, domain)),
                    Array.ConvertAll(node.Arguments, rewriter.Rewrite)
                ),
            _ => null,
        };

    private bool Varies(Expr leaf) => parts.Reads.DeclarationOf(leaf).Variability > Variability.Parameter;

    // A view has no pre value of its own.
    private Expr PreOfLeaves(Expr value) => new Rewriter(Contents.Variable, (node, _) => node.Op == Op.Pre ? node
            : node.Op != Op.Variable ? null
            : Varies(node) ? node.Pool.Apply(Op.Pre, node)
            : node).Rewrite(value);

    private int AxisOf(int iterator) =>
        space.Iterators.ToList().LastIndexOf(iterator) is >= 0 and var axis
            ? axis
            : throw new InvalidOperationException("An iterator is read outside its domain.");

    private Expr Coordinate(Expr iterator)
    {
        ExprPool pool = iterator.Pool;
        Subscript line = toSpace[AxisOf(iterator.Index)];
        Expr own = line.IsConstant ? pool.Zero : pool.Variable(domain.Iterators[line.Axis]);
        return ((line.Factor * own) + pool.Constant(line.Offset)) / pool.Constant(line.Divisor);
    }

    private Expr Element(Expr leaf, Op? applied)
    {
        int array = parts.Reads.VariableOf(leaf);
        if (domain.IsPoint && parts.Reads.At(leaf, space.Expressions, space.Box.First) is { } element)
        {
            return parts.Views.At(array, element, applied);
        }

        if (domain.IsPoint || parts.Reads.Of(leaf, space) is not { } reads)
        {
            parts.IsOutOfRange = true;
            return leaf.Pool.Zero;
        }

        reads = reads.ConvertAll(read => new ElementRead(
            toSpace.Preimage(domain.Box, read.Box)!,
            array,
            read.Map.Of(toSpace)
        ));
        return reads is [var only] && only.Map.Image(only.Box) is { Count: 1 } same
            ? parts.Views.At(array, same.First, applied)
            : parts.Views.Of(domain, reads, applied);
    }

    // The axes of the space on which an expression depends.
    private HashSet<int> AxesOf(Expr expression)
    {
        IEnumerable<Expr> leaves = finder.All(expression).ConvertAll(expression.Pool.Variable);
        Expr[] subscripts =
        [
            .. leaves.SelectMany(leaf => parts.Reads.IsOfArray(leaf) ? parts.Reads.SubscriptsOf(leaf) : [leaf]),
        ];
        return [.. finder.All(subscripts).Where(space.Iterators.Contains).Select(AxisOf)];
    }

    private Expr Listed(Expr call)
    {
        if (domain.IsPoint)
        {
            double position = space.Expressions.ValueAt(call[0], space.Box.First);
            parts.IsOutOfRange |= !(position >= 1 && position < call.Arguments.Length);
            return parts.IsOutOfRange ? call.Pool.Zero : rewriter.Rewrite(call[(int)position]);
        }

        // One scalar for each value of the iterators that it reads.
        HashSet<int> axes = AxesOf(call);
        IndexBox box = space.Box;
        var varying = new IndexBox([
            .. box.Ranges.Select((range, axis) => axes.Contains(axis) ? range : IndexRange.Single(range.First)),
        ]);
        List<(IndexBox Box, Expr Value)> values = [];
        foreach (int[] point in varying.Points())
        {
            var sharing = new IndexBox([
                .. box.Ranges.Select((range, axis) => axes.Contains(axis) ? IndexRange.Single(point[axis]) : range),
            ]);
            values.Add((toSpace.Preimage(domain.Box, sharing)!, AtPoint(parts, space.Iterators, point).Listed(call)));
        }

        return parts.Views.OfValues(domain, values);
    }

    private Expr Total(Expr output, DomainFunction total)
    {
        if (space.Box.Rank == 0 || AxesOf(output).Count > 0)
        {
            return TotalHere(output[0][1], total);
        }

        if (!parts.SharedTotals.TryGetValue(output, out Expr? shared))
        {
            shared = AtPoint(parts, [], []).TotalHere(output[0][1], total);
            parts.SharedTotals[output] = shared;
        }

        return shared;
    }

    private Expr TotalHere(Expr term, DomainFunction total)
    {
        IndexSpace whole = space.Times(IndexSpace.AddedBy(total.Domain));
        List<Expr> results = [];
        foreach (IndexSpace part in parts.Conditions.CasesOf([term], whole).Select(box => whole with { Box = box }))
        {
            Expr own = parts.Conditions.DecidedIn(part).Rewrite(term);
            List<IndexBox> scalars = domain.IsPoint ? PointsThatReadScalars(own, part) : [];
            results.AddRange(
                scalars
                    .SelectMany(box => box.Points())
                    .Select(point => AtPoint(parts, whole.Iterators, point).Rewrite(own))
            );
            IEnumerable<IndexBox> sets = part.Box.Except(scalars);
            results.AddRange(sets.Select(box => TotalOver(whole with { Box = box }, own, total.Op)));
        }

        return term.Pool.Reduce(total.Op, results);
    }

    // A scalar unknown must stand outside a total, or its equation could not be solved for it.
    private List<IndexBox> PointsThatReadScalars(Expr term, IndexSpace part)
    {
        List<IndexBox> found = [];
        Rewriter outsideTotals = new(Contents.Call, (node, _) =>
            node.Op == Op.Output && DomainFunction.Of(node[0]) is not null ? node.Pool.Time : null
        );
        foreach (
            Expr leaf in finder
                .All(outsideTotals.Rewrite(term))
                .ConvertAll(term.Pool.Variable)
                .Where(parts.Reads.IsOfArray)
                .Where(Varies)
        )
        {
            foreach (ElementRead read in parts.Reads.Of(leaf, part)?.Where(read => read.Map.IsOneToOne(read.Box)) ?? [])
            {
                IEnumerable<FamilyMember> scalars = parts
                    .Families.MembersOf(read.Variable)
                    .Where(member => member.Family.IsScalar);
                foreach (
                    IndexBox points in scalars
                        .Select(member => read.Map.Preimage(read.Box, member.Box))
                        .OfType<IndexBox>()
                )
                {
                    found.AddRange(points.Except(found));
                }
            }
        }

        return IndexBox.Coalesce(found);
    }

    private Expr TotalOver(IndexSpace part, Expr term, Op op)
    {
        int[] axes = [.. Enumerable.Range(space.Box.Rank, part.Box.Rank - space.Box.Rank)];
        int[] longAxes = Array.FindAll(axes, axis => part.Box[axis].Count > 1);
        Domain inner =
            longAxes.Length == 0
                ? domain
                : parts.Pieces.NewDomain(domain, new IndexBox(Array.ConvertAll(longAxes, axis => part.Box[axis])));
        IEnumerable<Subscript> added = axes.Select(axis =>
            Array.IndexOf(longAxes, axis) is >= 0 and var position
                ? Subscript.Along(domain.Box.Rank + position)
                : Subscript.Constant(part.Box[axis].First)
        );
        Expr value = new DomainRewriter(parts, part, inner, new IndexMap([.. toSpace.Subscripts, .. added])).Rewrite(
            term
        );
        return inner == domain || (value.IsZero && op == Op.Add) ? value : DomainFunction.Total(op, inner, value);
    }
}

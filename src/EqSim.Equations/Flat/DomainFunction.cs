using EqSim.Symbolic;

namespace EqSim.Equations;

public enum DomainAccess : byte
{
    /// <summary>Size, term: combines the term over all the points that the domain adds to its outer one.</summary>
    Total,

    /// <summary>Size, column, position: the value in one row of a roster.</summary>
    Pick,

    /// <summary>
    /// Size, then n first values, n columns and n steps: a loop over the rows of a roster in order. In each row the
    /// columns hold the values so far, and the steps give the next. The outputs are the last.
    /// </summary>
    Fold,

    /// <summary>
    /// Size, term, link, position: combines the term over the rows of a roster whose link equals the position. A link
    /// is a column of positions, or 0 for none, that changes only at events. This is the transpose of a pick.
    /// </summary>
    TotalBy,
}

/// <summary>
/// Reads a domain from the one that encloses it. The first argument is the number of its points there: the size of a
/// roster, or a constant. Planning replaces every call.
/// </summary>
public sealed class DomainFunction : Callable
{
    private DomainFunction(Domain domain, DomainAccess access, Op op = default, int outputCount = 1)
    {
        Domain = domain;
        Access = access;
        Op = op;
        OutputCount = outputCount;
    }

    public Domain Domain { get; }

    public DomainAccess Access { get; }

    /// <summary>Of a total: Add, Multiply, Min or Max.</summary>
    public Op Op { get; }

    public override string Name =>
        (Access, Op) switch
        {
            (DomainAccess.Pick, _) => "member",
            (DomainAccess.Fold, _) => "loop",
            (_, Op.Add) => "sum",
            (_, Op.Multiply) => "product",
            (_, Op.Min) => "min",
            _ => "max",
        };

    public override int OutputCount { get; }

    /// <summary>Whether it is a pick or a sum.</summary>
    public bool IsLinear => Access == DomainAccess.Pick || (Access != DomainAccess.Fold && Op == Op.Add);

    /// <summary>
    /// Whether a matrix over rows can follow it: a pick, a sum, or the least or the greatest of all rows.
    /// </summary>
    public bool HasSlopes => IsLinear || (Access == DomainAccess.Total && Op is Op.Min or Op.Max);

    public override (string Before, int Argument, string After)? Wording =>
        Domain.Roster > 0
            ? null
            : ($"{Name}(", 1, $" for {IndexedText.ShowIterators(Domain.Box, Domain.Outer!.Box.Rank)})");

    public static DomainFunction? Of(Expr node) => node.Op == Op.Call ? node.Function as DomainFunction : null;

    public static Expr Total(Op op, Domain domain, Expr size, Expr term) =>
        size.Pool.Output(size.Pool.Call(new DomainFunction(domain, DomainAccess.Total, op), [size, term]), 0);

    /// <summary>Over the axes that a domain adds to its outer one.</summary>
    public static Expr Total(Op op, Domain domain, Expr term) =>
        Total(op, domain, term.Pool.Constant(domain.Box.Count / domain.Outer!.Box.Count), term);

    /// <summary>What a total over no rows gives.</summary>
    public static double TotalOfNone(Op op) =>
        op switch
        {
            Op.Add => 0,
            Op.Multiply => 1,
            Op.Min => double.PositiveInfinity,
            _ => double.NegativeInfinity,
        };

    public static Expr TotalBy(Op op, Domain rows, Expr size, Expr term, Expr link, Expr position) =>
        size.Pool.Output(
            size.Pool.Call(new DomainFunction(rows, DomainAccess.TotalBy, op), [size, term, link, position]),
            0
        );

    /// <summary>The value of an expression in one row, with a call for each of its columns.</summary>
    public static Expr Pick(Domain rows, Expr size, Expr value, Expr position, Func<Expr, bool> isColumn)
    {
        var pick = new DomainFunction(rows, DomainAccess.Pick);
        var picked = new Dictionary<Expr, Expr>();
        Expr Visit(Expr node)
        {
            if (!node.Has(Contents.Variable))
            {
                return node;
            }

            if (!picked.TryGetValue(node, out Expr? result))
            {
                result =
                    isColumn(node) ? pick.Applied([size, node, position])
                    : node.Op == Op.Variable ? node
                    : node.Pool.Rebuild(
                        node,
                        [
                            .. node.Arguments.Select(
                                (argument, i) => Of(node)?.IsOfRows(i) == true ? argument : Visit(argument)
                            ),
                        ]
                    );
                picked[node] = result;
            }

            return result;
        }

        return Visit(value);
    }

    public static Expr Fold(
        Domain rows,
        Expr size,
        IReadOnlyList<Expr> firsts,
        IReadOnlyList<Expr> columns,
        IReadOnlyList<Expr> steps
    ) =>
        size.Pool.Call(
            new DomainFunction(rows, DomainAccess.Fold, outputCount: firsts.Count),
            [size, .. firsts, .. columns, .. steps]
        );

    /// <summary>The same for another domain.</summary>
    public DomainFunction Over(Domain other) => new(other, Access, Op, OutputCount);

    /// <summary>Whether an argument is evaluated at every point of the domain.</summary>
    public bool IsOfRows(int argument) =>
        Access switch
        {
            DomainAccess.Fold => argument > OutputCount,
            DomainAccess.TotalBy => argument is 1 or 2,
            _ => argument == 1,
        };

    /// <summary>
    /// Sums and picks are linear, and the rows, their positions and their links change only at events.
    /// </summary>
    public override IReadOnlyList<Expr>? Differentiate(
        IReadOnlyList<Expr> arguments,
        IReadOnlyList<Expr> tangents,
        DerivativeKind kind
    )
    {
        if (kind != DerivativeKind.Time || !IsLinear)
        {
            return null;
        }

        Expr tangent = tangents[1];
        bool isSameInAllRows = Access == DomainAccess.Pick && !tangent.Has(Contents.Variable);
        return [tangent.IsZero || isSameInAllRows ? tangent : Applied([arguments[0], tangent, .. arguments.Skip(2)])];
    }

    public override bool Equals(object? obj) =>
        obj is DomainFunction other
        && (Domain, Access, Op, OutputCount) == (other.Domain, other.Access, other.Op, other.OutputCount);

    public override int GetHashCode() => (Domain, Access, Op, OutputCount).GetHashCode();

    private Expr Applied(Expr[] arguments) => arguments[0].Pool.Output(arguments[0].Pool.Call(this, arguments), 0);
}

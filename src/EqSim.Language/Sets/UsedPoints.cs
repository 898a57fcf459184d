using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>The points of a domain at which the value of an expression is used.</summary>
/// <param name="Condition">Arithmetic on iterators that holds there; null for all points.</param>
internal sealed record UsedPoints(Domain Domain, Expr? Condition = null)
{
    /// <summary>For iterators of which nothing is known, so that they may pick any element.</summary>
    public static UsedPoints Anywhere { get; } = new(Domain.Point);

    public bool IsEmpty => Condition is not null && Resolve([]) is [];

    public UsedPoints Where(Expr condition) =>
        this with
        {
            Condition = Condition is null ? condition : Condition & condition,
        };

    /// <summary>What some subscripts come to at these points, and perhaps at more; null if that is not known.</summary>
    public List<(IndexBox Box, IndexMap Values)>? Resolve(IReadOnlyList<Expr> subscripts)
    {
        var cases = Condition is null ? null : SetDomains.Resolve(Domain, [Condition]);
        IEnumerable<IndexBox> boxes = cases?.Where(one => one.Values[0].Offset != 0).Select(one => one.Box)
            ?? [Domain.Box];
        var expressions = new IndexExpressions(Domain.Iterators);
        var parts = boxes.Select(box => expressions.Resolve(box, subscripts)).ToList();
        return parts.Contains(null) ? null : [.. parts.SelectMany(part => part!)];
    }
}

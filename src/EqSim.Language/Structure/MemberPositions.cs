using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>Reads expressions of a roster's size, and of the position of the row at hand.</summary>
internal sealed class MemberPositions(ExprPool pool, Rosters rosters, ParameterEvaluator parameters)
{
    // So many members would be part of the configuration before the roster could take over.
    private const int FarthestPlace = 1000;

    /// <summary>Null unless it is a constant, or the size plus one.</summary>
    public MemberPlace? PlaceOf(Expr position, RosterDraft roster) =>
        Distance(position, from: null) is { } fromStart ? new MemberPlace(fromStart, IsFromEnd: false)
        : Distance(position, roster.Size) is { } fromEnd ? new MemberPlace(fromEnd, IsFromEnd: true)
        : null;

    /// <summary>Null unless it is the position of the row at hand plus a constant.</summary>
    public int? OffsetOf(Expr position, RosterDraft roster) => Distance(position, roster.Position);

    /// <summary>The same condition, without the comparisons of a size that hold or fail for all its values.</summary>
    public Expr Settled(Expr condition) =>
        rosters.All.Exists(roster => roster.LeastMembers > 0)
            ? new Rewriter(Contents.Variable, (node, _) => node.Op.IsRelation() ? Compared(node) : null).Rewrite(
                condition
            )
            : condition;

    private Expr? Compared(Expr relation)
    {
        Expr difference = relation[0] - relation[1];
        if (rosters.Mentioned(difference) is not { LeastMembers: > 0 } roster)
        {
            return null;
        }

        var (sign, offset) = Distance(difference, roster.Size) is { } plus
            ? (1, plus)
            : (-1, Distance(-difference, roster.Size));
        if (offset is null)
        {
            return null;
        }

        // The difference moves on from its value at the least size in the direction of the sign.
        int nearest = sign * (roster.LeastMembers + offset.Value);
        Expr atLeast = pool.Apply(relation.Op, pool.Constant(nearest), pool.Zero);
        bool passesZero = sign * nearest < 0;
        return !passesZero && atLeast == pool.Apply(relation.Op, pool.Constant(sign), pool.Zero) ? atLeast : null;
    }

    private int? Distance(Expr value, Expr? from)
    {
        var linear = new LinearTerms(pool, term => rosters.Mentioned(term) is null);
        linear.Split(value);
        bool fits = from is null
            ? linear.Terms.Count == 0
            : linear.Terms is [var only] && only.Atom == from && only.Factor.Is(1);
        return
            fits
            && parameters.TryEvaluate(linear.Offset) is { IsConstant: true, Value: var offset }
            && Math.Abs(offset) <= FarthestPlace
            && offset == Math.Round(offset)
            ? (int)offset
            : null;
    }
}

using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// Splits a tie whose subscript wraps around, by <c>mod</c> or an if-expression, into one to a neighbour and those of
/// the members at the ends.
/// </summary>
internal sealed class RingTies(MemberPositions positions, RosterDraft roster)
{
    private ExprPool Pool => roster.Size.Pool;

    /// <summary>Null unless that leaves no end whose member must be computed.</summary>
    public List<Tie>? Split(MemberAt left, MemberAt right)
    {
        if ((TurnIn(left.Position) ?? TurnIn(right.Position)) is not var (node, stretches))
        {
            return null;
        }

        List<Tie?> ties = [];
        foreach (var (members, value) in stretches)
        {
            MemberAt first = Replaced(left, node, value);
            MemberAt second = Replaced(right, node, value);
            if (members is { Low.IsFromEnd: false, High.IsFromEnd: true })
            {
                ties.Add(Tie.Of(first, second, roster, members, positions));
                continue;
            }

            for (MemberPlace place = members.Low; place.Offset <= members.High.Offset; place = place.Plus(1))
            {
                MemberAt At(MemberAt end) => Replaced(end, roster.Position, place.In(roster));
                ties.Add(Tie.Of(At(first), At(second), loop: null, MemberRange.All, positions));
            }
        }

        if (!ties.TrueForAll(tie => tie is { Left.IsChosen: false, Right.IsChosen: false }))
        {
            return null;
        }

        // With so many members the subscript wraps at most once.
        MemberRange[] reached =
        [
            .. ties.SelectMany(tie => new[] { tie!.Left.Members!.Value, tie.Right.Members!.Value }),
        ];
        int?[] leastSizes = Array.ConvertAll(reached, members => members.LeastToExist());
        if (leastSizes.Contains(null))
        {
            return null;
        }

        roster.Require(leastSizes.Max()!.Value);
        return [.. ties.OfType<Tie>()];
    }

    private static MemberAt Replaced(MemberAt member, Expr old, Expr value) =>
        member with
        {
            Position = new Rewriter(Contents.Variable, (node, _) => node == old ? value : null).Rewrite(
                member.Position
            ),
        };

    // The first part of a subscript that is constant on each of a few stretches of the members.
    private (Expr Node, Stretch[] Stretches)? TurnIn(Expr node) =>
        (OfQuotient(node) ?? OfComparison(node)) is { } stretches
            ? (node, stretches)
            : node.Arguments.Select(TurnIn).FirstOrDefault(turn => turn is not null);

    private Stretch[]? OfQuotient(Expr node)
    {
        if (
            node.Op != Op.Floor
            || node[0].Op != Op.Divide
            || node[0][1] != roster.Size
            || positions.OffsetOf(node[0][0], roster) is not { } offset
        )
        {
            return null;
        }

        MemberPlace first = MemberPlace.First.Plus(Math.Max(0, -offset - 1));
        MemberPlace last = MemberPlace.Last.Plus(Math.Min(0, -offset - 1));
        return Around(new MemberRange(first, last), -Pool.One, Pool.Zero, Pool.One);
    }

    private Stretch[]? OfComparison(Expr node)
    {
        if (!node.Op.IsRelation())
        {
            return null;
        }

        int sign = positions.OffsetOf(node[0], roster) is null ? -1 : 1;
        var (moving, other) = sign > 0 ? (node[0], node[1]) : (node[1], node[0]);
        if (positions.OffsetOf(moving, roster) is not { } offset || positions.PlaceOf(other, roster) is not { } bound)
        {
            return null;
        }

        MemberPlace place = bound.Plus(-offset);
        Expr ValueAt(int side) => Pool.Apply(node.Op, Pool.Constant(sign * side), Pool.Zero);
        bool isMember = place.IsFromEnd ? place.Offset <= 0 : place.Offset >= 1;
        return isMember ? Around(MemberRange.Only(place), ValueAt(-1), ValueAt(0), ValueAt(1)) : null;
    }

    private static Stretch[] Around(MemberRange middle, Expr before, Expr within, Expr after) =>
        [
            new(new MemberRange(MemberPlace.First, middle.Low.Plus(-1)), before),
            new(middle, within),
            new(new MemberRange(middle.High.Plus(1), MemberPlace.Last), after),
        ];

    private readonly record struct Stretch(MemberRange Members, Expr Value);
}

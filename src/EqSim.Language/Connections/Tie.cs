using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>One end of a <see cref="Tie"/>.</summary>
/// <param name="Member">Null outside the rosters.</param>
/// <param name="Offset">Set if it is in the loop's row, or so many places from that.</param>
/// <param name="Members">Those that it is in; null if a parameter of the loop's row says which.</param>
internal sealed record TieEnd(MemberAt? Member, int? Offset, MemberRange? Members)
{
    public RosterDraft? Roster => Member?.Roster;

    public bool Moves => Offset is not null;

    /// <summary>Whether it is in one member, such as the first.</summary>
    public bool IsSingle => Offset is null && Members is not null;

    /// <summary>Whether it is in whichever member a parameter says.</summary>
    public bool IsChosen => Member is not null && Members is null;

    /// <summary>Whether the row at hand has it.</summary>
    public Expr HoldsInRow => Members!.Value.HoldsIn(Roster!);
}

/// <summary>
/// A connection that is not the same for all the members of a roster: to a neighbour, to the first or the last, or to
/// the member that a parameter names.
/// </summary>
internal sealed record Tie(TieEnd Left, TieEnd Right)
{
    /// <summary>Set in a loop over pairs, where it holds for each of those.</summary>
    public PairDraft? Pairs { get; init; }

    /// <summary>In such a loop, the if-equations around it.</summary>
    public Expr? Condition { get; init; }

    public Tie Turned => this with { Left = Right, Right = Left };

    public RosterDraft Roster => Left.Moves || Right.Roster is null ? Left.Roster! : Right.Roster;

    /// <summary>One in a loop over pairs.</summary>
    public static Tie Of(MemberAt? left, MemberAt? right, PairScope pair) =>
        new(new TieEnd(left, null, null), new TieEnd(right, null, null)) { Pairs = pair.Rows, Condition = pair.IsNear };

    /// <summary>Null if each end is in the row at hand or outside the rosters, for all rows.</summary>
    /// <param name="loop">The roster over whose members the connect-equation stands, if any.</param>
    public static Tie? Of(
        MemberAt? left,
        MemberAt? right,
        RosterDraft? loop,
        MemberRange members,
        MemberPositions positions
    )
    {
        TieEnd EndAt(MemberAt? member) =>
            member is null ? new TieEnd(null, null, null)
            : member.Roster == loop && positions.OffsetOf(member.Position, loop) is { } offset
                ? new TieEnd(member, offset, members.Shifted(offset))
            : positions.PlaceOf(member.Position, member.Roster) is { } place
                ? new TieEnd(member, null, MemberRange.Only(place))
            : new TieEnd(member, null, null);
        var tie = new Tie(EndAt(left), EndAt(right));
        static bool IsPlain(TieEnd end) => end.Member is null || (end.Offset == 0 && end.Members == MemberRange.All);
        return IsPlain(tie.Left) && IsPlain(tie.Right) ? null : tie;
    }
}

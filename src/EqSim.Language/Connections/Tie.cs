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

    /// <summary>Whether a connector at its left end has one partner by it, and not many.</summary>
    public bool HasOnePartner => !Left.IsChosen && (Left.Moves || !Right.Moves);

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

/// <summary>A tie as one of its variables has it, which is at its left end.</summary>
/// <param name="Other">The variable at its right end.</param>
internal sealed record TieSide(Tie Tie, Face Other)
{
    /// <summary>
    /// Whether all members have just one of these ties. A variable outside has, if there is just one.
    /// </summary>
    public static bool CoverAll(IReadOnlyList<Tie> ties)
    {
        if (ties.Count == 0 || ties.Any(tie => tie.Left.Members is null))
        {
            return ties is [{ Left.Member: null, HasOnePartner: true }];
        }

        int? least = MemberRange.LeastToDivide([.. ties.Select(tie => tie.Left.Members!.Value)]);
        ties[0].Left.Roster!.Require(least ?? 0);
        return least is not null;
    }

    /// <summary>Whether no member has more than one partner by these ties.</summary>
    public static bool AreApart(IReadOnlyList<Tie> ties) =>
        ties.All(tie =>
            tie.HasOnePartner
            && ties.All(other =>
                ReferenceEquals(other, tie)
                || (tie.Left.Members is { } own && other.Left.Members?.Overlaps(own) == false)
            )
        );
}

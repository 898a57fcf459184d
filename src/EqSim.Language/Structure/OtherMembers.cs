using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The member of a roster that a reference names.</summary>
internal sealed record MemberAt(RosterDraft Roster, Expr Position)
{
    public bool IsAtHandIn(Activation frame) => Position == Roster.Position && frame.Roster == Roster;
}

/// <summary>Reads other members of a roster than the row at hand.</summary>
internal sealed class OtherMembers(ExprPool pool, Rosters rosters, MemberPositions positions, CallNodes callNodes)
{
    /// <summary>
    /// Reads one reference as if it named the row at hand, whichever member it does name, and tells which that is.
    /// </summary>
    public static (SymbolicValue Value, MemberAt? Member) Locate(Activation frame, Func<SymbolicValue> read)
    {
        List<MemberAt>? outer = frame.Located;
        List<MemberAt> located = [];
        frame.Located = located;
        try
        {
            return (read(), located.Count > 0 ? located[^1] : null);
        }
        finally
        {
            frame.Located = outer;
        }
    }

    /// <summary>Applies an operator, such as der, to some variables in whichever member has them.</summary>
    /// <param name="read">Gives the variables.</param>
    public SymbolicValue Apply(
        Func<SymbolicValue, SymbolicValue> apply,
        Func<SymbolicValue> read,
        Activation frame,
        SourceSpan span
    )
    {
        var (variables, member) = Locate(frame, read);
        return member is null || member.IsAtHandIn(frame)
            ? apply(variables)
            : apply(variables).Map(scalar => Read(scalar, member, frame, span));
    }

    /// <summary>A value of the one member that stands for all, as it is in another.</summary>
    public Expr Read(Expr value, MemberAt member, Activation frame, SourceSpan span)
    {
        var (roster, position) = member;
        Expr picked = Picked(value, member);
        if (frame.Roster != roster || picked == value || SurelyExists(member, frame.Members))
        {
            return picked;
        }

        // Sorting reads a member's neighbours also where it has none, so the pick cannot be what fails.
        Expr exists =
            pool.Apply(Op.LessOrEqual, pool.One, position) & pool.Apply(Op.LessOrEqual, position, roster.Size);
        return pool.If(exists, picked, callNodes.Failure($"'{span.Text}' does not exist now.", span));
    }

    /// <summary>The same with no test of whether the member exists.</summary>
    public Expr Picked(Expr value, MemberAt member) =>
        DomainFunction.Pick(member.Roster.Rows, member.Roster.Size, value, member.Position, leaf =>
            rosters.OfValue(leaf) == member.Roster
        );

    private bool SurelyExists(MemberAt member, MemberRange range) =>
        positions.OffsetOf(member.Position, member.Roster) is { } offset
            ? range.Shifted(offset).LeastToExist() == 1
            : positions.PlaceOf(member.Position, member.Roster) is { } place
                && MemberRange.Only(place).LeastToExist() == 1;
}

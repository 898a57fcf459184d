using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The member of a roster that a reference names.</summary>
internal sealed record MemberAt(RosterDraft Roster, Expr Position)
{
    public bool IsAtHandIn(Activation frame) => Position == Roster.Position && frame.Roster?.IsWithin(Roster) == true;
}

/// <summary>Reads other members of a roster than the row at hand.</summary>
internal sealed class OtherMembers(ExprPool pool, Rosters rosters, MemberPositions positions, CallNodes callNodes)
{
    // Reads of a member some places before the row at hand.
    private readonly Dictionary<Expr, (MemberAt Member, SourceSpan Span)> earlierReads = [];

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
            SymbolicValue value = read();
            return (value, located.Count == 0 ? null : NamedAmong(located, frame));
        }
        finally
        {
            frame.Located = outer;
        }
    }

    private static MemberAt? NamedAmong(List<MemberAt> located, Activation frame)
    {
        List<MemberAt> elsewhere = located.FindAll(member => !member.IsAtHandIn(frame));
        if (elsewhere.Select(member => member.Roster).Distinct().Count() > 1)
        {
            elsewhere[0].Roster.AskToUnroll("one member of one of its members is singled out");
        }

        return elsewhere.LastOrDefault() ?? located.Find(member => member.Roster == frame.Roster);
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
        RosterDraft roster = member.Roster;
        Expr picked = Picked(value, member);
        bool failsByItself = roster.Owners is null && (frame.Roster != roster || SurelyExists(member, frame.Members));
        if (picked == value)
        {
            return picked;
        }

        // Sorting reads a member's neighbours also where it has none, so the pick cannot be what fails.
        Expr read = failsByItself ? picked : IfExists(member, picked, span);
        if (frame.Roster == roster && positions.OffsetOf(member.Position, roster) < 0)
        {
            earlierReads[read] = (member, span);
        }

        return read;
    }

    /// <summary>
    /// A delay notes its input in every row, also where it is not read. A row that lacks the earlier member which the
    /// input names notes zero. That is never read, since a member only ever moves forward.
    /// </summary>
    public Expr Delay(Expr input, Expr time, Expr greatestTime)
    {
        List<(MemberAt Member, SourceSpan Span)> needed = EarlierMembersNeededBy(input);
        Expr noted = needed.Aggregate(input, (value, read) => pool.If(Exists(read.Member), value, pool.Zero));
        Expr past = pool.Delay(noted, time, greatestTime);
        return needed.Aggregate(past, (value, read) => IfExists(read.Member, value, read.Span));
    }

    /// <summary>The same with no test of whether the member exists.</summary>
    public Expr Picked(Expr value, MemberAt member) =>
        DomainFunction.Pick(member.Roster.Rows, member.Roster.Count, value, IndexOf(member), leaf =>
            rosters.OfValue(leaf) == member.Roster
        );

    /// <summary>Its position among all rows of its roster. If that is nested, 0 unless it exists.</summary>
    public Expr IndexOf(MemberAt member)
    {
        if (member.Roster is not { Nesting: { } nesting } roster)
        {
            return member.Position;
        }

        Expr listed = pool.Variable(nesting.First) + member.Position;
        Expr index = DomainFunction.Pick(roster.Rows, roster.Count, pool.Variable(nesting.Order), listed, _ => true);
        return pool.If(Exists(member), index, pool.Zero);
    }

    // Those in the branches of an if are its author's to guard.
    private List<(MemberAt Member, SourceSpan Span)> EarlierMembersNeededBy(Expr value)
    {
        List<(MemberAt, SourceSpan)> needed = [];
        HashSet<Expr> seen = [];
        Stack<Expr> open = new(earlierReads.Count > 0 ? [value] : []);
        while (open.Count > 0)
        {
            Expr node = open.Pop();
            if (earlierReads.TryGetValue(node, out var read))
            {
                needed.Add(read);
            }
            else if (node.Op != Op.If)
            {
                Array.ForEach(Array.FindAll(node.Arguments, seen.Add), open.Push);
            }
        }

        return needed;
    }

    private Expr IfExists(MemberAt member, Expr value, SourceSpan span) =>
        pool.If(Exists(member), value, callNodes.Failure($"'{span.Text}' does not exist now.", span));

    private Expr Exists(MemberAt member) =>
        pool.Apply(Op.LessOrEqual, pool.One, member.Position)
        & pool.Apply(Op.LessOrEqual, member.Position, member.Roster.Size);

    private bool SurelyExists(MemberAt member, MemberRange range) =>
        positions.OffsetOf(member.Position, member.Roster) is { } offset
            ? range.Shifted(offset).LeastToExist() == 1
            : positions.PlaceOf(member.Position, member.Roster) is { } place
                && MemberRange.Only(place).LeastToExist() == 1;
}

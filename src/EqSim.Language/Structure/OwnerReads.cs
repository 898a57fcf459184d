using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Rewrites expressions for the rows of a roster: in one that is nested, what belongs to the owners is read by picks.
/// </summary>
internal sealed class OwnerReads
{
    private readonly Rosters rosters;
    private readonly Func<Expr, RosterDraft?> rosterOf;
    private readonly Func<Expr, RosterDraft, Expr?> special;
    private readonly Dictionary<int, Rewriter> rewriters = [];

    /// <param name="rosterOf">Of a column, or of its derivative or pre value.</param>
    /// <param name="special">What stands for a node in a nested roster's rows; null if it is read as usual.</param>
    public OwnerReads(Rosters rosters, Func<Expr, RosterDraft?> rosterOf, Func<Expr, RosterDraft, Expr?> special)
    {
        this.rosters = rosters;
        this.rosterOf = rosterOf;
        this.special = special;
    }

    /// <summary>Whether its meaning depends on the component that it is written in.</summary>
    public static bool BelongsToComponent(Expr node) => node.Op is Op.Sample or Op.Terminal or Op.Delay;

    /// <summary>A column of an enclosing roster, read from the row at hand.</summary>
    public static Expr Picked(Expr column, RosterDraft owners, RosterDraft rows) =>
        DomainFunction.Pick(owners.Rows, owners.Count, column, PositionIn(owners, rows), node => node == column);

    /// <param name="roster">0 for what is outside the rosters.</param>
    public Expr In(int roster, Expr value)
    {
        if (!rewriters.TryGetValue(roster, out Rewriter? rewriter))
        {
            RosterDraft? rows = rosters.All.ElementAtOrDefault(roster - 1);
            rewriter = new Rewriter(Contents.Variable | Contents.HybridOperator, (node, self) =>
                Replace(node, rows, self)
            );
            rewriters[roster] = rewriter;
        }

        return rewriter.Rewrite(value);
    }

    private static Expr PositionIn(RosterDraft owners, RosterDraft rows) =>
        rows.Owners == owners ? rows.Link! : Picked(PositionIn(owners, rows.Owners!), rows.Owners!, rows);

    private Expr? Replace(Expr node, RosterDraft? rows, Rewriter self)
    {
        if (rows?.Owners is not null && special(node, rows) is { } replaced)
        {
            return replaced;
        }

        if (rosterOf(node) is { } owners)
        {
            return rows?.Owners?.IsWithin(owners) == true ? Picked(node, owners, rows) : node;
        }

        if (DomainFunction.Of(node) is not { Domain.Roster: > 0 and int read } function)
        {
            return null;
        }

        Expr[] arguments =
        [
            .. node.Arguments.Select((part, i) => function.IsOfRows(i) ? In(read, part) : self.Rewrite(part)),
        ];
        if (arguments[0] != node[0])
        {
            rows!.AskToUnroll("what one for-statement of a member has assigned steers a loop that follows");
        }

        return node.Pool.Rebuild(node, arguments);
    }
}

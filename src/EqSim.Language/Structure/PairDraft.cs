using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// A roster of pairs while it is flattened: see <see cref="Pairing"/>. An expression for a pair is evaluated in the
/// owner's row, with the partner's link for a subscript, and is then moved to the pair's row.
/// </summary>
/// <param name="owners">Null if the one owner is the model outside the rosters.</param>
internal sealed class PairDraft(
    Rosters rosters,
    RosterDraft roster,
    RosterDraft? owners,
    RosterDraft partners,
    Expr ownerLink,
    Expr partnerLink
)
{
    private readonly ExprProperty readsLink = new(Contents.Variable, node => node == ownerLink || node == partnerLink);

    public RosterDraft Roster => roster;

    public RosterDraft? Owners => owners;

    public RosterDraft Partners => partners;

    public Expr OwnerLink => ownerLink;

    public Expr PartnerLink => partnerLink;

    public static string NameOf(int roster) => FormattableString.Invariant($"$pairs{roster}");

    /// <summary>An expression of a roster's row at hand, in the row that a link gives.</summary>
    public static Expr Picked(Rosters rosters, RosterDraft roster, Expr value, Expr link) =>
        DomainFunction.Pick(roster.Rows, roster.Size, value, link, node => rosters.OfValue(node) == roster);

    /// <summary>Whether an expression of the pair's row differs from pair to pair.</summary>
    public bool Varies(Expr value) => readsLink.HoldsIn(value);

    /// <summary>Moves an expression from the owner's row to the pair's.</summary>
    public Expr InRow(Expr value)
    {
        Expr moved = owners is null ? value : Picked(rosters, owners, value, ownerLink);
        if (new ExprProperty(Contents.HybridOperator, HasPastOrTicks).HoldsIn(moved))
        {
            roster.AskToUnroll("each pair of members has a delay or a sample of its own");
        }

        return moved;
    }

    /// <summary>Combines a term of the pairs' rows for each owner.</summary>
    public Expr TotalByOwner(Op op, Expr term) =>
        owners is null ? TotalOfAll(op, term) : TotalBy(op, term, ownerLink, owners);

    public Expr TotalOfAll(Op op, Expr term) => DomainFunction.Total(op, roster.Rows, roster.Size, term);

    /// <summary>Combines it for each member of the roster that one of the two links leads to.</summary>
    public Expr TotalBy(Op op, Expr term, Expr link, RosterDraft members) =>
        DomainFunction.TotalBy(op, roster.Rows, roster.Size, term, link, members.Position);

    private bool HasPastOrTicks(Expr node) => node.Op is Op.Delay or Op.Sample && Varies(node);
}

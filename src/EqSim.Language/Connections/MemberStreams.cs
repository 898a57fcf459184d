using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>What one stream variable can deliver to its set.</summary>
/// <param name="Outflow">Positive while it delivers.</param>
/// <param name="Roster">That of which it is a column, if any.</param>
internal sealed record Supply(Expr Outflow, Expr Value, Expr Nominal, bool CanSupply, RosterDraft? Roster)
{
    /// <summary>
    /// The least flow that takes part in a mix while nothing flows, relative to the nominal one. It keeps the mix
    /// defined, and fades as the flows grow, so that a port at rest adds nothing to them.
    /// </summary>
    public const double LeastFlow = 1e-7;

    public Expr Weight(Expr least) => least.Pool.Apply(Op.Max, Outflow, least);
}

/// <summary>
/// Mixes the streams of sets whose size is not known, since members share them or are tied by them. A receiver gets the
/// mix of all, less its own part.
/// </summary>
internal sealed class MemberStreams(ExprPool pool, Rosters rosters, OtherMembers others, FlatOutput output)
{
    private readonly Dictionary<Expr, Expr> ofGuests = [];

    /// <summary>For a set that joins all rows of some rosters to the rest.</summary>
    /// <param name="own">The receiver's supply, if that is a column: those of the other rows are like it.</param>
    /// <param name="alone">What it gets while nothing can deliver.</param>
    public Expr Shared(Supply? own, List<Supply> peers, Expr alone)
    {
        List<Supply> all = own is null ? peers : [own, .. peers];
        foreach (RosterDraft roster in all.Select(supply => supply.Roster).OfType<RosterDraft>().Distinct())
        {
            // The only other member of a set delivers to it even if its bounds say that it cannot.
            roster.Require(
                roster.Owners is null && all.TrueForAll(supply => supply.CanSupply) ? 0 : RequireMembers.Few
            );
        }

        List<Supply> suppliers = all.FindAll(supply => supply.CanSupply);
        if (suppliers.Count == 0)
        {
            return alone;
        }

        Expr Smallest(Supply supply) =>
            rosters.Mentioned(supply.Nominal) is { } roster
                ? rosters.Total(Op.Min, roster, supply.Nominal)
                : supply.Nominal;
        Expr least = Supply.LeastFlow * pool.Reduce(Op.Min, suppliers.ConvertAll(Smallest));
        Expr OfOthers(Func<Supply, Expr> term) =>
            pool.Sum(
                suppliers.ConvertAll(one => one.Roster is { } rows ? rosters.Total(Op.Add, rows, term(one)) : term(one))
            ) - (own is { CanSupply: true } ? term(own) : pool.Zero);
        Expr count =
            pool.Sum(suppliers.ConvertAll(one => one.Roster?.Size ?? pool.One))
            - pool.Constant(own is { CanSupply: true });
        bool isNeverAlone = suppliers.Exists(supply => supply.Roster is null);
        Expr mixed = Mean(OfOthers, least);
        return isNeverAlone ? mixed : pool.If(pool.Apply(Op.Less, pool.Zero, count), mixed, alone);
    }

    /// <summary>For a variable that nothing but ties connect, to others like it.</summary>
    /// <param name="ties">Each with the supply at its other end.</param>
    public Expr Tied(Supply own, List<(Tie Tie, Supply Other)> ties, Expr alone)
    {
        if (ties is [{ Tie.Left.IsChosen: true } only])
        {
            Expr mixed = Mean(term => OfGuests(only.Tie.Turned, term(only.Other)), LeastOf(only.Other));
            return pool.If(pool.Apply(Op.Less, pool.Zero, OfGuests(only.Tie.Turned, pool.One)), mixed, alone);
        }

        bool coversAll = TieSide.CoverAll(ties.ConvertAll(one => one.Tie));
        return ties.Skip(coversAll ? 1 : 0)
            .Aggregate(coversAll ? Across(own, ties[0].Tie, ties[0].Other) : alone, (rest, one) =>
                pool.If(one.Tie.Left.HoldsInRow, Across(own, one.Tie, one.Other), rest)
            );
    }

    private static Expr LeastOf(Supply supply) => Supply.LeastFlow * supply.Nominal;

    // All receivers share the sums, so the least flow fades by blending those that have it with those that do not.
    private Expr Mean(Func<Func<Supply, Expr>, Expr> sumOf, Expr least)
    {
        // Rounding must not leave a weight at zero.
        Expr weight = pool.Apply(Op.Max, sumOf(one => one.Weight(least)), least);
        Expr rest = sumOf(_ => least) / weight;
        Expr Blend(Expr floored, Expr exact) => exact + (rest * (floored - exact));
        Expr weighted = Blend(
            sumOf(one => one.Weight(least) * one.Value),
            sumOf(one => one.Weight(pool.Zero) * one.Value)
        );
        return weighted / pool.Apply(Op.Max, Blend(weight, sumOf(one => one.Weight(pool.Zero))), least);
    }

    // For the host at hand: over the guests that have chosen it.
    private Expr OfGuests(Tie ofGuest, Expr term)
    {
        var (guest, host) = (ofGuest.Left, ofGuest.Right);
        Expr link = pool.If(guest.HoldsInRow, host.Member!.Position, pool.Zero);
        RosterDraft hosts = host.Roster!;
        Expr total = DomainFunction.TotalBy(Op.Add, guest.Roster!.Rows, guest.Roster.Size, term, link, hosts.Position);
        if (!ofGuests.TryGetValue(total, out Expr? column))
        {
            // The guests pick it from their hosts, so it needs a column.
            string name = FormattableString.Invariant($"{hosts.Name}{FlatRoster.AnyRow}.$mix|{output.GeneratedCount}");
            Origin origin = hosts.Slot.Elements[0].OriginOf(hosts.Slot.Component.Span);
            column = output.Generate(
                new FlatVariable(name, ScalarType.Real, Variability.Continuous, origin.Span)
                {
                    Domain = hosts.Rows,
                    IsGenerated = true,
                }
            );
            output.Equations.Add(new FlatEquation(column, total, origin, EquationKind.Connection));
            ofGuests[total] = column;
        }

        return column;
    }

    private Expr Across(Supply own, Tie tie, Supply other)
    {
        if (tie.Right.Member is not { } member)
        {
            return other.Value;
        }

        if (!tie.Right.IsChosen)
        {
            Expr places = pool.Constant(tie.Right.Offset - tie.Left.Offset ?? 0);
            return others.Picked(
                other.Value,
                tie.Right.Moves ? member with { Position = member.Roster.Position + places } : member
            );
        }

        Expr OfOthers(Func<Supply, Expr> term) =>
            others.Picked(term(other) + OfGuests(tie, term(own)), member) - term(own);
        return Mean(OfOthers, LeastOf(own));
    }
}

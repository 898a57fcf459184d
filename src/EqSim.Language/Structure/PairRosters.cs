using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>What one use of <c>near</c> looks for. Uses that look for the same share their pairs.</summary>
/// <param name="Points">The coordinates, in the partners' row at hand.</param>
/// <param name="Centre">Those in the owners' row.</param>
internal sealed record NearSearch(Expr[] Points, Expr[] Centre, Expr Distance)
{
    public bool LeavesOutOwner { get; init; }

    public bool IsDistanceContinuous { get; init; }

    /// <summary>False in a when-clause, which asks only at events.</summary>
    public bool IsWatched { get; init; }

    public string Key =>
        $"{string.Join(",", Points.Concat(Centre).Append(Distance).Select(part => part.Id))} {LeavesOutOwner} {IsWatched}";
}

/// <summary>Makes the rosters of pairs, with the conditions that tell when their lists are out of date.</summary>
internal sealed class PairRosters(ExprPool pool, Rosters rosters, FlatOutput output, SetPolicy policy)
{
    private readonly Dictionary<(RosterDraft? Owners, RosterDraft Partners, string? Search), PairDraft> known = [];

    /// <summary>The one whose rows an action is done for; null if they are no pairs.</summary>
    public PairDraft? Of(Origin origin) => known.Values.FirstOrDefault(pairs => pairs.Roster.Number == origin.Roster);

    /// <param name="search">Null for all pairs.</param>
    public PairDraft Open(RosterDraft? owners, RosterDraft partners, NearSearch? search, SourceSpan span)
    {
        if (known.TryGetValue((owners, partners, search?.Key), out PairDraft? pairs))
        {
            return pairs;
        }

        policy.ForbidSets("the members of a population act on each other in pairs");
        var parts = new Parts(pool, output, PairDraft.NameOf(rosters.All.Count + 1), span);
        RosterDraft roster = rosters.OpenPairs(partners, parts.Input(null, ScalarType.Integer));
        pairs = new PairDraft(rosters, roster, owners, partners, parts.Input(roster), parts.Input(roster));
        roster.Pairing = new Pairing(
            owners?.Number ?? 0,
            partners.Number,
            pairs.OwnerLink.Index,
            pairs.PartnerLink.Index,
            search is null ? null : parts.NeighbourhoodOf(search, owners, partners)
        );
        known[(owners, partners, search?.Key)] = pairs;
        return pairs;
    }

    /// <summary>Generates the variables and equations that one roster of pairs needs.</summary>
    private sealed class Parts(ExprPool pool, FlatOutput output, string name, SourceSpan span)
    {
        private int count;

        public Expr Input(RosterDraft? roster, ScalarType type = ScalarType.Real) =>
            output.Generate(
                Variable(roster, type, Variability.Discrete) with
                {
                    Direction = PortDirection.Input,
                    IsFinal = true,
                }
            );

        public Neighbourhood NeighbourhoodOf(NearSearch search, RosterDraft? owners, RosterDraft partners)
        {
            Expr leeway = Input(null);
            Expr bound = Input(owners);
            Expr distance = Held(search.Distance, owners);
            AnchoredPoints points = Anchored(search.Points, partners, search.IsWatched ? leeway : null);
            AnchoredPoints centres =
                owners == partners && search.Centre.SequenceEqual(search.Points)
                    ? points
                    : Anchored(search.Centre, owners, search.IsWatched ? leeway : null);
            if (search is { IsWatched: true, IsDistanceContinuous: true })
            {
                Watch(distance, bound, owners);
            }

            return new Neighbourhood(points, centres, distance.Index, bound.Index, leeway.Index)
            {
                LeavesOutOwner = search.LeavesOutOwner,
                IsDistanceContinuous = search.IsDistanceContinuous,
            };
        }

        private static Domain RowsOf(RosterDraft? roster) => roster?.Rows ?? Domain.Point;

        /// <param name="leeway">Null if nothing is to watch how far they move.</param>
        private AnchoredPoints Anchored(Expr[] point, RosterDraft? roster, Expr? leeway)
        {
            Expr[] coordinates = Array.ConvertAll(point, coordinate => Held(coordinate, roster));
            Expr[] anchors = Array.ConvertAll(point, _ => Input(roster));
            if (leeway is not null)
            {
                Watch(Nearness.SquaredDistance(coordinates, anchors), leeway * leeway, roster);
            }

            return new AnchoredPoints(
                Array.ConvertAll(coordinates, coordinate => coordinate.Index),
                Array.ConvertAll(anchors, anchor => anchor.Index)
            );
        }

        private Expr Held(Expr value, RosterDraft? roster) =>
            value.Op == Op.Variable
                ? value
                : Define(Variable(roster, ScalarType.Real, Variability.Continuous), value, EquationKind.Acausal);

        private void Watch(Expr value, Expr limit, RosterDraft? roster) =>
            Define(
                Variable(roster, ScalarType.Boolean, Variability.Discrete),
                pool.Apply(Op.Event, pool.Apply(Op.Less, value, limit)),
                EquationKind.Assignment
            );

        private Expr Define(FlatVariable variable, Expr value, EquationKind kind)
        {
            Expr defined = output.Generate(variable);
            output.Equations.Add(
                new FlatEquation(defined, value, new Origin(span, "") { Domain = variable.Domain }, kind)
            );
            return defined;
        }

        private FlatVariable Variable(RosterDraft? roster, ScalarType type, Variability variability)
        {
            string holder = roster is null ? "" : $"{roster.Name}{FlatRoster.AnyRow}.";
            return new FlatVariable(FormattableString.Invariant($"{holder}{name}.{++count}"), type, variability, span)
            {
                Domain = RowsOf(roster),
            };
        }
    }
}

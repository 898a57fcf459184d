using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>How long a list of pairs is, and how many rounds of events it has served.</summary>
internal readonly record struct ListUse(int Pairs, long Rounds);

/// <summary>
/// Lists the pairs that a <see cref="Neighbourhood"/> calls for, and tells when the list no longer holds. It chooses
/// the leeway so that there are a few pairs for each member. Results do not depend on that choice.
/// </summary>
/// <param name="owners">Null if the one owner is the model outside the rosters.</param>
internal sealed class NeighbourSearch(Neighbourhood near, Roster? owners, Roster partners, ValueStore store)
{
    // As shares of the greatest distance.
    private const double FirstLeeway = 0.25;
    private const double LeastLeeway = 0.125;

    // For each member. With fewer the leeway is doubled for the next list, and with more it is halved at once.
    private const double FewPairs = 0.25;
    private const int ManyPairs = 4;

    // A list that has served so many rounds of events is looked through far more often than it is made. It is worth
    // making a shorter one.
    private const int ManyRounds = 128;

    // The walk finds the end of the leeway only just after it is passed.
    private const double Overshoot = 1.01;

    // An event renews a list that has used this share of its leeway, so that the conditions which watch it stay true.
    private const double EarlyShare = 0.9;

    private readonly CellGrid grid = new();

    [Transient]
    private readonly List<int> found = [];

    [Transient]
    private Place3[] points = [];

    private int OwnerCount => owners?.Count ?? 1;

    private double Leeway
    {
        get => store.Values[near.Leeway];
        set => store.Set(near.Leeway, value);
    }

    /// <summary>The places and the distances must be up to date.</summary>
    public bool HasDrifted()
    {
        double limit = EarlyShare * Leeway;
        double room = near.IsDistanceContinuous ? Leeway - limit : 0;
        for (int row = 0; row < OwnerCount; row++)
        {
            if (store.At(near.Distance, row) + room > store.At(near.Bound, row))
            {
                return true;
            }
        }

        bool areCentresPoints = near.Centres.Anchors[0] == near.Points.Anchors[0];
        return HasMoved(near.Points, partners.Count, limit)
            || (!areCentresPoints && HasMoved(near.Centres, OwnerCount, limit));
    }

    /// <summary>Whether a shorter list is to be had, and pays. A list is judged once.</summary>
    public bool IsTooLong(ListUse use) =>
        use.Rounds == ManyRounds && !HasFew(use) && Leeway >= 2 * LeastLeeway * GreatestDistance();

    /// <summary>Lists the pairs in the order of the owners, and then of the partners.</summary>
    /// <param name="former">Null if the list is made anew for newcomers.</param>
    public void Run(PairBuffer pairs, ListUse? former)
    {
        double distance = GreatestDistance();
        int members = OwnerCount + partners.Count;
        double leeway = former switch
        {
            { } use when HasFew(use) => 2 * Leeway,
            { Rounds: >= ManyRounds } => Leeway / 2,
            _ => Leeway,
        };
        leeway = Math.Max(leeway, (leeway > 0 ? LeastLeeway : FirstLeeway) * distance);
        Leeway = leeway > 0 ? leeway : 1;
        ReadPoints();
        while (
            !TryList(
                pairs,
                distance,
                distance > 0 && Leeway >= 2 * LeastLeeway * distance ? ManyPairs * members : int.MaxValue
            )
        )
        {
            Leeway /= 2;
        }

        Anchor(near.Points, partners.Count);
        Anchor(near.Centres, OwnerCount);
    }

    private bool HasFew(ListUse use) => use.Pairs < FewPairs * (OwnerCount + partners.Count);

    private bool TryList(PairBuffer pairs, double greatestDistance, int most)
    {
        double growth = near.IsDistanceContinuous ? Leeway : 0;
        double skin = Overshoot * ((2 * Leeway) + growth);
        grid.Fill(points, partners.Count, near.Points.Coordinates.Length, Overshoot * (greatestDistance + skin));
        pairs.Clear();
        for (int owner = 0; owner < OwnerCount && pairs.Count <= most; owner++)
        {
            int row = owners?.Rows.RowAt(owner) ?? 0;
            double distance = store.At(near.Distance, row);
            store.At(near.Bound, row) = distance + growth;
            if (!(distance + growth > 0))
            {
                continue;
            }

            grid.Find(PlaceIn(near.Centres.Coordinates, row), distance + skin, found);
            foreach (int partner in found)
            {
                if (partner != owner || !near.LeavesOutOwner)
                {
                    pairs.Add(owner, partner);
                }
            }
        }

        store.Agenda?.Touch(near.Bound);
        return pairs.Count <= most;
    }

    private double GreatestDistance()
    {
        double greatest = 0;
        foreach (double distance in store.ValuesOf(near.Distance))
        {
            greatest = distance > greatest ? distance : greatest;
        }

        return greatest;
    }

    private void ReadPoints()
    {
        points = points.Length < partners.Count ? new Place3[2 * partners.Count] : points;
        for (int position = 0; position < partners.Count; position++)
        {
            points[position] = PlaceIn(near.Points.Coordinates, partners.Rows.RowAt(position));
        }
    }

    private Place3 PlaceIn(int[] slots, int row) =>
        new(
            store.At(slots[0], row),
            slots.Length > 1 ? store.At(slots[1], row) : 0,
            slots.Length > 2 ? store.At(slots[2], row) : 0
        );

    private bool HasMoved(AnchoredPoints moving, int count, double limit)
    {
        for (int row = 0; row < count; row++)
        {
            if (!(PlaceIn(moving.Coordinates, row).SquaredDistanceTo(PlaceIn(moving.Anchors, row)) < limit * limit))
            {
                return true;
            }
        }

        return false;
    }

    private void Anchor(AnchoredPoints moving, int count)
    {
        foreach (var (axis, anchor) in moving.Anchors.Index())
        {
            for (int row = 0; row < count; row++)
            {
                store.At(anchor, row) = store.At(moving.Coordinates[axis], row);
            }

            store.Agenda?.Touch(anchor);
        }
    }
}

namespace EqSim.Equations;

/// <summary>
/// Makes the rows of a roster pairs of members, which the run lists: an owner, and a partner that it reads. Numbers
/// other than those of rosters are variables in a flat model, and slots in a plan.
/// </summary>
/// <param name="Owners">A roster; 0 if the one owner is the model outside the rosters.</param>
/// <param name="Partners">A roster, which may be the same.</param>
/// <param name="OwnerLink">The column that holds the owner's position.</param>
/// <param name="Near">Null if every owner is paired with every partner.</param>
public sealed record Pairing(int Owners, int Partners, int OwnerLink, int PartnerLink, Neighbourhood? Near)
{
    /// <param name="ofInput">The new number of what the run writes.</param>
    /// <param name="ofValue">That of what the equations give.</param>
    public Pairing Renumbered(Func<int, int> ofInput, Func<int, int> ofValue) =>
        this with
        {
            OwnerLink = ofInput(OwnerLink),
            PartnerLink = ofInput(PartnerLink),
            Near = Near is null
                ? null
                : Near with
                {
                    Points = Near.Points.Renumbered(ofInput, ofValue),
                    Centres = Near.Centres.Renumbered(ofInput, ofValue),
                    Distance = ofValue(Near.Distance),
                    Bound = ofInput(Near.Bound),
                    Leeway = ofInput(Near.Leeway),
                },
        };
}

/// <summary>
/// Says which pairs must be listed: all whose partner's point can come within the distance of the owner's centre,
/// before a point or a centre has moved by the leeway or the distance has grown past its bound. This is a Verlet list.
/// </summary>
/// <param name="Bound">For each owner. The run chooses it, as it does the leeway.</param>
public sealed record Neighbourhood(AnchoredPoints Points, AnchoredPoints Centres, int Distance, int Bound, int Leeway)
{
    /// <summary>Whether no member is paired with itself.</summary>
    public bool LeavesOutOwner { get; init; }

    /// <summary>Whether the distance can change between events.</summary>
    public bool IsDistanceContinuous { get; init; }
}

/// <summary>The coordinates of a point in each row, and what they were when the pairs were listed.</summary>
public sealed record AnchoredPoints(int[] Coordinates, int[] Anchors)
{
    internal AnchoredPoints Renumbered(Func<int, int> ofInput, Func<int, int> ofValue) =>
        new([.. Coordinates.Select(ofValue)], [.. Anchors.Select(ofInput)]);
}

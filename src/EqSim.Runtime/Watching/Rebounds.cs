namespace EqSim.Runtime;

/// <summary>
/// Follows a condition that is thrown back each time it switches one way, as a ball is by the floor, and whose flights
/// die away.
/// </summary>
internal struct Rebounds
{
    // The heights are known only from a few looks, so the forecast of the next is rough.
    private const double Roughness = 100;

    // Without a reinit to show that it was thrown back, a few flights that shrink may be chance.
    private const int FewestFlightsWithoutReinit = 6;

    private double lastFlight;
    private int shrinkingFlights;
    private bool isAtWall;
    private bool isDyingAway;

    /// <summary>
    /// Takes how far the condition got between two crossings. Tells whether the flight that should follow is too low to
    /// be found.
    /// </summary>
    /// <param name="grazing">What gets no further has not left the switching point.</param>
    public bool Add(double height, double grazing, bool hasReinit)
    {
        if (isAtWall && height <= grazing)
        {
            isAtWall = false;
            return false;
        }

        if (height > grazing)
        {
            // What has passed the wall starts afresh, with the wall on the other side.
            shrinkingFlights = isAtWall ? 0 : shrinkingFlights + (height < lastFlight ? 1 : 0);
            bool isThrownBack = shrinkingFlights >= (hasReinit ? 1 : FewestFlightsWithoutReinit);
            isDyingAway = isThrownBack && height * height <= Roughness * grazing * lastFlight;
            lastFlight = height;
        }

        isAtWall = true;
        return isDyingAway;
    }
}

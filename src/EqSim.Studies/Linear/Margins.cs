namespace EqSim;

/// <summary>
/// How far a feedback loop is from the edge of stability. Of several crossings, each margin is that of the nearest.
/// </summary>
/// <param name="Gain">The factor on the gain that brings it there; infinite if none does.</param>
/// <param name="PhaseCrossover">Where the phase is -180°, in rad/s.</param>
/// <param name="Phase">The lag that brings it there, in degrees from -180 to 180; infinite if none does.</param>
/// <param name="GainCrossover">Where the gain is one, in rad/s.</param>
public sealed record Margins(double Gain, double? PhaseCrossover, double Phase, double? GainCrossover)
{
    public double GainInDecibels => 20 * Math.Log10(Gain);
}

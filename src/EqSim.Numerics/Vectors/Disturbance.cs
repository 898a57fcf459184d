namespace EqSim.Numerics;

/// <summary>
/// Irregular numbers for trying how a result responds to errors. They repeat exactly from run to run.
/// </summary>
public static class Disturbance
{
    /// <summary>A shift that a sum of the time and a constant notices, unless the run is too short for that.</summary>
    public static double TimeShift(double time, double longestStep) =>
        Math.Min(1e-12, 1e-9 * longestStep) + (4 * Epsilon * Math.Abs(time));

    /// <summary>From 0.5 to 1.5 without a pattern, so that no symmetry of a model hides a change along them.</summary>
    public static double Irregular(int index) => 0.5 + ((index + 1) * 0.6180339887498949 % 1);

    /// <summary>Between 0.5 and 1 in magnitude, and of either sign.</summary>
    public static double Draw(uint index)
    {
        uint mixed = index * 2654435769u;
        mixed = (mixed ^ (mixed >> 15)) * 2246822519u;
        double fraction = ((mixed ^ (mixed >> 13)) / (double)uint.MaxValue) - 0.5;
        return fraction + Math.CopySign(0.5, fraction);
    }
}

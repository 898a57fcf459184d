namespace EqSim;

/// <summary>
/// Of one variable over the time of one run: of its solution, whatever the rows of the result. Means are weighted by
/// time.
/// </summary>
public enum Statistic
{
    Min,
    Max,
    Mean,

    /// <summary>The standard deviation.</summary>
    Std,

    /// <summary>The root of the mean square.</summary>
    Rms,
}

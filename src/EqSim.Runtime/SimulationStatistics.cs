namespace EqSim;

/// <summary>The work that a run has done so far.</summary>
public sealed class SimulationStatistics
{
    public long Steps { get; internal set; }

    /// <summary>Of the derivatives.</summary>
    public long Evaluations { get; internal set; }

    public long Jacobians { get; internal set; }

    /// <summary>Time and state events; the start and the end are not counted.</summary>
    public long Events { get; internal set; }

    /// <summary>One, and one more for each change of structure.</summary>
    public long Configurations { get; internal set; } = 1;

    public long StateSwitches { get; internal set; }

    /// <summary>Whether the run has come to use generated C#.</summary>
    public bool IsCompiled { get; internal set; }
}

using EqSim.Snapshots;

namespace EqSim;

/// <summary>The work that a run has done so far.</summary>
public sealed class SimulationStatistics
{
    /// <summary>For a quantised-state solver, the updates of single states.</summary>
    public long Steps { get; internal set; }

    /// <summary>Of the derivatives; for a quantised-state solver, of the few that an update needs.</summary>
    public long Evaluations { get; internal set; }

    /// <summary>
    /// The operations in a quantised-state solver's evaluations. A call or an algebraic loop counts as one.
    /// </summary>
    public long PartialOperations { get; internal set; }

    public long Jacobians { get; internal set; }

    /// <summary>
    /// How often a matrix over the members of populations has outgrown its pattern, and has been ordered anew.
    /// </summary>
    public long Analyses { get; internal set; }

    /// <summary>Time and state events; the start and the end are not counted.</summary>
    public long Events { get; internal set; }

    /// <summary>How often the integrator has had to start afresh.</summary>
    public long Restarts { get; internal set; }

    /// <summary>
    /// The parts of the model that events have evaluated one by one, as they do in a large discrete model.
    /// </summary>
    public long EventTasks { get; internal set; }

    /// <summary>One, and one more for each change of structure.</summary>
    public long Configurations { get; internal set; } = 1;

    public long StateSwitches { get; internal set; }

    /// <summary>Whether the run has come to use compiled kernels. When it does depends on the machine.</summary>
    [field: Transient]
    public bool IsCompiled { get; internal set; }

    internal void Transfer(StateArchive archive)
    {
        Steps = archive.Value(Steps);
        Evaluations = archive.Value(Evaluations);
        PartialOperations = archive.Value(PartialOperations);
        Jacobians = archive.Value(Jacobians);
        Analyses = archive.Value(Analyses);
        Events = archive.Value(Events);
        Restarts = archive.Value(Restarts);
        EventTasks = archive.Value(EventTasks);
        Configurations = archive.Value(Configurations);
        StateSwitches = archive.Value(StateSwitches);
        IsCompiled |= archive.Value(IsCompiled);
    }
}

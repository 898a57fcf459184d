namespace EqSim.Causality;

/// <summary>A model with its states chosen and its equations sorted.</summary>
public sealed class CausalModel
{
    internal CausalModel(
        EquationSystem system,
        RunningSystem running,
        Dictionary<int, InitialSystem> initial,
        int differentiatedCount
    )
    {
        System = system;
        Running = running;
        Initial = initial[0];
        Births = initial;
        DifferentiatedCount = differentiatedCount;
    }

    internal EquationSystem System { get; }

    internal RunningSystem Running { get; }

    internal InitialSystem Initial { get; }

    /// <summary>By number, for each roster that has unknowns: the initialisation of one new row.</summary>
    internal Dictionary<int, InitialSystem> Births { get; }

    /// <summary>Null if no change within the configuration can make anything jump.</summary>
    internal Impulses? Impulses { get; init; }

    /// <summary>Null if it has no modes.</summary>
    internal ModeProbes? Probes { get; init; }

    /// <summary>How many equations index reduction has added.</summary>
    internal int DifferentiatedCount { get; }
}

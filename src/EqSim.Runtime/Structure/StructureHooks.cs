namespace EqSim.Runtime;

/// <summary>
/// Who is to be told of each change of structure. Describing one costs more than making it, so that waits for a
/// listener.
/// </summary>
internal sealed class StructureHooks
{
    /// <summary>Called with the last values of a configuration.</summary>
    public Action<StructureChange>? Leaving { get; set; }

    /// <summary>Called with the first values of the next.</summary>
    public Action<StructureChange>? Entered { get; set; }

    public bool Any => Leaving is not null || Entered is not null;
}

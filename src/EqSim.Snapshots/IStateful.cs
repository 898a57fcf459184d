namespace EqSim.Snapshots;

/// <summary>A part of a run that remembers something from one call to the next.</summary>
public interface IStateful
{
    /// <summary>
    /// Lists all that it remembers, for saving and for restoring alike. Saving must change nothing. What is restored
    /// has just been constructed, from the same arguments as what was saved.
    /// </summary>
    void Transfer(StateArchive archive);
}

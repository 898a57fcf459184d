namespace EqSim.Equations;

/// <summary>
/// Is told of the files besides its sources on which a model depends, and may keep the model from them.
/// </summary>
public interface IFileWatch
{
    /// <summary>
    /// Why a model may not read or change a file; null if it may. A model's own external code is not asked.
    /// </summary>
    string? ObjectionTo(string path, bool changes);

    /// <summary>A model is about to read or to change a file.</summary>
    void NoteAccess(string path, bool changes);

    /// <summary>A model calls code that was built or loaded from a file.</summary>
    /// <param name="digest">Of the file as it was then. A process keeps its code.</param>
    void NoteCode(string path, string digest);
}

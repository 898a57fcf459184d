using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// The configurations of a system that calls from outside edit. Besides its whole translations it may have one in which
/// the components are rows, so that an edit is made in place.
/// </summary>
internal interface IEditedConfigurations : IConfigurations
{
    /// <summary>Whether the run is in rows, and the edits so far leave its equations matched.</summary>
    bool MayRewire { get; }

    /// <summary>
    /// Asked after each change. Tells whether the run is to go over to rows, which nobody is told of.
    /// </summary>
    bool FindsRows(ISituation situation);

    bool IsOfRows(ModelProgram program);

    void NoteEntered(ModelProgram program);

    /// <summary>Takes the edits so far. Null if they need another configuration.</summary>
    Rewiring? Rewire();

    /// <summary>Has the present change made by a whole translation.</summary>
    void GiveUpRows();
}

/// <param name="Roster">0 for the rest of the model.</param>
internal readonly record struct RowKey(int Roster, long Serial);

/// <param name="Values">Its first inputs.</param>
/// <param name="From">The row that the component had, if any.</param>
internal sealed record PlacedRow(RowKey Row, string Name, double[] Values, RowKey? From);

/// <param name="Target">Null for none.</param>
internal readonly record struct LinkEdit(RowKey Row, int Slot, RowKey? Target);

/// <summary>What some edits do to the rows of a configuration.</summary>
internal sealed class Rewiring
{
    public List<RowKey> Removed { get; } = [];

    /// <summary>In the order of their serial numbers. Those that are new come last.</summary>
    public List<PlacedRow> Placed { get; } = [];

    /// <summary>Those that stay, with other values.</summary>
    public List<PlacedRow> Retuned { get; } = [];

    public List<LinkEdit> Links { get; } = [];

    /// <summary>By roster, the slots of all links to its rows.</summary>
    public ILookup<int, int>? LinksInto { get; set; }
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// The polynomials that were replaced during a step. They make the dense output the very solution that was computed.
/// </summary>
internal sealed class PieceLog(int capacity) : IStateful
{
    private readonly Replaced[] pieces = new Replaced[capacity];

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    /// <summary>Notes a state's present path, which ends at a time no earlier than any noted before.</summary>
    public void Add(int index, in QuantisedState state, double end) =>
        pieces[Count++] = new Replaced(state.Path, state.PathTime, end, index);

    [MethodImpl(Hot)]
    public void Read(double time, QuantisedState[] states, Span<double> values)
    {
        for (int i = 0; i < states.Length; i++)
        {
            values[i] = states[i].Path.At(time - states[i].PathTime);
        }

        for (int i = Count - 1; i >= 0 && pieces[i].End > time; i--)
        {
            values[pieces[i].State] = pieces[i].Path.At(time - pieces[i].Start);
        }
    }

    public void Transfer(StateArchive archive)
    {
        Count = archive.Value(Count);
        archive.Values(pieces);
    }

    private readonly record struct Replaced(Cubic Path, double Start, double End, int State);
}

using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>One delay of a plan, in one member if it is a roster's: its line, and how its recording stands.</summary>
/// <param name="number">By which kernels read it.</param>
internal sealed class DelayChannel(int number, DelayPlan plan, ValueStore store) : IStateful
{
    public int Number => number;

    public DelayPlan Plan { get; private set; } = plan;

    /// <summary>As of the last time that the channels were listed.</summary>
    [field: Transient]
    public int Row { get; set; }

    public DelayLine Line { get; set; } = new();

    /// <summary>After <see cref="Phase.DelayInputs"/>, as are the two times.</summary>
    public double Input => store.At(Plan.Input, Row);

    public double DelayTime => store.At(Plan.DelayTime, Row);

    public double GreatestDelay => store.At(Plan.GreatestDelay, Row);

    /// <summary>The delay time at the last point that was recorded.</summary>
    public double LastDelayTime { get; set; }

    public long FilledAtStep { get; set; }

    public long FilledAtStretch { get; set; }

    /// <summary>How far the input may be off by rounding alone.</summary>
    public double Noise { get; set; }

    /// <summary>What the last trial for noise has done to the input.</summary>
    public double Change { get; set; }

    /// <summary>When a jump next comes out by itself. A delay that varies has conditions for its jumps.</summary>
    public double NextJump => Plan.IsDelayFixed ? Line.NextJump + DelayTime : double.PositiveInfinity;

    public void Transfer(StateArchive archive)
    {
        Plan = archive.Shared(Plan);
        Line.Transfer(archive);
        LastDelayTime = archive.Value(LastDelayTime);
        FilledAtStep = archive.Value(FilledAtStep);
        FilledAtStretch = archive.Value(FilledAtStretch);
        Noise = archive.Value(Noise);
        Change = archive.Value(Change);
    }
}

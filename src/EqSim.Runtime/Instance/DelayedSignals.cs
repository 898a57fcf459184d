using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>What goes into the delays of an instance, and the lines that are to be filled with it.</summary>
internal sealed class DelayedSignals(DelayLines delays, ScheduleRunner schedules)
{
    /// <summary>Whether there can be any channels.</summary>
    public bool Any => delays.Any;

    /// <summary>They change only at events.</summary>
    public ReadOnlySpan<DelayChannel> Channels => delays.Channels;

    /// <summary>Computes the inputs and the delay times from the time and the states.</summary>
    public void Update() => schedules.Run(Phase.DelayInputs);

    public bool TryUpdate() => schedules.TryRun(Phase.DelayInputs);
}

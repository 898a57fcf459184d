using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// What goes into the delays of an instance, and the lines that are to be filled with it. Both go by the delay's
/// number.
/// </summary>
internal sealed class DelayedSignals(DelayPlan[] plans, DelayLine[] lines, ValueStore store, ScheduleRunner schedules)
{
    public DelayLine[] Lines => lines;

    /// <summary>Computes the inputs and the delay times from the time and the states.</summary>
    public void Update() => schedules.Run(Phase.DelayInputs);

    public bool TryUpdate() => schedules.TryRun(Phase.DelayInputs);

    public double InputOf(int line) => store.Values[plans[line].Input];

    public double DelayTimeOf(int line) => store.Values[plans[line].DelayTime];

    public double GreatestDelayOf(int line) => store.Values[plans[line].GreatestDelay];

    public bool IsDelayFixed(int line) => plans[line].IsDelayFixed;

    public int SourceOf(int line) => plans[line].Source;
}

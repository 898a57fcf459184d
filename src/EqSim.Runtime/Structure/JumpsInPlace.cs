using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Moves the states into the constraints that a change within the configuration has brought. Where it cannot, the
/// values of before are still there for a whole translation to start from.
/// </summary>
internal sealed class JumpsInPlace(StructurePlan plan, ValueStore store, ScheduleRunner schedules)
{
    /// <summary>Whether anything can jump at all, or a change can fail for its modes.</summary>
    public bool Any => plan.JumpFails >= 0 || plan.Modes is { Doubtful.Length: > 0 };

    /// <summary>Whether the equations are regular in the present modes.</summary>
    public bool AreModesRegular =>
        plan.Modes is not { } modes || (schedules.TryQuietly(Phase.CheckModes) && store.Values[modes.Fails] == 0);

    /// <summary>Call this before the change.</summary>
    /// <param name="areStale">Whether states have been set since the other variables were computed.</param>
    public void KeepValues(bool areStale)
    {
        if (Any && areStale)
        {
            schedules.Run(Phase.Outputs);
        }

        schedules.Run(Phase.BeforeJump);
    }

    /// <summary>Gives false if the jumps are not linear, or not defined.</summary>
    public bool TryJump()
    {
        store.DerivativeEdits++;
        store.Agenda?.BeginEvent();
        return plan.JumpFails < 0 || (schedules.TryRun(Phase.Jump) && store.Values[plan.JumpFails] == 0);
    }

    public void Undo() => schedules.Run(Phase.UndoJump);
}

using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The Jacobian of derivatives that involve rosters, as <see cref="JacobianPlan.RowMatrix"/> describes it.
/// </summary>
internal sealed class RowJacobian(
    RowMatrixPlan plan,
    ContinuousSystem system,
    ValueStore store,
    StateVector states,
    ScheduleRunner schedules,
    EvaluationMode mode,
    SimulationStatistics statistics
) : IExtendedJacobian, IStateful
{
    private readonly RowMatrix matrix = new(plan, store, statistics);
    private double[] values = [0];
    private int[] statePlaces = [];

    // Members and links change only at events.
    [Transient]
    private long fittedAt = -1;

    public SparsityPattern Pattern => matrix.Pattern;

    public ReadOnlySpan<double> Values => values.AsSpan(0, Pattern.Count);

    public ReadOnlySpan<int> StatePlaces => statePlaces;

    public void Evaluate(double time, ReadOnlySpan<double> state)
    {
        statistics.Jacobians++;
        bool isDefined = system.Evaluate(time, state) && schedules.TryRun(Phase.Partials);
        if (fittedAt != mode.EventEpoch)
        {
            Fit();
            fittedAt = isDefined ? mode.EventEpoch : -1;
        }

        if (!isDefined)
        {
            Array.Clear(values);
            return;
        }

        matrix.Assemble(values);
        if (!SlotSpans.AreFinite(Values))
        {
            foreach (ref double value in values.AsSpan())
            {
                value = double.IsFinite(value) ? value : 0;
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        matrix.Transfer(archive);
        values = archive.Array(values);
        statePlaces = archive.Array(statePlaces);
    }

    private void Fit()
    {
        if (matrix.Fit())
        {
            values = new double[Pattern.Count + 1];
        }

        statePlaces = statePlaces.Length == states.Length ? statePlaces : new int[states.Length];
        Array.Fill(statePlaces, Pattern.Size);
        for (int unknown = 0; unknown < plan.Unknowns.Length; unknown++)
        {
            if (states.IndexOf(plan.Unknowns[unknown]) is >= 0 and int first)
            {
                matrix.Numbering.NumberRows(unknown, statePlaces.AsSpan(first));
            }
        }
    }
}

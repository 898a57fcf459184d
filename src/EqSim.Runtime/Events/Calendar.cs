using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The deadlines of the relations on time, in a heap. One that is moved or cancelled stays in it, and is passed over
/// when it comes up; when those are the most, the heap is built anew.
/// </summary>
internal sealed class Calendar(DeadlinePlan[] deadlines, ValueStore store, Agenda agenda, double stopTime) : IStateful
{
    private const int FewestWorthSweeping = 1024;

    private readonly PriorityQueue<Appointment, double> appointments = new();
    private readonly List<Appointment> imminent = [];
    private int sweepAt = FewestWorthSweeping;

    /// <summary>
    /// The earliest deadline to come, or the given time if none is earlier. Those a rounding error later count as one
    /// with it.
    /// </summary>
    public double Next(double next, bool includesNow)
    {
        double now = store.Time;
        foreach (Appointment waiting in imminent)
        {
            appointments.Enqueue(waiting, waiting.Time);
        }

        imminent.Clear();
        while (agenda.Deadlines.TryTake(out int item, out int row))
        {
            Enter(item, row);
        }

        while (
            appointments.TryPeek(out Appointment appointment, out double time) && time <= next + TimeEvents.Slack(next)
        )
        {
            appointments.Dequeue();
            if ((time > now || (includesNow && time == now)) && RowOf(appointment) >= 0)
            {
                imminent.Add(appointment);
                next = time;
            }
        }

        if (appointments.Count > sweepAt)
        {
            (Appointment, double)[] living =
            [
                .. appointments.UnorderedItems.Where(item => RowOf(item.Element) >= 0).Distinct(),
            ];
            appointments.Clear();
            appointments.EnqueueRange(living);
            sweepAt = FewestWorthSweeping + (2 * living.Length);
        }

        return next;
    }

    /// <summary>Has the relations whose time has come evaluated.</summary>
    public void Activate()
    {
        foreach (Appointment appointment in imminent)
        {
            if (appointment.Time <= store.Time && RowOf(appointment) is >= 0 and int row)
            {
                agenda.Recompute(deadlines[appointment.Item].Relation, row);
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref sweepAt);
        archive.Items(imminent);
        archive.Items(appointments, appointment => archive.Value(appointment));
    }

    private void Enter(int item, int onlyRow)
    {
        Rows? rows = RowsOf(item);
        int end =
            rows is null ? 1
            : onlyRow == Marks.AllRows ? rows.Count
            : Math.Min(rows.Count, onlyRow + 1);
        for (int row = Math.Max(0, onlyRow); row < end; row++)
        {
            double time = store.At(deadlines[item].Time, row);
            if (time >= store.Time && time <= stopTime + TimeEvents.Slack(stopTime))
            {
                appointments.Enqueue(new Appointment(time, item, rows?.SerialOf(row) ?? 0), time);
            }
        }
    }

    private Rows? RowsOf(int item) =>
        store.RosterOf(deadlines[item].Relation) is > 0 and int roster ? store.RosterAt(roster).Rows : null;

    // Negative if the appointment is out of date.
    private int RowOf(Appointment appointment)
    {
        int row =
            RowsOf(appointment.Item) is not { } rows ? 0
            : rows.PositionOf(appointment.Serial) is >= 0 and int position ? rows.RowAt(position)
            : -1;
        return row >= 0 && store.At(deadlines[appointment.Item].Time, row) == appointment.Time ? row : -1;
    }

    private readonly record struct Appointment(double Time, int Item, long Serial);
}

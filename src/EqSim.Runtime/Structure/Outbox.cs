using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Makes the message of a send that is due from the model's values, and posts it.</summary>
internal sealed class Outbox(ValueStore store, PostOffice post, FailureReports reports) : IStateful
{
    // The delay, the priority, and then the contents.
    [Transient]
    private double[] message = [];

    /// <summary>The place of the last send, or -1.</summary>
    public int LastSource { get; private set; } = -1;

    public void Send(Change change, int row)
    {
        ChangePlan plan = change.Plan;
        change.Sender ??= post.SenderOf(plan.Route!);
        Sender sender = change.Sender;
        message = message.Length < plan.Values.Length ? new double[plan.Values.Length] : message;
        for (int i = 0; i < plan.Values.Length; i++)
        {
            message[i] = store.At(plan.Values[i], row);
        }

        long serial = plan.Roster == 0 ? 0 : store.RosterAt(plan.Roster).Rows.SerialOf(row);
        if (!(message[0] >= 0 && message[1] >= 0))
        {
            throw BadTiming(Roster.NameIn(sender.Port, serial), plan.Source);
        }

        LastSource = plan.Source;
        post.Send(
            sender,
            serial,
            store.Time,
            delay: message[0],
            priority: message[1],
            message.AsSpan(2, plan.Values.Length - 2)
        );
    }

    public void Transfer(StateArchive archive) => LastSource = archive.Value(LastSource);

    private EqSimException BadTiming(string port, int source) =>
        new(
            reports.At(
                RuntimeCodes.BadTiming,
                source,
                PostOffice.BadTiming(port, message[0], message[1]),
                "it must be zero or more"
            )
        );
}

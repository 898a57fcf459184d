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

        RosterRow? member = plan.Roster == 0 ? null : new RosterRow(store.RosterAt(plan.Roster), row);
        long serial = member?.Roster.Rows.SerialOf(row) ?? 0;
        if (plan.Member >= 0 || member?.OwnerIn(store) is not null)
        {
            row = RowOfPort(plan, sender.PortNumber, member);
            sender = ForOneSend(sender, member, row);
        }

        if (!(message[0] >= 0 && message[1] >= 0))
        {
            throw BadTiming(Roster.NameIn(sender.Port, serial), plan.Source);
        }

        LastSource = plan.Source;
        var posting = new Posting(sender, store.Time, message.AsSpan(2, plan.Values.Length - 2))
        {
            Serial = serial,
            Delay = message[0],
            Priority = message[1],
        };
        post.Send(posting, row);
    }

    public void Transfer(StateArchive archive) => LastSource = archive.Value(LastSource);

    private int RowOfPort(ChangePlan plan, int port, RosterRow? member) =>
        plan.Member >= 0 ? post.Routing.RowAt(port, store.At(plan.Member, member?.Row ?? 0), plan.Source)
        : post.Routing.RosterOf(port) is { } roster ? member!.Value.RowIn(roster, store)
        : 0;

    // With the serial numbers written in, where the one of the row at hand does not say it all.
    private Sender ForOneSend(Sender sender, RosterRow? member, int rowOfPort)
    {
        List<long> serials = [];
        for (; member is { } own; member = own.OwnerIn(store))
        {
            serials.Add(own.Serial);
        }

        long[] rank = [.. sender.Rank];
        for (int i = 0, next = serials.Count - 1; i < rank.Length; i++)
        {
            rank[i] = rank[i] == Sender.AnySerial ? serials[next--] : rank[i];
        }

        string port = post.Routing.RosterOf(sender.PortNumber)?.NameInRow(sender.Port, rowOfPort) ?? sender.Port;
        return sender with { Port = port, Rank = rank, SerialAt = -1 };
    }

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

using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>An input port, for as long as its component exists; or that of all members of a roster.</summary>
internal sealed class Mailbox(string name) : IStateful
{
    public string Name { get; private set; } = name;

    /// <summary>In the present configuration; null once the port has gone.</summary>
    public PortPlan? Plan { get; set; }

    /// <summary>Among the ports of that configuration.</summary>
    public int Number { get; set; }

    /// <summary>Null if the configuration has variables for each message instead.</summary>
    public Roster? Roster { get; set; }

    /// <summary>Set if each member of a roster has this port.</summary>
    public Roster? Owners => Roster?.Nest?.Owners;

    /// <summary>Of a port in C#, which has no plan: takes each message.</summary>
    public Action<Message>? Listener { get; init; }

    /// <summary>The post office gives it its plan and its roster again.</summary>
    public void Transfer(StateArchive archive)
    {
        Name = archive.Text(Name);
        Number = archive.Value(Number);
    }
}

/// <summary>One send of one configuration, with what its messages have in common.</summary>
/// <param name="Rank">The way to the sending component, with serial numbers for members.</param>
/// <param name="SerialAt">The place in the rank that the serial number of a roster's member goes to, or -1.</param>
internal sealed record Sender(
    string Port,
    [field: Transient] Mailbox[] Receivers,
    long[] Rank,
    int SerialAt,
    bool[] IsText
)
{
    /// <summary>Stands in a rank for the serial number of a roster's member.</summary>
    public const long AnySerial = long.MinValue;

    /// <summary>Whether its receivers depend on who is alive, and are found at each send.</summary>
    [field: Transient]
    public bool IsRouted { get; init; }

    /// <summary>Of a port in C# that is routed: the names of the model's ports that it is connected to.</summary>
    [field: Transient]
    public string[] Entries { get; init; } = [];

    /// <summary>In the configuration's network; -1 for a port in C#.</summary>
    public int PortNumber { get; init; } = -1;

    /// <summary>Null from one port in C# to another.</summary>
    public MessageType? Type { get; init; }

    /// <summary>For messages that are on their way, and so have their receivers.</summary>
    /// <param name="sender">Null while restoring.</param>
    public static Sender Transfer(StateArchive archive, Sender? sender)
    {
        sender ??= new Sender("", [], [], 0, []);
        return new Sender(
            archive.Text(sender.Port),
            [],
            archive.Array(sender.Rank),
            archive.Value(sender.SerialAt),
            archive.Array(sender.IsText)
        )
        {
            PortNumber = archive.Value(sender.PortNumber),
            Type = archive.Shared(sender.Type),
        };
    }
}

/// <summary>A message on its way to one receiver. Objects are used again, so that sending allocates nothing.</summary>
internal sealed class Message(Sender sender, Mailbox receiver) : IStateful
{
    public Sender Sender { get; set; } = sender;

    public Mailbox Receiver { get; set; } = receiver;

    /// <summary>The serial number in its roster of the member that receives it, if the mailbox has owners.</summary>
    public long Addressee { get; set; }

    /// <summary>The name of the receiving port, as the user knows it; null if its member has gone.</summary>
    public string? Destination =>
        Receiver.Owners is not { } owners ? Receiver.Name
        : owners.RowOf(Addressee) is >= 0 and int row ? owners.NameInRow(Receiver.Name, row)
        : null;

    /// <summary>Of the member that sent it, if it is a roster's.</summary>
    public long Serial { get; set; }

    public double SentAt { get; set; }

    public long Sequence { get; set; }

    public double Priority { get; set; }

    /// <summary>As many count as the sender has texts or numbers.</summary>
    public double[] Values { get; set; } = [];

    /// <summary>Takes the place of the values, from one port in C# to another.</summary>
    public object? Payload { get; set; }

    /// <summary>
    /// By the time sent, then the senders' order of declaration or creation, then the order of sending.
    /// </summary>
    public static int Compare(Message first, Message second)
    {
        int order = first.SentAt.CompareTo(second.SentAt);
        for (int i = 0; order == 0 && i < Math.Min(first.Sender.Rank.Length, second.Sender.Rank.Length); i++)
        {
            order = first.RankAt(i).CompareTo(second.RankAt(i));
        }

        order = order != 0 ? order : first.Sender.Rank.Length.CompareTo(second.Sender.Rank.Length);
        return order != 0 ? order : first.Sequence.CompareTo(second.Sequence);
    }

    public void Transfer(StateArchive archive)
    {
        Sender = archive.Reference(Sender, sender => Sender.Transfer(archive, sender))!;
        Receiver = archive.Part(Receiver, () => new Mailbox(""))!;
        Addressee = archive.Value(Addressee);
        Serial = archive.Value(Serial);
        SentAt = archive.Value(SentAt);
        Sequence = archive.Value(Sequence);
        Priority = archive.Value(Priority);
        Values = archive.Array(Values);
    }

    private long RankAt(int place) => place == Sender.SerialAt ? Serial : Sender.Rank[place];
}

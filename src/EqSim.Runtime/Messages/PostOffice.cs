using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Holds the messages of a run from their sending to their delivery, through any changes of structure.
/// </summary>
internal sealed class PostOffice : IStateful
{
    private readonly PriorityQueue<Message, double> delayed = new();
    private readonly PriorityQueue<Message, double> waiting = new();
    private readonly List<Message> due = [];

    [Transient]
    private readonly Stack<Message> spare = [];
    private Dictionary<string, Mailbox> mailboxes = new(StringComparer.Ordinal);
    private Mailbox[] byPort = [];

    // Of the present configuration. A model whose structure cannot change has none: only components in C# send, and to
    // each other.
    private StructurePlan structure = null!;
    private ValueStore store = null!;
    private VariableNames names = null!;

    // The numbers of the ports whose inboxes hold messages.
    private int[] filled = [];
    private int filledCount;
    private long sequence;

    // Inboxes that are no rosters make the messages part of the configuration.
    private bool hasUnrolledInboxes;
    private bool hasUnrolledMessages;
    private bool hasInboxesInMembers;

    [Transient]
    private readonly HashSet<Mailbox> listeners = [];

    /// <summary>Set if ports in C# may listen to the model's.</summary>
    public Wiring? Wiring { get; set; }

    /// <summary>Of the present configuration.</summary>
    [field: Transient]
    public Routing Routing { get; private set; } = null!;

    /// <summary>When the next delayed message arrives.</summary>
    public double NextTime => delayed.TryPeek(out _, out double time) ? time : double.PositiveInfinity;

    /// <summary>The messages for the next round.</summary>
    public List<Message> Due => due;

    /// <summary>Whether the configuration has just the inboxes that the next round needs.</summary>
    public bool Fits { get; private set; } = true;

    /// <summary>Where the first of them come from and go.</summary>
    public IEnumerable<string> Ways =>
        due.Take(FailureReports.MostListed)
            .Select(message => $"{Roster.NameIn(message.Sender.Port, message.Serial)} → {message.Destination}");

    private IEnumerable<Message> OnTheirWay =>
        delayed.UnorderedItems.Concat(waiting.UnorderedItems).Select(item => item.Element).Concat(due);

    /// <summary>Words a send whose delay or priority is negative.</summary>
    public static string BadTiming(string port, double delay, double priority) =>
        $"{port} sends a message with {(delay >= 0 ? "the priority " + Text.Of(priority) : "a delay of " + Text.Of(delay))}";

    public static Diagnostic Endless(FailureReports reports, int source, IEnumerable<string> ways) =>
        reports.At(
            RuntimeCodes.EndlessMessages,
            source,
            $"messages go round without end while no time passes: {FailureReports.Listed(ways.Distinct())}",
            "give one of the sends a delay, with after"
        );

    public Mailbox MailboxOf(int inputNumber) => byPort[inputNumber];

    /// <summary>How many messages the next round has for a port.</summary>
    public int CountFor(string port) =>
        mailboxes.TryGetValue(port, out Mailbox? mailbox) ? due.Count(message => message.Receiver == mailbox)
        : hasInboxesInMembers ? due.Count(message => IsKnown(message.Receiver) && message.Destination == port)
        : 0;

    /// <summary>
    /// Has the ports of a component count as gone in the next configuration, even if that has others of their names.
    /// </summary>
    public void Forget(string component) =>
        mailboxes.Keys.Where(port => Census.IsWithin(port, component)).ToList().ForEach(port => mailboxes.Remove(port));

    /// <summary>
    /// Goes over to the next configuration, before its parameters are computed. Messages for ports that it lacks are
    /// dropped.
    /// </summary>
    /// <param name="nextNames">With its members in place.</param>
    public void Bind(StructurePlan plan, ValueStore next, VariableNames nextNames, Routing routing)
    {
        bool readdresses = hasInboxesInMembers || plan.Ports.Any(port => next.RosterOf(port.Size) > 0);
        var destinations = (readdresses ? OnTheirWay : [])
            .Where(message => IsKnown(message.Receiver))
            .Select(message => (Message: message, Port: message.Destination))
            .ToList();
        StringPool? textsBefore = store?.Strings;
        PortPlan[] ports = plan.Ports;
        Array.ForEach(byPort, mailbox =>
        {
            mailbox.Plan = null;
            mailbox.Roster = null;
        });
        byPort = Array.ConvertAll(ports, port =>
        {
            string name = nextNames.Identify(port.Name);
            return mailboxes.TryGetValue(name, out Mailbox? known) ? known : new Mailbox(name);
        });
        Array.Resize(ref filled, Math.Max(filled.Length, filledCount + ports.Length));
        mailboxes = byPort.ToDictionary(mailbox => mailbox.Name, StringComparer.Ordinal);
        Attach(plan, next, nextNames, routing);
        destinations.ForEach(destination => Readdress(destination.Message, destination.Port));
        foreach (Message message in OnTheirWay)
        {
            for (int i = 0; i < message.Sender.IsText.Length; i++)
            {
                message.Values[i] = message.Sender.IsText[i]
                    ? next.Strings.Intern(textsBefore![message.Values[i]])
                    : message.Values[i];
            }
        }

        due.Sort(Message.Compare);
        foreach (
            var inbox in due.Where(message => message.Receiver is { Plan: not null, Roster: null })
                .GroupBy(message => message.Receiver.Plan!)
        )
        {
            foreach (
                var (slot, value) in inbox
                    .Key.Fields.Zip(inbox.SelectMany(message => message.Values.Take(message.Sender.IsText.Length)))
                    .Where(field => field.First >= 0)
            )
            {
                next.Values[slot] = value;
            }
        }

        Fits = true;
    }

    /// <summary>Joins the mailboxes to the ports of their configuration.</summary>
    public void Attach(StructurePlan plan, ValueStore values, VariableNames variableNames, Routing routing)
    {
        structure = plan;
        store = values;
        names = variableNames;
        Routing = routing;
        foreach (var (number, port) in plan.Ports.Index())
        {
            Mailbox mailbox = byPort[number];
            mailbox.Number = number;
            mailbox.Plan = port;
            mailbox.Roster = port.Roster == 0 ? null : store.RosterAt(port.Roster);
        }

        hasInboxesInMembers = Array.Exists(byPort, mailbox => mailbox.Owners is not null);
        hasUnrolledInboxes = plan.Ports.Any(port => port.Roster == 0);
        hasUnrolledMessages = plan.Ports.Any(port => port is { Roster: 0, Fields.Length: > 0 });
    }

    public Sender SenderOf(Route route)
    {
        Census named = names.Census;
        long PlaceOf(DeclarationStep step) =>
            step.Population is null ? step.Offset
            : named[named.Identify(step.Population)] is { Count: > 0 } members ? members[step.Offset].Serial
            : Sender.AnySerial;
        long[] rank = [.. route.Sender.SelectMany(step => new[] { step.Index, PlaceOf(step) })];
        return new Sender(
            named.Identify(route.Port),
            Array.ConvertAll(route.Receivers, port => byPort[port]),
            rank,
            Array.IndexOf(rank, Sender.AnySerial),
            route.IsText
        )
        {
            IsRouted = Routing.Varies(route.PortNumber),
            PortNumber = route.PortNumber,
            Type = structure.Network[route.PortNumber].Type,
        };
    }

    /// <param name="row">That of the port, if it is a roster's.</param>
    public void Send(in Posting posting, int row = 0)
    {
        Sender sender = posting.Sender;
        if (sender.IsRouted || (sender.PortNumber >= 0 && Wiring?.SinglesOutMembers == true))
        {
            Route(
                posting,
                sender.PortNumber < 0 ? Wiring!.StopsNamed(sender.Entries) : [Routing.StopAt(sender.PortNumber, row)]
            );
            return;
        }

        foreach (Mailbox receiver in Wiring is null ? sender.Receivers : Wiring.ReceiversOf(sender))
        {
            Post(posting, receiver, addressee: 0);
        }
    }

    /// <summary>Takes up the delayed messages whose time has come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReleaseDelayed(double now)
    {
        while (delayed.Count > 0 && NextTime <= now + TimeEvents.Slack(now))
        {
            Arrive(delayed.Dequeue());
        }
    }

    /// <summary>Takes up those of the next priority, and tells whether there are any.</summary>
    public bool ReleaseWaiting()
    {
        if (!waiting.TryPeek(out _, out double priority))
        {
            return false;
        }

        while (waiting.TryPeek(out _, out double next) && next == priority)
        {
            MakeDue(waiting.Dequeue());
        }

        return true;
    }

    /// <summary>Puts the messages that are due into their inboxes.</summary>
    public void Deliver(RosterEditor? editor)
    {
        if (due.Count > 1)
        {
            due.Sort(Message.Compare);
        }

        foreach (Message message in CollectionsMarshal.AsSpan(due))
        {
            if (message.Receiver is { Plan: { } port } mailbox)
            {
                Put(message, mailbox, port, editor!);
            }
            else
            {
                message.Receiver.Listener?.Invoke(message);
            }

            spare.Push(message);
        }

        due.Clear();
        Fits = !hasUnrolledMessages;
        editor?.Finish();
    }

    /// <summary>Empties the inboxes, and tells whether that calls for another round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Clear() => filledCount > 0 && ClearFilled();

    /// <summary>Once it is restored, <see cref="Attach"/> must follow.</summary>
    public void Transfer(StateArchive archive)
    {
        Mailbox TransferMailbox(Mailbox? mailbox) => archive.Part(mailbox, () => new Mailbox(""))!;
        Message TransferMessage(Message? message) => archive.Part(message, () => new Message(null!, null!))!;

        archive.Value(ref filledCount);
        archive.Value(ref sequence);
        Fits = archive.Value(Fits);
        filled = archive.Array(filled);
        List<Mailbox> inOrder = [.. byPort];
        archive.Items(inOrder, TransferMailbox);
        byPort = [.. inOrder];
        archive.Items(mailboxes, TransferMailbox);
        archive.Items(delayed, TransferMessage);
        archive.Items(waiting, TransferMessage);
        archive.Items(due, TransferMessage);
    }

    private bool IsKnown(Mailbox mailbox) => mailboxes.GetValueOrDefault(mailbox.Name) == mailbox;

    // A member may have become a row of a roster, or the other way round.
    private void Readdress(Message message, string? port)
    {
        var (general, member) = port is null ? ("", null) : names.Resolve(port);
        message.Receiver = (member?.Row < 0 ? null : mailboxes.GetValueOrDefault(general)) ?? new Mailbox("");
        message.Addressee = member is { Row: >= 0 } alive ? alive.Roster.Rows.SerialOf(alive.Row) : 0;
    }

    private void Route(in Posting posting, ReadOnlySpan<PortStop> starts)
    {
        listeners.Clear();
        foreach (PortStop stop in Routing.Reach(starts))
        {
            if (structure.Network[stop.Port].InputNumber is >= 0 and int input)
            {
                Post(posting, byPort[input], byPort[input].Owners?.Rows.SerialOf(stop.Row) ?? 0);
            }

            Wiring?.AddListeners(stop, listeners);
        }

        foreach (Mailbox listener in listeners)
        {
            Post(posting, listener, addressee: 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Post(in Posting posting, Mailbox receiver, long addressee)
    {
        Message message = spare.TryPop(out Message? used) ? used : new Message(posting.Sender, receiver);
        message.Sender = posting.Sender;
        message.Receiver = receiver;
        message.Addressee = addressee;
        message.Serial = posting.Serial;
        message.SentAt = posting.Now;
        message.Sequence = sequence++;
        message.Priority = posting.Priority;
        if (message.Values.Length < posting.Values.Length)
        {
            message.Values = new double[posting.Values.Length];
        }

        for (int i = 0; i < posting.Values.Length; i++)
        {
            message.Values[i] = posting.Values[i];
        }

        message.Payload = posting.Payload;
        if (posting.Delay > TimeEvents.Slack(posting.Now))
        {
            delayed.Enqueue(message, posting.Now + posting.Delay);
        }
        else
        {
            Arrive(message);
        }
    }

    private bool ClearFilled()
    {
        bool lingers = false;
        foreach (int port in filled.AsSpan(0, filledCount))
        {
            Mailbox mailbox = byPort[port];
            lingers |= mailbox.Plan!.Lingers;
            if (mailbox.Roster is { Nest: { } nest } inboxes)
            {
                nest.Clear();
                store.Set(inboxes.Plan.Size, 0);
                continue;
            }

            mailbox.Roster?.Rows.Clear();
            store.Set(mailbox.Plan.Size, 0);
        }

        filledCount = 0;
        return lingers;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(Message message, Mailbox mailbox, PortPlan port, RosterEditor editor)
    {
        int owner = mailbox.Owners?.RowOf(message.Addressee) ?? 0;
        if (owner < 0)
        {
            return;
        }

        ref double size = ref store.Values[mailbox.Roster?.Plan.Size ?? port.Size];
        if (size++ == 0)
        {
            filled[filledCount++] = mailbox.Number;
        }

        if (mailbox.Roster is not { } roster)
        {
            store.Agenda?.Touch(port.Size);
            return;
        }

        int row = editor.Add(roster);
        roster.Nest?.Enter(row, owner);
        for (int i = 0; i < port.Fields.Length; i++)
        {
            if (port.Fields[i] >= 0)
            {
                store.At(port.Fields[i], row) = message.Values[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arrive(Message message)
    {
        if (message.Priority > 0)
        {
            waiting.Enqueue(message, message.Priority);
        }
        else
        {
            MakeDue(message);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeDue(Message message)
    {
        due.Add(message);
        Fits &= !hasUnrolledInboxes || message.Receiver is not { Plan: not null, Roster: null };
    }
}

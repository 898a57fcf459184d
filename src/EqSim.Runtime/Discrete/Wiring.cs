using System.Runtime.InteropServices;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// A connection of a C# port: with one of the model's, which has a name, or from an output to an input.
/// </summary>
internal readonly record struct Link(MessagePort? From, MessagePort? To, string? ModelPort)
{
    public IEnumerable<MessagePort> Ports => new[] { From, To }.OfType<MessagePort>();

    public override string ToString() => $"{From?.Name ?? ModelPort} and {To?.Name ?? ModelPort}";
}

/// <summary>
/// The connections of C# components, and where their messages and the model's go in the present configuration.
/// </summary>
internal sealed class Wiring(Scheduler scheduler)
{
    private readonly Dictionary<MessagePort, HashSet<Link>> linksOf = [];
    private readonly HashSet<Link> listening = [];
    private readonly HashSet<Link> unverified = [];
    private readonly Dictionary<MessagePort, Sender[]> senders = [];
    private readonly Dictionary<int, Mailbox[]> receivers = [];
    private IReadOnlyList<PortNode> network = [];
    private ILookup<string, int>? numbers;
    private ILookup<int, Link>? listeners;
    private bool? singlesOutMembers;
    private ModelVariables? model;

    /// <summary>Whether a port in C# listens to just one member of a roster.</summary>
    public bool SinglesOutMembers
    {
        get
        {
            Update();
            return singlesOutMembers ??= listening.Any(link => IsOfOneRow(link.ModelPort!));
        }
    }

    private ILookup<int, Link> Listeners =>
        listeners ??= listening
            .SelectMany(link => NumbersOf(link.ModelPort!), (link, port) => (link, port))
            .ToLookup(pair => pair.port, pair => pair.link);

    public void Add(Link link)
    {
        if (scheduler.IsCurrent)
        {
            Update();
            Verify(link);
        }
        else
        {
            unverified.Add(link);
        }

        foreach (MessagePort port in link.Ports)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(linksOf, port, out _) ??= []).Add(link);
        }

        listening.UnionWith(link.From is null ? [link] : []);
        Forget(link.From);
    }

    /// <summary>Tells whether it was there.</summary>
    public bool Remove(Link link)
    {
        bool wasThere = false;
        foreach (MessagePort port in link.Ports)
        {
            wasThere |= linksOf.GetValueOrDefault(port)?.Remove(link) == true;
        }

        unverified.Remove(link);
        listening.Remove(link);
        Forget(link.From);
        return wasThere;
    }

    public void RemoveAll(MessagePort port)
    {
        senders.Remove(port);
        foreach (Link link in linksOf.Remove(port, out HashSet<Link>? links) ? links : [])
        {
            Remove(link);
        }
    }

    /// <summary>Checks the connections that were made before the present configuration was known.</summary>
    public void Verify()
    {
        Update();
        foreach (Link link in unverified)
        {
            Verify(link);
        }

        unverified.Clear();
    }

    /// <summary>All that one of the model's sends reaches.</summary>
    public Mailbox[] ReceiversOf(Sender sender)
    {
        if (sender.PortNumber < 0)
        {
            return sender.Receivers;
        }

        Update();
        if (!receivers.TryGetValue(sender.PortNumber, out Mailbox[]? known))
        {
            known = [.. Reach(sender.PortNumber).Distinct()];
            receivers[sender.PortNumber] = known;
        }

        return known;
    }

    /// <summary>
    /// One for each type in which a C# port's messages travel. They come after the model's own, in the order in which
    /// the components were added.
    /// </summary>
    public Sender[] SendersOf(MessagePort port)
    {
        if (!senders.TryGetValue(port, out Sender[]? known))
        {
            HashSet<Link> links = linksOf.GetValueOrDefault(port) ?? [];
            bool isRouted = links.Any(link =>
                link.ModelPort is { } name
                && (SinglesOutMembers || IsOfOneRow(name) || NumbersOf(name).Any(scheduler.Post.Routing.Varies))
            );
            Sender NewSender(MessageType? type, Mailbox[] mailboxes) =>
                new(port.Name, mailboxes, [long.MaxValue, port.Owner.Order], -1, AreTexts(type)) { Type = type };
            var reached = links.SelectMany(link =>
                link.To is { } input ? [(Type: null, Mailbox: input.Mailbox!)]
                : isRouted ? []
                : NumbersOf(link.ModelPort!)
                    .SelectMany(Reach, (number, mailbox) =>
                        (Type: (MessageType?)network[number].Type, Mailbox: mailbox)
                    )
            );
            var routed =
                from link in links
                where isRouted && link.ModelPort is not null
                from number in NumbersOf(link.ModelPort!).Take(1)
                group link.ModelPort! by network[number].Type;
            known =
            [
                .. reached
                    .DistinctBy(way => way.Mailbox)
                    .GroupBy(way => way.Type, (type, ways) => NewSender(type, [.. ways.Select(way => way.Mailbox)])),
                .. routed.Select(names => NewSender(names.Key, []) with { IsRouted = true, Entries = [.. names] }),
            ];
            senders[port] = known;
        }

        return known;
    }

    /// <summary>The ports that some names stand for just now.</summary>
    public PortStop[] StopsNamed(string[] names) =>
        [
            .. from name in names
            from number in NumbersOf(name)
            from row in RowsNamed(name, number)
            select new PortStop(number, row),
        ];

    /// <summary>Adds those of the ports in C# that are connected to a port of the model.</summary>
    public void AddListeners(PortStop stop, HashSet<Mailbox> mailboxes)
    {
        Update();
        foreach (Link link in Listeners[stop.Port])
        {
            if (model!.Names.Resolve(link.ModelPort!).Member is not { } member || member.Row == stop.Row)
            {
                mailboxes.Add(link.To!.Mailbox!);
            }
        }
    }

    private static bool[] AreTexts(MessageType? type) =>
        [.. type?.Fields.Select(field => field.Type == ScalarType.String) ?? []];

    private void Update()
    {
        if (model != scheduler.Variables)
        {
            model = scheduler.Variables;
            network = model.Plan.Structure?.Network ?? [];
            numbers = network
                .SelectMany(
                    (port, number) =>
                        new[] { model.Names.Identify(port.Name), port.OpenName }
                            .Distinct()
                            .Select(name => (name, number))
                )
                .ToLookup(pair => pair.name, pair => pair.number, StringComparer.Ordinal);
            Forget(output: null);
            linksOf.Values.SelectMany(links => links).ToList().ForEach(CheckType);
        }
    }

    private IEnumerable<int> NumbersOf(string name) => numbers![model!.Names.Resolve(name).General];

    private bool IsOfOneRow(string name) => model!.Names.Resolve(name).Member is not null;

    private IEnumerable<int> RowsNamed(string name, int port) =>
        model!.Names.Resolve(name).Member is { } member
            ? Enumerable.Repeat(member.Row, member.Row < 0 ? 0 : 1)
            : Enumerable.Range(0, scheduler.Post.Routing.RosterOf(port)?.Count ?? 1);

    private IEnumerable<Mailbox> Reach(int first) =>
        PortNode
            .Reach(first, number => network[number].Next)
            .SelectMany(number =>
                Listeners[number]
                    .Select(link => link.To!.Mailbox!)
                    .Concat(
                        network[number].InputNumber < 0 ? [] : [scheduler.Post.MailboxOf(network[number].InputNumber)]
                    )
            );

    /// <summary>Drops the ways that are known from one C# port, or if it is null, all.</summary>
    private void Forget(MessagePort? output)
    {
        if (output is not null)
        {
            senders.Remove(output);
            return;
        }

        senders.Clear();
        receivers.Clear();
        listeners = null;
        singlesOutMembers = null;
    }

    private void Verify(Link link)
    {
        CheckType(link);
        if (link.ModelPort is not { } name || NumbersOf(name).Any() || IsOfEmptyPopulation(name))
        {
            return;
        }

        string[] all = [.. network.Select(port => port.OpenName).Distinct()];
        throw new EqSimException(
            RuntimeCodes.BadComponent,
            $"{link} cannot be connected: the model has no message port {name}",
            hint: all.Length == 0
                ? null
                : "it has "
                    + FailureReports.Listed(all.OrderByDescending(other => other.AsSpan().CommonPrefixLength(name)))
        );
    }

    private bool IsOfEmptyPopulation(string name) =>
        name.IndexOf(FlatRoster.AnyRow, StringComparison.Ordinal) is >= 0 and int open
        && model!.Plan.Structure is { } structure
        && structure.Populations.Contains(name[..open])
        && !structure.Units.Contains(name[..open] + "[1]")
        && !structure.Rosters.Any(roster => roster.Name == name[..open]);

    private void CheckType(Link link)
    {
        foreach (
            MessageType type in link.ModelPort is null
                ? []
                : NumbersOf(link.ModelPort).Select(number => network[number].Type).Distinct()
        )
        {
            try
            {
                (link.From ?? link.To)!.Check(type);
            }
            catch (MismatchException mismatch)
            {
                throw new EqSimException(
                    RuntimeCodes.BadComponent,
                    $"{link} cannot be connected: {link.ModelPort} carries {type.Name}, and {mismatch.Message}",
                    hint: "give the C# port a type with just those fields, or Fields"
                );
            }
        }
    }
}

using System.Diagnostics.CodeAnalysis;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim;

/// <summary>A port of a component that is written in C#.</summary>
public abstract class MessagePort
{
    private readonly string name;

    private protected MessagePort(DiscreteComponent owner, string name)
    {
        Owner = owner;
        this.name = name;
    }

    /// <summary>With that of its component before it.</summary>
    public string Name => $"{Owner.Name}.{name}";

    internal DiscreteComponent Owner { get; }

    /// <summary>Of an input.</summary>
    internal virtual Mailbox? Mailbox => null;

    public override string ToString() => Name;

    /// <exception cref="MismatchException">The port cannot carry such messages.</exception>
    internal abstract void Check(MessageType type);

    internal virtual void Clear() { }
}

/// <summary>Receives messages.</summary>
/// <typeparam name="T"> A double, int, long, bool, string or enum; a record whose properties are those, or arrays of
/// them, and match the fields by name; or <see cref="Fields"/>.
/// </typeparam>
public sealed class InputPort<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T> : MessagePort
{
    private readonly Queue<T> messages = [];

    internal InputPort(DiscreteComponent owner, string name)
        : base(owner, name) { }

    /// <summary>
    /// In their order. An atomic model has the bag of this transition here, and a process all that it has not yet
    /// received.
    /// </summary>
    public IReadOnlyCollection<T> Messages => messages;

    internal override Mailbox Mailbox => field ??= new Mailbox(Name) { Listener = Put };

    internal T Take() => messages.Dequeue();

    internal override void Check(MessageType type) => Codec<T>.For(type);

    internal override void Clear() => messages.Clear();

    private void Put(Message message)
    {
        if (Owner.Scheduler is not { } scheduler)
        {
            return;
        }

        try
        {
            messages.Enqueue(
                message.Payload is { } payload
                    ? (T)payload
                    : Codec<T>.For(message.Sender.Type!).Decode(message.Values, scheduler.Variables.Strings)
            );
        }
        catch (Exception failure)
        {
            throw scheduler.Blame(Owner, failure);
        }

        scheduler.NoteInput(Owner);
    }
}

/// <summary>Sends messages.</summary>
/// <typeparam name="T">As for <see cref="InputPort{T}"/>.</typeparam>
public sealed class OutputPort<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T> : MessagePort
{
    internal OutputPort(DiscreteComponent owner, string name)
        : base(owner, name) { }

    /// <summary>Delivers in the next round of this event, or later, to those that are connected now.</summary>
    /// <param name="priority">
    /// If positive, the message waits until its instant has otherwise settled. The lowest goes first.
    /// </param>
    public void Send(T message, double after = 0, int priority = 0)
    {
        ArgumentNullException.ThrowIfNull(message);
        Scheduler scheduler = Owner.RequireTurn();
        if (!(after >= 0 && priority >= 0))
        {
            throw new EqSimException(
                RuntimeCodes.BadTiming,
                PostOffice.BadTiming(Name, after, priority),
                hint: "it must be zero or more"
            );
        }

        foreach (Sender sender in scheduler.Wiring.SendersOf(this))
        {
            scheduler.Post.Send(
                new Posting(sender, scheduler.Time, Encode(message, sender, scheduler))
                {
                    Delay = after,
                    Priority = priority,
                    Payload = sender.Type is null ? message : null,
                }
            );
        }
    }

    internal override void Check(MessageType type) => Codec<T>.For(type);

    private double[] Encode(T message, Sender sender, Scheduler scheduler)
    {
        try
        {
            return sender.Type is null ? [] : Codec<T>.For(sender.Type).Encode(message, scheduler.Variables.Strings);
        }
        catch (MismatchException mismatch)
        {
            throw new EqSimException(
                RuntimeCodes.BadMessage,
                $"{Name} sends a message that is no {sender.Type!.Name}: {mismatch.Message}"
            );
        }
    }
}

using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Externals;
using EqSim.Runtime;

namespace EqSim;

/// <summary>
/// A component that is written in C#: an <see cref="AtomicModel"/> or a <see cref="DiscreteProcess"/>. It takes part in
/// one run.
/// </summary>
public abstract class DiscreteComponent
{
    private readonly OrderedDictionary<string, MessagePort> ports = [];
    private readonly Dictionary<int, long> draws = [];

    private protected DiscreteComponent() => Name = GetType().Name;

    /// <summary>That under which it was added.</summary>
    public string Name { get; internal set; }

    /// <summary>Set while it is part of a run.</summary>
    internal Scheduler? Scheduler { get; set; }

    /// <summary>Its place among those added, from 1.</summary>
    internal int Order { get; set; }

    internal IEnumerable<MessagePort> Ports => ports.Values;

    internal bool IsReady { get; set; }

    internal bool HasInput { get; set; }

    /// <summary>
    /// Reads variables, and sets inputs. A value that is set takes effect in another event at the same time.
    /// </summary>
    protected Simulation Simulation => (Scheduler ?? throw NotInRun()).Simulation;

    protected double Now => Simulation.Time;

    /// <summary>Is called in each round that brings it messages, or for which it has set an alarm.</summary>
    internal abstract void Act(IReadOnlyList<Alarm> rung);

    internal Scheduler RequireTurn() =>
        Scheduler is not { } scheduler ? throw NotInRun()
        : scheduler.IsActing ? scheduler
        : throw new EqSimException(
            RuntimeCodes.BadComponent,
            $"{Name} sends or waits outside the run's events",
            hint: "await only Wait, Until, Receive and Arrives, and start no threads"
        );

    private protected void ClearInputs()
    {
        foreach (MessagePort port in ports.Values)
        {
            port.Clear();
        }
    }

    /// <summary>Declares a port, as in <c>public InputPort&lt;Job&gt; Arrive =&gt; In&lt;Job&gt;();</c>.</summary>
    protected InputPort<T> In<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(
        [CallerMemberName] string name = ""
    )
    {
        if (!ports.TryGetValue(name, out MessagePort? port))
        {
            port = new InputPort<T>(this, name);
            ports[name] = port;
        }

        return (InputPort<T>)port;
    }

    /// <summary>Declares a port, as in <c>public OutputPort&lt;Job&gt; Leave =&gt; Out&lt;Job&gt;();</c>.</summary>
    protected OutputPort<T> Out<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(
        [CallerMemberName] string name = ""
    )
    {
        if (!ports.TryGetValue(name, out MessagePort? port))
        {
            port = new OutputPort<T>(this, name);
            ports[name] = port;
        }

        return (OutputPort<T>)port;
    }

    /// <summary>
    /// The next number of one of its own streams: that which a component of the model would get under the same name.
    /// </summary>
    protected double Draw(Distribution distribution, int stream = 0) =>
        StreamLibrary.Sample(
            distribution,
            (Scheduler ?? throw NotInRun()).Seed,
            StreamLibrary.KeyOf(Name) + stream,
            ++CollectionsMarshal.GetValueRefOrAddDefault(draws, stream, out _)
        );

    private EqSimException NotInRun() =>
        new(RuntimeCodes.BadComponent, $"{Name} is not part of a run", hint: "add it to Simulation.Components first");
}

using System.Diagnostics.CodeAnalysis;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim;

/// <summary>
/// The components of a run that are written in C#, and their connections. They can be changed before the run, while it
/// is paused, and by the components themselves. A port of the model goes by its full name; <c>cars[:].horn</c> means
/// that of every member.
/// </summary>
public sealed class DiscreteComponents
{
    private readonly Scheduler scheduler;
    private readonly HashSet<string> names = [];
    private int added;

    internal DiscreteComponents(Scheduler scheduler) => this.scheduler = scheduler;

    internal IEnumerable<string> Names => names;

    /// <summary>The component begins when the run goes on. Its name keys its random streams.</summary>
    public T Add<T>(string name, T component)
        where T : DiscreteComponent
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(component);
        Require(!scheduler.Simulation.IsFinished, $"{name} cannot be added: the run is over");
        Require(component.Order == 0, $"{name} has been added before, as {component.Name}");
        Require(names.Add(name), $"there is a component {name} already");
        component.Name = name;
        component.Scheduler = scheduler;
        component.Order = ++added;
        scheduler.SetAlarm(component, 0);
        return component;
    }

    /// <summary>It goes with its connections. What it has sent still arrives.</summary>
    public void Remove(DiscreteComponent component)
    {
        RequireAdded(component);
        names.Remove(component.Name);
        component.Ports.ToList().ForEach(scheduler.Wiring.RemoveAll);
        scheduler.Conditions.Forget(component);
        component.Scheduler = null;
    }

    /// <summary>The input gets all that passes through a port of the model.</summary>
    public void Connect<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(string from, InputPort<T> to) =>
        Add(new Link(null, to, from));

    public void Connect<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(OutputPort<T> from, string to) =>
        Add(new Link(from, null, to));

    public void Connect<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(
        OutputPort<T> from,
        InputPort<T> to
    ) => Add(new Link(from, to, null));

    public void Disconnect(string from, MessagePort to) => Remove(new Link(null, to, from));

    public void Disconnect(MessagePort from, string to) => Remove(new Link(from, null, to));

    public void Disconnect(MessagePort from, MessagePort to) => Remove(new Link(from, to, null));

    private static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw new EqSimException(RuntimeCodes.BadComponent, problem);
        }
    }

    private void RequireAdded(DiscreteComponent component) =>
        Require(component.Scheduler == scheduler, $"{component.Name} has not been added to this run");

    private void Add(Link link)
    {
        MessagePort[] ports = [.. link.Ports];
        Require(ports.Length == (link.ModelPort is null ? 2 : 1), "a connection needs two ports");
        Array.ForEach(ports, port => RequireAdded(port.Owner));
        scheduler.Wiring.Add(link);
    }

    private void Remove(Link link) => Require(scheduler.Wiring.Remove(link), $"{link} are not connected");
}

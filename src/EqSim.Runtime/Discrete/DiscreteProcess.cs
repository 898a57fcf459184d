using System.Diagnostics.CodeAnalysis;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim;

/// <summary>
/// A component whose life is one async method, which waits for times, messages and conditions. It runs on the thread of
/// the simulation, inside its events, so it needs no locks and repeats exactly. It may await nothing else but its own
/// async methods.
/// </summary>
public abstract class DiscreteProcess : DiscreteComponent
{
    private readonly List<(Func<bool> HasMessage, Action Resume)> receivers = [];
    private Task? life;
    private int waits;

    internal sealed override void Act(IReadOnlyList<Alarm> rung)
    {
        // With no context to return to, whatever awaits a task goes on inside the call that completes it.
        SynchronizationContext? context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            life ??= Run();
            Resume(rung);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }

        if (life.IsCompleted)
        {
            life.GetAwaiter().GetResult();
        }
        else if (waits == 0)
        {
            throw new EqSimException(
                RuntimeCodes.BadComponent,
                "it awaits something outside the run",
                hint: "await only Wait, Until, Receive and Arrives, and start no threads"
            );
        }

        if (waits == 0)
        {
            ClearInputs();
        }
    }

    /// <summary>Begins in the first event after the process is added.</summary>
    protected abstract Task Run();

    /// <summary>Lets time pass. A delay of zero waits for the next round.</summary>
    protected Task Wait(double delay)
    {
        var done = new TaskCompletionSource();
        RequireTurn().SetAlarm(this, Checked(delay), Waiting(done.SetResult));
        return done.Task;
    }

    /// <summary>
    /// Waits until a condition holds. It is looked at whenever an event has settled, and along the solution, where the
    /// time at which it becomes true is located. It must change nothing.
    /// </summary>
    protected Task Until(Func<bool> condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        var done = new TaskCompletionSource();
        RequireTurn().Conditions.Add(this, condition, Waiting(done.SetResult));
        return done.Task;
    }

    /// <summary>Takes the oldest message of a port, and waits for one if there is none.</summary>
    protected Task<T> Receive<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(InputPort<T> port)
    {
        RequireOwn(port);
        if (port.Messages.Count > 0 && receivers.Count == 0)
        {
            return Task.FromResult(port.Take());
        }

        var done = new TaskCompletionSource<T>();
        receivers.Add((() => port.Messages.Count > 0, Waiting(() => done.SetResult(port.Take()))));
        return done.Task;
    }

    /// <summary>
    /// Waits until a port holds a message, which stays there. Gives false if the time runs out first.
    /// </summary>
    protected Task<bool> Arrives<[DynamicallyAccessedMembers(MessageScalars.RecordMembers)] T>(
        InputPort<T> port,
        double within = double.PositiveInfinity
    )
    {
        Scheduler scheduler = RequireOwn(port);
        var done = new TaskCompletionSource<bool>();
        Func<bool> hasMessage = () => port.Messages.Count > 0;
        Alarm? timeout = null;
        Action resume = Waiting(() =>
        {
            scheduler.Alarms.Cancel(timeout);
            receivers.RemoveAll(receiver => receiver.HasMessage == hasMessage);
            done.SetResult(hasMessage());
        });
        timeout = scheduler.SetAlarm(this, Checked(within), resume);
        receivers.Add((hasMessage, resume));
        return done.Task;
    }

    private static double Checked(double delay) =>
        delay >= 0
            ? delay
            : throw new EqSimException(
                RuntimeCodes.BadTiming,
                $"it waits for a time of {Text.Of(delay)}",
                hint: "it must be zero or more"
            );

    private Scheduler RequireOwn(MessagePort port) =>
        port.Owner == this
            ? RequireTurn()
            : throw new EqSimException(RuntimeCodes.BadComponent, $"{port.Name} is the port of another component");

    private Action Waiting(Action resume)
    {
        waits++;
        return () =>
        {
            waits--;
            resume();
        };
    }

    private void Resume(IReadOnlyList<Alarm> rung)
    {
        foreach (Alarm alarm in rung)
        {
            if (Scheduler is not null && !alarm.IsCancelled)
            {
                alarm.Resume?.Invoke();
            }
        }

        while (
            Scheduler is not null && receivers.FindIndex(static receiver => receiver.HasMessage()) is >= 0 and int first
        )
        {
            Action resume = receivers[first].Resume;
            receivers.RemoveAt(first);
            resume();
        }
    }
}

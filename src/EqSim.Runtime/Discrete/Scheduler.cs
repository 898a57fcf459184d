using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Gives the components that are written in C# their turns in the rounds of each event, after the equations have been
/// solved.
/// </summary>
internal sealed class Scheduler
{
    // A loop that multiplies would fill the memory long before it ran out of rounds.
    private const int MostInOneRound = 4_000_000;

    private readonly CancellationToken cancellation;
    private readonly Inputs inputs;
    private readonly Restructurer? restructurer;
    private readonly bool ownsPost;
    private readonly List<DiscreteComponent> ready = [];
    private readonly List<Alarm> rung = [];
    private readonly List<Alarm> own = [];
    private readonly Queue<(string Name, long Round)> lastActive = [];
    private long rounds;
    private int actingThread;

    /// <param name="restructurer">Null if the model has no ports, and its structure cannot change.</param>
    public Scheduler(Simulation simulation, Inputs inputs, Restructurer? restructurer, CancellationToken cancellation)
    {
        Simulation = simulation;
        this.inputs = inputs;
        this.restructurer = restructurer;
        this.cancellation = cancellation;
        ownsPost = restructurer is null;
        Post = restructurer?.Post ?? new PostOffice();
        Wiring = new Wiring(this);
        Post.Wiring = Wiring;
        Conditions = new Conditions(this);
    }

    public Simulation Simulation { get; }

    public double Time => Simulation.Time;

    /// <summary>Of the present configuration.</summary>
    public ModelVariables Variables => Simulation.Instance.Variables;

    public long Seed => Simulation.Instance.Seed;

    public PostOffice Post { get; }

    public Wiring Wiring { get; }

    public Alarms Alarms { get; } = new();

    public Conditions Conditions { get; }

    /// <summary>Whether the configuration is the one that the run goes on with.</summary>
    public bool IsCurrent => inputs.IsStarted && restructurer is not { IsRequested: true };

    public bool IsActing => actingThread == Environment.CurrentManagedThreadId;

    public double NextTime => Math.Min(Alarms.NextTime, Post.NextTime);

    /// <summary>Whether an alarm calls for a round at the present time.</summary>
    public bool IsDue => IsNow(Alarms.NextTime);

    private FailureReports Reports => Simulation.Instance.Reports;

    public bool IsNow(double time) => time <= Time + TimeEvents.Slack(Time);

    public Alarm SetAlarm(DiscreteComponent owner, double delay, Action? resume = null)
    {
        var alarm = new Alarm(owner, Time + delay, resume);
        Alarms.Add(alarm);
        return alarm;
    }

    public void NoteInput(DiscreteComponent component)
    {
        component.HasInput = true;
        MakeReady(component);
    }

    /// <summary>
    /// Has those act that have messages or alarms, in the order in which they were added. Tells whether they need
    /// another round.
    /// </summary>
    public bool Round()
    {
        if (!IsCurrent)
        {
            // They are to see the system as it has been edited.
            return true;
        }

        rounds++;
        Wiring.Verify();
        if (ownsPost)
        {
            Post.ReleaseDelayed(Time);
            Post.Deliver(editor: null);
        }

        while (IsDue)
        {
            rung.Add(Alarms.Take());
            MakeReady(rung[^1].Owner);
        }

        if (ready.Count > 0)
        {
            ActInOrder();
        }

        return Post.Due.Count <= MostInOneRound || !ownsPost
            ? IsDue || Post.Due.Count > 0
            : throw new EqSimException(Endless()!);
    }

    /// <summary>
    /// Is called when the rounds have come to rest. Tells whether there is more to do at this instant.
    /// </summary>
    public bool Continue() => Conditions.WakeFirst() || (ownsPost && Post.ReleaseWaiting());

    /// <summary>The error for an event that does not settle, if components keep it going.</summary>
    public Diagnostic? Endless() =>
        lastActive
            .Where(turn => turn.Round > rounds - FailureReports.MostListed)
            .Select(turn => turn.Name)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .ToList()
            is { Count: > 0 } names
            ? Reports.At(
                RuntimeCodes.EndlessMessages,
                -1,
                $"components act without end while no time passes: {FailureReports.Listed(names)}",
                "let one of them wait, or send with a delay"
            )
            : null;

    /// <summary>What to throw for an exception that came out of a component's code.</summary>
    public Exception Blame(DiscreteComponent component, Exception failure) =>
        failure switch
        {
            OperationCanceledException when cancellation.IsCancellationRequested => failure,
            EqSimException known => new EqSimException(
                [Reports.At(known.Error.Code, -1, $"in {component.Name}, {known.Error.Message}", known.Error.Hint)],
                failure
            ),
            _ => new EqSimException(
                [
                    Reports.At(
                        RuntimeCodes.ComponentFailed,
                        -1,
                        $"{component.Name} threw {failure.GetType().Name}: {failure.Message}"
                    ),
                ],
                failure
            ),
        };

    private void MakeReady(DiscreteComponent component)
    {
        if (!component.IsReady)
        {
            component.IsReady = true;
            ready.Add(component);
        }
    }

    private void ActInOrder()
    {
        ready.Sort(static (first, second) => first.Order - second.Order);
        List<Alarm> byOwner = rung.Count > 1 ? [.. rung.OrderBy(alarm => alarm.Owner.Order)] : rung;
        int next = 0;
        foreach (DiscreteComponent component in ready)
        {
            own.Clear();
            while (next < byOwner.Count && byOwner[next].Owner == component)
            {
                own.Add(byOwner[next++]);
            }

            if (component.Scheduler is not null)
            {
                Act(component);
            }

            component.IsReady = false;
            component.HasInput = false;
        }

        ready.Clear();
        rung.Clear();
    }

    private void Act(DiscreteComponent component)
    {
        lastActive.Enqueue((component.Name, rounds));
        if (lastActive.Count > 2 * FailureReports.MostListed)
        {
            lastActive.Dequeue();
        }

        actingThread = Environment.CurrentManagedThreadId;
        try
        {
            component.Act(own);
        }
        catch (Exception failure)
        {
            throw Blame(component, failure);
        }
        finally
        {
            actingThread = 0;
        }
    }
}

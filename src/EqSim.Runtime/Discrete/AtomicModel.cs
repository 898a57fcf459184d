using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim;

/// <summary>
/// A Parallel DEVS atomic model. It keeps step with <c>EqSim.Events.Devs.Atomic</c>: all that are due send in one
/// round, and make their transitions in the next, each with the whole bag of its inputs.
/// </summary>
public abstract class AtomicModel : DiscreteComponent
{
    /// <summary>The time advance of a state that lasts until an input comes.</summary>
    public const double Never = double.PositiveInfinity;

    private Alarm? alarm;
    private double last = double.NaN;
    private bool hasSent;

    /// <summary>How long the present state lasts. It is read at the start, and after each transition.</summary>
    protected abstract double TimeAdvance { get; }

    internal sealed override void Act(IReadOnlyList<Alarm> rung)
    {
        bool isDue = rung.Count > 0;
        if (double.IsNaN(last))
        {
            // Its first state began with the run, so a time advance of zero is over already.
            Schedule();
            isDue = Scheduler!.IsNow(alarm!.Time);
        }

        if (isDue && !hasSent)
        {
            Output();
            if (!HasInput)
            {
                hasSent = true;
                SetAlarm(0);
                return;
            }
        }

        if (isDue || HasInput)
        {
            Transit(isDue);
        }
    }

    /// <summary>Sends, just before an internal or a confluent transition.</summary>
    protected virtual void Output() { }

    /// <summary>The time advance is over.</summary>
    protected virtual void Internal() { }

    /// <summary>The input ports hold messages.</summary>
    /// <param name="elapsed">Since the last transition.</param>
    protected virtual void External(double elapsed) { }

    /// <summary>Both at once. By default the internal transition, and then the external one.</summary>
    protected virtual void Confluent()
    {
        Internal();
        External(0);
    }

    private void Transit(bool isDue)
    {
        if (isDue && HasInput)
        {
            Confluent();
        }
        else if (isDue)
        {
            Internal();
        }
        else
        {
            External(Now - last);
        }

        ClearInputs();
        hasSent = false;
        Schedule();
    }

    private void Schedule()
    {
        double advance = TimeAdvance;
        last = Scheduler?.Time ?? last;
        SetAlarm(
            advance >= 0
                ? advance
                : throw new EqSimException(
                    RuntimeCodes.BadTiming,
                    $"the time advance is {Text.Of(advance)}",
                    hint: "it must be zero or more"
                )
        );
    }

    // It may have just removed itself from the run.
    private void SetAlarm(double delay)
    {
        Scheduler?.Alarms.Cancel(alarm);
        alarm = Scheduler?.SetAlarm(this, delay);
    }
}

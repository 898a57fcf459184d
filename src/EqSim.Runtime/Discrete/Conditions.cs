namespace EqSim.Runtime;

/// <summary>The conditions that processes wait for.</summary>
internal sealed class Conditions(Scheduler scheduler)
{
    private readonly List<Awaited> waiting = [];

    public int Count => waiting.Count;

    public void Add(DiscreteComponent owner, Func<bool> holds, Action resume) =>
        waiting.Add(new Awaited(owner, holds, resume));

    public void Forget(DiscreteComponent owner) => waiting.RemoveAll(condition => condition.Owner == owner);

    /// <summary>
    /// Wakes the one that has waited longest among those that hold. One at a time, because it may take what the others
    /// wait for.
    /// </summary>
    public bool WakeFirst()
    {
        int first = FirstThatHolds();
        if (first >= 0)
        {
            scheduler.SetAlarm(waiting[first].Owner, 0, waiting[first].Resume);
            waiting.RemoveAt(first);
        }

        return first >= 0;
    }

    /// <summary>
    /// Tells whether any holds at the end of a stretch of the solution, and if so shortens that to where it first does.
    /// </summary>
    public bool Locate(double start, ref double end, Action<double> moveTo)
    {
        if (!HoldsAt(end))
        {
            return false;
        }

        double middle = start + ((end - start) / 2);
        while (middle > start && middle < end)
        {
            if (HoldsAt(middle))
            {
                end = middle;
            }
            else
            {
                start = middle;
            }

            middle = start + ((end - start) / 2);
        }

        return true;

        bool HoldsAt(double time)
        {
            moveTo(time);
            scheduler.Variables.Update();
            return FirstThatHolds() >= 0;
        }
    }

    private int FirstThatHolds()
    {
        int i = 0;
        try
        {
            while (i < waiting.Count && !waiting[i].Holds())
            {
                i++;
            }
        }
        catch (Exception failure)
        {
            throw scheduler.Blame(waiting[i].Owner, failure);
        }

        return i < waiting.Count ? i : -1;
    }

    private readonly record struct Awaited(DiscreteComponent Owner, Func<bool> Holds, Action Resume);
}

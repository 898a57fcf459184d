using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>The past of every delayed expression.</summary>
internal sealed class DelayLines(DelayPlan[] plans, ValueStore store, FailureReports reports) : IStateful
{
    private readonly DelayLine[] lines = Array.ConvertAll(plans, _ => new DelayLine());

    public bool Any => lines.Length > 0;

    public DelayLine[] Lines => lines;

    /// <summary>If set, what each line gives in place of its past.</summary>
    public double[]? Held { get; set; }

    /// <param name="key">A <see cref="HistoryKey"/>.</param>
    public double Read(double key, double delay)
    {
        var (line, reading, order, jumpsPassed) = HistoryKey.Of(key);
        double time = store.Time - delay;
        return reading switch
        {
            HistoryReading.Detail => lines[line].DetailAt(time),
            HistoryReading.Corners => lines[line].Corners.ProgressAt(time, store.Values[plans[line].GreatestDelay]),
            HistoryReading.Progress => lines[line].Jumps.ProgressAt(time, store.Values[plans[line].GreatestDelay]),
            _ when Held is { } held => order == 0 ? held[line] : 0,
            _ when order > 0 || !lines[line].IsEmpty => lines[line].At(time, order, jumpsPassed),
            _ => throw new EqSimException(
                reports.At(
                    RuntimeCodes.DelayWithoutPast,
                    plans[line].Source,
                    "a delay in a branch that has just become active is not supported",
                    "move the delay out of the dynamic if"
                )
            ),
        };
    }

    /// <summary>What a line gives just now, after <see cref="Phase.DelayInputs"/>.</summary>
    public double Present(int line)
    {
        double time = store.Time - store.Values[plans[line].DelayTime];
        return lines[line].At(time, 0, plans[line].IsDelayFixed ? null : lines[line].Jumps.CountUpTo(time));
    }

    /// <summary>
    /// When a jump next comes out of a line with a fixed delay. The other lines have conditions for theirs.
    /// </summary>
    public double NextJump()
    {
        double next = double.PositiveInfinity;
        for (int i = 0; i < lines.Length; i++)
        {
            next = plans[i].IsDelayFixed ? Math.Min(next, lines[i].NextJump + store.Values[plans[i].DelayTime]) : next;
        }

        return next;
    }

    public void ReleaseJumps(double until)
    {
        for (int i = 0; i < lines.Length; i++)
        {
            while (plans[i].IsDelayFixed && lines[i].NextJump + store.Values[plans[i].DelayTime] <= until)
            {
                lines[i].ReleaseJump();
            }
        }
    }

    public void Transfer(StateArchive archive) => Array.ForEach(lines, line => line.Transfer(archive));
}

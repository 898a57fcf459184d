using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>The past of every delayed expression.</summary>
internal sealed class DelayLines(Machine machine)
{
    private readonly DelayPlan[] plans = machine.Plan.Delays;
    private readonly DelayLine[] lines = Array.ConvertAll(machine.Plan.Delays, _ => new DelayLine());

    public bool Any => lines.Length > 0;

    /// <summary>A longer step would ask for values that are not there yet.</summary>
    public double ShortestDelay { get; private set; } = double.PositiveInfinity;

    /// <summary>If set, what each line gives in place of its past.</summary>
    public double[]? Held { get; set; }

    /// <summary>Continues the lines that the configuration before had too, apart from those of components that were replaced.</summary>
    public void TakeOver(Machine previous, Census namedBefore, Census namedNow, List<string> replaced)
    {
        var old = previous.Plan.Structure!.DelayNames.Select(namedBefore.Identify).Zip(previous.Delays.lines)
            .Where(line => !replaced.Exists(component => Census.IsWithin(line.First, component))).ToDictionary();
        for (int i = 0; i < lines.Length; i++)
        {
            lines[i] = old.GetValueOrDefault(namedNow.Identify(machine.Plan.Structure!.DelayNames[i]), lines[i]);
        }
    }

    public double Read(int line, double delay) => Held is { } held ? held[line] : !lines[line].IsEmpty ? lines[line].At(machine.Time - delay) : throw new EqSimException(machine.Reports.At(
        RuntimeCodes.DelayWithoutPast, plans[line].Source, "a delay in a branch that has just become active is not supported", "move the delay out of the dynamic if"));

    /// <summary>Notes the inputs that are in their slots. A second note at one time marks an event.</summary>
    public void Record()
    {
        double[] values = machine.Values;
        ShortestDelay = double.PositiveInfinity;
        for (int i = 0; i < lines.Length; i++)
        {
            double delay = values[plans[i].DelayTime], greatest = values[plans[i].GreatestDelay];
            if (!(delay >= 0 && delay <= greatest))
            {
                throw new EqSimException(machine.Reports.At(
                    RuntimeCodes.BadTiming, plans[i].Source, $"the delay time {Text.Of(delay)} is not between 0 and its greatest value, {Text.Of(greatest)}"));
            }

            lines[i].Add(machine.Time, values[plans[i].Input], greatest, announcesJumps: plans[i].IsDelayFixed);
            ShortestDelay = Math.Min(ShortestDelay, delay);
        }
    }

    /// <summary>When a jump next comes out of a line.</summary>
    public double NextJump()
    {
        double next = double.PositiveInfinity;
        for (int i = 0; i < lines.Length; i++)
        {
            next = Math.Min(next, lines[i].NextJump + machine.Values[plans[i].DelayTime]);
        }

        return next;
    }

    public void ReleaseJumps(double until)
    {
        for (int i = 0; i < lines.Length; i++)
        {
            while (lines[i].NextJump + machine.Values[plans[i].DelayTime] <= until)
            {
                lines[i].ReleaseJump();
            }
        }
    }
}

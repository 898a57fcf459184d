using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Gives the indicators' margins their hysteresis, and keeps track of those that turn negative.</summary>
internal sealed class StateEvents(Indicators indicators, RunSettings settings) : IStateful
{
    private readonly List<(int Indicator, double Held)> crossed = [];
    private SwitchingRecord? record;
    private double[] offsets = [];
    private long edits = -1;
    private bool followsTimeEvent;

    public int Count { get; private set; }

    /// <summary>Whether a list of pairs has come to its end at the last point noted.</summary>
    public bool ArePairsDue { get; private set; }

    /// <summary>The conditions that caused the present event.</summary>
    public IEnumerable<string> Causes => crossed.Select(entry => indicators.NameOf(entry.Indicator));

    private SwitchingRecord Record => record ??= new SwitchingRecord(indicators, settings);

    /// <summary>
    /// Takes note of the event that has just settled. Until <see cref="EndReset"/>, the margins have no hysteresis.
    /// </summary>
    public void BeginReset(double time, bool hasReinit)
    {
        if (edits < 0 || (edits != indicators.Edits && indicators.HasRows))
        {
            Renumber();
        }

        foreach (var (indicator, held) in crossed)
        {
            Record.NoteCrossing(time, indicator, hasSwitched: indicators.HeldBy(indicator) != held, hasReinit);
        }

        followsTimeEvent = crossed.Count == 0 && time > settings.StartTime;
        crossed.Clear();
        ArePairsDue = false;
        Array.Clear(offsets);
    }

    /// <summary>
    /// A condition at its switching point must get clear of it before it counts again, so its margin is moved.
    /// </summary>
    public void EndReset(double time, Span<double> signals)
    {
        Span<double> margins = signals[..Count];
        Record.NoteMargins(time, margins);
        int i = MarginLoops.NextBelow(margins, Record.WidestBand, 0);
        while (i < Count)
        {
            double band = Record.Band(i);
            offsets[i] = margins[i] < band ? band - Math.Min(0, margins[i]) : 0;
            margins[i] += offsets[i];
            i = MarginLoops.NextBelow(margins, Record.WidestBand, i + 1);
        }
    }

    /// <summary>
    /// For a margin that has got clear of its switching point on the far side. If it was only by chance there at a time
    /// event, it switches where it left, so that a timer which it starts stays in step with the samples.
    /// </summary>
    /// <param name="indicator">Whose margin it is.</param>
    /// <param name="marginBefore">At the last point before the crossing.</param>
    /// <returns>The hysteresis that its margins no longer have.</returns>
    public double DropHysteresis(int indicator, double marginBefore)
    {
        double offset = offsets[indicator];
        if (!followsTimeEvent || marginBefore < offset || Record.HasGrazed(indicator))
        {
            return 0;
        }

        offsets[indicator] = 0;
        return offset;
    }

    /// <summary>After <see cref="Indicators.Update"/>.</summary>
    public void ReadMargins(Span<double> margins)
    {
        indicators.Read(margins);
        MarginLoops.Shift(margins, offsets);
    }

    /// <summary>
    /// Takes the margins at the next point of the solution, where the model is. Tells whether an event is due.
    /// </summary>
    public bool Note(double time, ReadOnlySpan<double> signals)
    {
        ReadOnlySpan<double> margins = signals[..Count];
        Record.NoteMargins(time, margins);
        for (int i = MarginLoops.NextBelow(margins, 0, 0); i < Count; i = MarginLoops.NextBelow(margins, 0, i + 1))
        {
            if (indicators.WatchesPairs(i))
            {
                ArePairsDue = true;
            }
            else
            {
                crossed.Add((i, indicators.HeldBy(i)));
            }
        }

        return crossed.Count > 0;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref edits);
        archive.Value(ref followsTimeEvent);
        Count = archive.Value(Count);
        ArePairsDue = archive.Value(ArePairsDue);
        offsets = archive.Array(offsets);
        archive.Items(crossed);
        record = archive.Part(record, () => Record);
    }

    // What is known of the members' conditions is lost when their rows move.
    private void Renumber()
    {
        Count = indicators.Count();
        edits = indicators.Edits;
        crossed.RemoveAll(entry => entry.Indicator >= indicators.OwnCount);
        Record.Renumber(Count);
        if (Count > offsets.Length || 4 * Count < offsets.Length - 64)
        {
            offsets = new double[indicators.HasRows ? Count + (Count / 4) + 8 : Count];
        }
    }
}

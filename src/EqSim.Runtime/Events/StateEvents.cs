namespace EqSim.Runtime;

/// <summary>Gives the indicators' margins their hysteresis, and keeps track of those that turn negative.</summary>
internal sealed class StateEvents(Machine machine, RunSettings settings)
{
    private readonly Indicators indicators = new(machine);
    private readonly List<(int Indicator, double Held)> crossed = [];
    private double[] offsets = [];
    private long edits = -1;

    public int Count { get; private set; }

    /// <summary>The conditions that caused the present event.</summary>
    public IEnumerable<string> Causes => crossed.Select(entry => machine.Reports.NameOf(indicators.Show(entry.Indicator).Value));

    private SwitchingRecord Record => field ??= new SwitchingRecord(machine, settings, indicators);

    /// <summary>Takes note of the event that has just settled. Until <see cref="EndReset"/>, the margins have no hysteresis.</summary>
    public void BeginReset(bool hasReinit)
    {
        if (edits < 0 || (edits != machine.Tables.Edits && indicators.HasRows))
        {
            Renumber();
        }

        foreach (var (indicator, held) in crossed)
        {
            Record.NoteCrossing(indicator, hasSwitched: HeldBy(indicator) != held, hasReinit);
        }

        crossed.Clear();
        Array.Clear(offsets);
    }

    /// <summary>A condition at its switching point must get clear of it before it counts again, so its margin is moved.</summary>
    public void EndReset(Span<double> signals)
    {
        Span<double> margins = signals[..Count];
        Record.NoteMargins(margins);
        for (int i = -1; (i = MarginLoops.NextBelow(margins, Record.WidestBand, i + 1)) < Count;)
        {
            double band = Record.Band(i);
            offsets[i] = margins[i] < band ? band - Math.Min(0, margins[i]) : 0;
            margins[i] += offsets[i];
        }
    }

    /// <summary>After <see cref="Phase.Crossings"/>.</summary>
    public void ReadMargins(Span<double> margins)
    {
        indicators.Read(margins);
        MarginLoops.Shift(margins, offsets);
    }

    /// <summary>Takes the margins at the next point of the solution, where the machine is. Tells whether an event is due.</summary>
    public bool Note(ReadOnlySpan<double> signals)
    {
        ReadOnlySpan<double> margins = signals[..Count];
        Record.NoteMargins(margins);
        for (int i = -1; (i = MarginLoops.NextBelow(margins, 0, i + 1)) < Count;)
        {
            crossed.Add((i, HeldBy(i)));
        }

        return crossed.Count > 0;
    }

    private double HeldBy(int indicator) => machine.Values[indicators.Show(indicator).Value];

    // What is known of the members' conditions is lost when their rows move.
    private void Renumber()
    {
        Count = indicators.Count();
        edits = machine.Tables.Edits;
        crossed.RemoveAll(entry => entry.Indicator >= indicators.OwnCount);
        Record.Renumber(Count);
        if (Count > offsets.Length || 4 * Count < offsets.Length - 64)
        {
            offsets = new double[indicators.HasRows ? Count + (Count / 4) + 8 : Count];
        }
    }
}

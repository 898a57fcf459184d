using EqSim.Equations;
using EqSim.Execution.Values;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Numbers and reads what a <see cref="Look"/> holds: the margins, the plan's probes with those of each row, and the
/// probes in functions.
/// </summary>
internal sealed class Signals(Indicators indicators, ModelProbes probes, StateEvents stateEvents) : IStateful
{
    private const int WidestVector = 8;

    private readonly ProbeTrace trace = probes.Traced;
    private readonly List<ProbeKind> kinds = [];
    private readonly List<int> sources = [];
    private long edits = -1;
    private int firstTraced;

    public bool Any => Margins > 0 || probes.Any;

    public int Margins { get; private set; }

    /// <summary>Of a look's values. It grows as functions take new paths.</summary>
    public int Length { get; private set; }

    /// <summary>The signals for which more counts than how near zero they come.</summary>
    public List<int> Others { get; } = [];

    public ProbeKind KindOf(int signal) => kinds[signal];

    /// <summary>The equation of a probe of the plan, or -1.</summary>
    public int SourceOf(int signal) => signal < firstTraced ? sources[signal] : -1;

    /// <summary>Takes in the members that there are now. Tells whether the numbers have changed.</summary>
    public bool Renumber()
    {
        if (edits >= 0 && (edits == indicators.Edits || (!probes.HasRows && Margins == stateEvents.Count)))
        {
            return false;
        }

        edits = indicators.Edits;
        Margins = stateEvents.Count;
        kinds.Clear();
        sources.Clear();
        Others.Clear();
        Add(Margins, ProbeKind.Corner, -1);
        ProbePlan plan = probes.Planned;
        for (int i = 0; i < plan.Slots.Length; i++)
        {
            Add(probes.CountOf(i), plan.Kinds[i], plan.Sources[i]);
        }

        firstTraced = kinds.Count;
        Length = 0;
        AddTraced();
        return true;
    }

    /// <summary>Evaluates them where the model is.</summary>
    public void Read(Look look)
    {
        trace.BeginEvaluation();
        look.Failure = indicators.Update();
        bool hasProbes = look.Failure is null && TryProbing();
        look.Widen(Length);
        Span<double> values = look.Values;
        int next = look.Failure is null ? Margins : 0;
        if (next > 0)
        {
            stateEvents.ReadMargins(values[..next]);
        }

        if (hasProbes)
        {
            probes.ReadPlanned(values[next..]);
        }
        else
        {
            values[next..firstTraced].Fill(double.NaN);
        }

        // What a function has noted before it failed tells where its assertion begins to fail.
        trace.Values.CopyTo(values[firstTraced..]);
        values[(firstTraced + trace.Count)..].Fill(double.NaN);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref edits);
        archive.Value(ref firstTraced);
        Margins = archive.Value(Margins);
        Length = archive.Value(Length);
        archive.Items(kinds);
        archive.Items(sources);
        archive.Items(Others);
        trace.Transfer(archive);
    }

    private bool TryProbing()
    {
        if (!probes.AreComputed)
        {
            return true;
        }

        bool succeeded = probes.TryUpdate();
        AddTraced();
        return succeeded;
    }

    private void AddTraced()
    {
        while (kinds.Count < firstTraced + trace.Count)
        {
            Add(1, trace.KindOf(kinds.Count - firstTraced), -1);
        }

        Length = (kinds.Count + WidestVector - 1) / WidestVector * WidestVector;
    }

    private void Add(int count, ProbeKind kind, int source)
    {
        for (int i = 0; i < count; i++)
        {
            if (kind > ProbeKind.Pole)
            {
                Others.Add(kinds.Count);
            }

            kinds.Add(kind);
            sources.Add(source);
        }
    }
}

using System.Runtime.InteropServices;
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
    private long edits = -1;
    private int firstTraced;

    public bool Any => Margins > 0 || probes.Any;

    public int Margins { get; private set; }

    /// <summary>Of a look's values. It grows as functions take new paths.</summary>
    public int Length { get; private set; }

    /// <summary>The signals for which more counts than how near zero they come.</summary>
    public List<int> Others { get; } = [];

    public ProbeKind KindOf(int signal) => kinds[signal];

    public bool IsPole(int signal) => kinds[signal] == ProbeKind.Pole;

    /// <summary>The equation of a probe of the plan, or -1.</summary>
    public int SourceOf(int signal)
    {
        int end = Margins;
        for (int planned = 0; signal >= Margins && planned < probes.Planned.Slots.Length; planned++)
        {
            end += probes.CountOf(planned);
            if (signal < end)
            {
                return probes.Planned.Sources[planned];
            }
        }

        return -1;
    }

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
        Others.Clear();
        Add(Margins, ProbeKind.Corner);
        ProbePlan plan = probes.Planned;
        for (int i = 0; i < plan.Slots.Length; i++)
        {
            Add(probes.CountOf(i), plan.Kinds[i]);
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
        int known = kinds.Count - firstTraced;
        CollectionsMarshal.SetCount(kinds, firstTraced + trace.Count);
        Span<ProbeKind> traced = CollectionsMarshal.AsSpan(kinds)[firstTraced..];
        for (int probe = known; probe < traced.Length; probe++)
        {
            traced[probe] = trace.KindOf(probe);
            if (traced[probe] > ProbeKind.Pole)
            {
                Others.Add(firstTraced + probe);
            }
        }

        Length = (kinds.Count + WidestVector - 1) / WidestVector * WidestVector;
    }

    private void Add(int count, ProbeKind kind)
    {
        int first = kinds.Count;
        CollectionsMarshal.SetCount(kinds, first + count);
        CollectionsMarshal.AsSpan(kinds)[first..].Fill(kind);
        if (kind > ProbeKind.Pole)
        {
            for (int signal = first; signal < first + count; signal++)
            {
                Others.Add(signal);
            }
        }
    }
}

using EqSim.Equations;
using EqSim.Execution.Values;

namespace EqSim.Runtime;

/// <summary>Numbers and reads what a <see cref="Look"/> holds: the margins, the plan's probes with those of each row, and the probes in functions.</summary>
/// <param name="watchesOutputs">Whether the probes of variables on which nothing depends are among them.</param>
internal sealed class Signals(Machine machine, StateEvents stateEvents, bool watchesOutputs)
{
    private const int WidestVector = 8;

    private readonly ProbePlan plan = PlanOf(machine.Plan, watchesOutputs);
    private readonly ScheduleStep[] probing = ScheduleOf(machine.Plan, watchesOutputs);
    private readonly ProbeTrace trace = machine.Context.Probes = new ProbeTrace();
    private readonly bool hasRows = Array.Exists(PlanOf(machine.Plan, watchesOutputs).Slots, slot => machine.Tables.NumberOf(slot) > 0);
    private readonly List<ProbeKind> kinds = [];
    private readonly List<int> sources = [];
    private long edits = -1;
    private int firstTraced;

    public bool Any => Margins > 0 || probing.Length + plan.Slots.Length > 0;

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
        if (edits >= 0 && (edits == machine.Tables.Edits || (!hasRows && Margins == stateEvents.Count)))
        {
            return false;
        }

        edits = machine.Tables.Edits;
        Margins = stateEvents.Count;
        kinds.Clear();
        sources.Clear();
        Others.Clear();
        Add(Margins, ProbeKind.Corner, -1);
        for (int i = 0; i < plan.Slots.Length; i++)
        {
            Add(machine.Tables.ValuesOf(plan.Slots[i]).Length, (ProbeKind)plan.Kinds[i], plan.Sources[i]);
        }

        firstTraced = kinds.Count;
        Length = 0;
        AddTraced();
        return true;
    }

    /// <summary>Evaluates them where the machine is.</summary>
    public void Read(Look look)
    {
        trace.BeginEvaluation();
        look.Failure = machine.TryRun(machine.Plan[Phase.Crossings]) ? null : machine.Failure;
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
            ReadPlanned(values[next..]);
        }
        else
        {
            values[next..firstTraced].Fill(double.NaN);
        }

        // What a function has noted before it failed tells where its assertion begins to fail.
        trace.Values.CopyTo(values[firstTraced..]);
        values[(firstTraced + trace.Count)..].Fill(double.NaN);
    }

    private static ProbePlan PlanOf(ModelPlan model, bool withOutputs) => !withOutputs ? model.Probes : model.Probes with
    {
        Slots = [.. model.Probes.Slots, .. model.OutputProbes.Slots],
        Kinds = [.. model.Probes.Kinds, .. model.OutputProbes.Kinds],
        Sources = [.. model.Probes.Sources, .. model.OutputProbes.Sources],
    };

    private static ScheduleStep[] ScheduleOf(ModelPlan model, bool withOutputs) =>
        withOutputs && model.OutputProbes.Slots.Length + model[Phase.OutputProbes].Length > 0
            ? [.. model[Phase.Probes], .. model[Phase.Outputs], .. model[Phase.OutputProbes]]
            : model[Phase.Probes];

    private void ReadPlanned(Span<double> values)
    {
        if (!hasRows)
        {
            machine.Values.Gather(plan.Slots, values);
            return;
        }

        int next = 0;
        foreach (int slot in plan.Slots)
        {
            Span<double> column = machine.Tables.ValuesOf(slot);
            column.CopyTo(values[next..]);
            next += column.Length;
        }
    }

    // The run needs no probe, so one that cannot be evaluated is no error, and not worth a search.
    private bool TryProbing()
    {
        if (probing.Length == 0)
        {
            return true;
        }

        machine.IsTrial = true;
        bool succeeded = machine.TryRun(probing);
        machine.IsTrial = false;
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

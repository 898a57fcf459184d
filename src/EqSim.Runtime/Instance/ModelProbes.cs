using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Runtime;

/// <summary>
/// The probes of an instance: those of the plan, each once for every row if it is a roster's, and those that functions
/// note.
/// </summary>
internal sealed class ModelProbes
{
    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly EvaluationMode mode;
    private readonly ScheduleStep[] schedule;

    /// <param name="watchesOutputs">Whether the probes of variables on which nothing depends are among them.</param>
    public ModelProbes(
        ModelPlan plan,
        ValueStore store,
        ScheduleRunner schedules,
        EvaluationMode mode,
        FunctionContext context,
        bool watchesOutputs
    )
    {
        this.store = store;
        this.schedules = schedules;
        this.mode = mode;
        bool hasOutputProbes = watchesOutputs && plan.OutputProbes.Slots.Length + plan[Phase.OutputProbes].Length > 0;
        Planned = !hasOutputProbes
            ? plan.Probes
            : plan.Probes with
            {
                Slots = [.. plan.Probes.Slots, .. plan.OutputProbes.Slots],
                Kinds = [.. plan.Probes.Kinds, .. plan.OutputProbes.Kinds],
                Sources = [.. plan.Probes.Sources, .. plan.OutputProbes.Sources],
            };
        schedule = hasOutputProbes
            ? [.. plan[Phase.Probes], .. plan[Phase.Outputs], .. plan[Phase.OutputProbes]]
            : plan[Phase.Probes];
        Any = schedule.Length + Planned.Slots.Length > 0;
        HasRows = Array.Exists(Planned.Slots, slot => store.RosterOf(slot) > 0);
        Guesses = new LoopGuesses(
            plan,
            [.. plan[Phase.Derivatives], .. plan[Phase.Crossings], .. plan[Phase.Probes]],
            store.Values
        );
        context.Probes = Traced;
    }

    public ProbePlan Planned { get; }

    /// <summary>What functions have noted.</summary>
    public ProbeTrace Traced { get; } = new();

    /// <summary>Of the loops that are solved for the derivatives, the indicators and the probes.</summary>
    public LoopGuesses Guesses { get; }

    public bool Any { get; }

    /// <summary>Whether their number changes when members come and go.</summary>
    public bool HasRows { get; }

    /// <summary>Whether <see cref="TryUpdate"/> has anything to do.</summary>
    public bool AreComputed => schedule.Length > 0;

    /// <summary>How many values a probe of the plan has.</summary>
    public int CountOf(int planned) => store.ValuesOf(Planned.Slots[planned]).Length;

    /// <summary>
    /// After the indicators. The run needs no probe, so one that cannot be evaluated is no error, and not worth a
    /// search.
    /// </summary>
    public bool TryUpdate()
    {
        using EvaluationMode.FlagScope trial = mode.Trial();
        return schedules.TryRun(schedule);
    }

    public void ReadPlanned(Span<double> values)
    {
        if (!HasRows)
        {
            store.Values.Gather(Planned.Slots, values);
            return;
        }

        int next = 0;
        foreach (int slot in Planned.Slots)
        {
            Span<double> column = store.ValuesOf(slot);
            column.CopyTo(values[next..]);
            next += column.Length;
        }
    }
}

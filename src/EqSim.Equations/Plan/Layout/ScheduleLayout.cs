namespace EqSim.Equations;

/// <summary>Lays out schedules, and the loops that they solve: one for each point of a loop's domain.</summary>
internal sealed class ScheduleLayout
{
    private readonly SlotLayout slots;
    private readonly SourceLayout sources;
    private readonly KernelLayout kernels;
    private readonly Repetition[] loops;
    private readonly Repetition[] mixedLoops;

    // Phases have steps in common.
    private readonly Dictionary<OperandMap, List<ScheduleStep>> cut = [];

    public ScheduleLayout(ModelPlan plan, SlotLayout slots, SourceLayout sources)
    {
        this.slots = slots;
        this.sources = sources;
        kernels = new KernelLayout(plan.Kernels, slots);
        loops = Repetitions(plan.Loops.Select(loop => slots.DomainOf(loop.Unknowns)));
        mixedLoops = Repetitions(plan.MixedLoops.Select(loop => slots.DomainOf(loop.Values)));
        Loops = [.. plan.Loops.SelectMany((loop, i) => DomainPoint.AllOf(loops[i].Domain).Select(at => Of(loop, at)))];
        MixedLoops =
        [
            .. plan.MixedLoops.SelectMany(
                (loop, i) => DomainPoint.AllOf(mixedLoops[i].Domain).Select(at => Of(loop, at))
            ),
        ];
    }

    public LoopPlan[] Loops { get; }

    public MixedLoopPlan[] MixedLoops { get; }

    /// <summary>Of the schedules that have been laid out so far.</summary>
    public Kernel[] Kernels() => [.. kernels.Kernels];

    public ScheduleStep[] Of(ScheduleStep[] schedule) => Of(schedule, DomainPoint.Scalar);

    private static Repetition[] Repetitions(IEnumerable<Domain> domains)
    {
        List<Repetition> all = [];
        int first = 0;
        foreach (Domain domain in domains)
        {
            all.Add(new Repetition(domain, first));
            first = checked(first + (int)domain.Box.Count);
        }

        return [.. all];
    }

    private static IndexBox PointsOf(Domain domain, DomainPoint within) =>
        within.Domain.Encloses(domain)
            ? IndexBox
                .At(within.Coordinates)
                .Times(new IndexBox([.. domain.Box.Ranges.Skip(within.Coordinates.Length)]))
            : domain.Box;

    /// <param name="within">The point of the loop that the schedule belongs to.</param>
    private ScheduleStep[] Of(ScheduleStep[] schedule, DomainPoint within)
    {
        List<ScheduleStep> steps = [];
        foreach (ScheduleStep step in schedule)
        {
            if (step.Domain.IsPoint || step.Domain == within.Domain)
            {
                steps.Add(At(step, within));
            }
            else if (step.Kind != StepKind.Kernel)
            {
                steps.AddRange(
                    PointsOf(step.Domain, within)
                        .Points()
                        .Select(point => At(step, new DomainPoint(step.Domain, point)))
                );
            }
            else
            {
                steps.AddRange(
                    within.Domain.IsPoint || step.Directions is not null
                        ? Whole(step)
                        : kernels.Over(step, PointsOf(step.Domain, within))
                );
            }
        }

        return [.. steps];
    }

    private List<ScheduleStep> Whole(ScheduleStep step)
    {
        if (!cut.TryGetValue(step.OperandMap, out List<ScheduleStep>? steps))
        {
            steps = step.Directions is null ? kernels.Over(step, step.Domain.Box) : [kernels.InOrder(step)];
            cut[step.OperandMap] = steps;
        }

        return steps;
    }

    private ScheduleStep At(ScheduleStep step, DomainPoint at) =>
        step with
        {
            Domain = Domain.Point,
            Index = step.Kind switch
            {
                StepKind.Loop => loops[step.Index].At(at),
                StepKind.MixedLoop => mixedLoops[step.Index].At(at),
                _ => step.Index,
            },
            OperandMap =
                step.Kind == StepKind.Kernel
                    ? new OperandMap([], slots.At(step.OperandMap.Rows, at), [])
                    : OperandMap.None,
            Rows = step.Rows is { } rows ? Of(rows, at) : null,
        };

    private RowsPlan Of(RowsPlan rows, DomainPoint at) =>
        rows with
        {
            Guard = slots.At(rows.Guard, at),
            Carried = Array.ConvertAll(rows.Carried, carry => new CarryPlan(
                slots.At(carry.First, at),
                slots.At(carry.Slot, at)
            )),
        };

    private LoopPlan Of(LoopPlan loop, DomainPoint at) =>
        loop with
        {
            Unknowns = slots.At(loop.Unknowns, at),
            Nominals = slots.At(loop.Nominals, at),
            Residuals = slots.At(loop.Residuals, at),
            Sources = sources.At(loop.Sources, at),
            Body = Of(loop.Body, at),
            Matrix = Of(loop.Matrix, at),
            Entries = slots.At(loop.Entries, at),
            Integers = slots.At(loop.Integers, at),
            Guide = Of(loop.Guide, at),
            Tearing =
                loop.Tearing.Steps.Length == 0
                    ? loop.Tearing
                    : loop.Tearing with
                    {
                        Steps = slots.At(loop.Tearing.Steps, at),
                        Terms = slots.At(loop.Tearing.Terms, at),
                    },
        };

    private MixedLoopPlan Of(MixedLoopPlan loop, DomainPoint at) =>
        loop with
        {
            Values = slots.At(loop.Values, at),
            Proposals = slots.At(loop.Proposals, at),
            Margins = slots.At(loop.Margins, at),
            Sources = sources.At(loop.Sources, at),
            Body = Of(loop.Body, at),
            Guide = Of(loop.Guide, at),
        };

    // A loop through a total keeps the ranges of a whole set.
    private GuidePlan Of(GuidePlan guide, DomainPoint at) =>
        guide is { Guesses: [], Ranges: [] }
            ? guide
            : guide with
            {
                Guesses = Of(guide.Guesses, at),
                Limits = Of(guide.Limits, at),
                Ranges =
                [
                    .. from range in guide.Ranges
                    let domain = slots.DomainOf(range.Value, range.Min, range.Max)
                    from point in domain.Encloses(at.Domain)
                        ? [at]
                        : PointsOf(domain, at).Points().Select(point => new DomainPoint(domain, point))
                    select new RangePlan(
                        slots.At(range.Value, point),
                        slots.At(range.Min, point),
                        slots.At(range.Max, point)
                    ),
                ],
            };

    /// <summary>The loops that one of the compact plan stands for.</summary>
    private sealed record Repetition(Domain Domain, int First)
    {
        public int At(DomainPoint point) => First + (int)Domain.Box.PositionOf(point.Coordinates);
    }
}

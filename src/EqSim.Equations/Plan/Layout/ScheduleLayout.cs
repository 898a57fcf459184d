namespace EqSim.Equations;

/// <summary>Lays out schedules, and the loops that they solve: one for each point of a loop's domain.</summary>
internal sealed class ScheduleLayout
{
    private readonly SlotLayout slots;
    private readonly SourceLayout sources;
    private readonly KernelLayout kernels;
    private readonly RosterNumbers rosters;
    private readonly Numbering loops;
    private readonly Numbering mixedLoops;

    // Phases have steps in common.
    private readonly Dictionary<OperandMap, List<ScheduleStep>> cut = [];

    public ScheduleLayout(ModelPlan plan, SlotLayout slots, SourceLayout sources, RosterNumbers rosters)
    {
        this.slots = slots;
        this.sources = sources;
        this.rosters = rosters;
        kernels = new KernelLayout(plan.Kernels, slots);
        loops = new Numbering(plan.Loops.Select(loop => slots.DomainOf(loop.Unknowns).Box));
        mixedLoops = new Numbering(plan.MixedLoops.Select(loop => slots.DomainOf(loop.Values).Box));
        Loops =
        [
            .. from loop in plan.Loops from at in DomainPoint.AllOf(slots.DomainOf(loop.Unknowns)) select At(loop, at),
        ];
        MixedLoops =
        [
            .. from loop in plan.MixedLoops
            from at in DomainPoint.AllOf(slots.DomainOf(loop.Values))
            select At(loop, at),
        ];
    }

    public LoopPlan[] Loops { get; }

    public MixedLoopPlan[] MixedLoops { get; }

    /// <summary>Of the schedules that have been laid out so far.</summary>
    public Kernel[] Kernels() => [.. kernels.Kernels];

    public ScheduleStep[] Of(ScheduleStep[] schedule) => At(schedule, DomainPoint.Scalar);

    /// <summary>
    /// Whether it is sure that a schedule needs no other point of a domain to give the values at one.
    /// </summary>
    public bool StaysAtItsPoint(ScheduleStep[] schedule, Domain domain) =>
        Array.TrueForAll(schedule, step =>
            step.Kind == StepKind.Kernel
            && step.Domain.Encloses(domain)
            && !Array.Exists(step.OperandMap.Rows, slots.IsView)
        );

    private static IndexBox PointsOf(Domain domain, DomainPoint within) =>
        within.Domain.Encloses(domain)
            ? IndexBox
                .At(within.Coordinates)
                .Times(new IndexBox([.. domain.Box.Ranges.Skip(within.Coordinates.Length)]))
            : domain.Box;

    /// <param name="within">The point of the loop or the roster that the schedule belongs to.</param>
    public ScheduleStep[] At(ScheduleStep[] schedule, DomainPoint within)
    {
        List<ScheduleStep> steps = [];
        foreach (ScheduleStep step in schedule)
        {
            if (step.Domain.IsPoint || step.Domain == within.Domain)
            {
                steps.Add(At(step, within));
            }
            else if (step.Kind != StepKind.Kernel || step.Rows is not null)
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

    public RowMatrixPlan At(RowMatrixPlan matrix, DomainPoint at) =>
        new(
            slots.At(matrix.Unknowns, at),
            Array.ConvertAll(matrix.Entries, entry =>
                entry with
                {
                    Value = slots.At(entry.Value, at),
                    Roster = rosters.At(entry.Roster, at),
                    EquationLink = slots.At(entry.EquationLink, at),
                    UnknownLink = slots.At(entry.UnknownLink, at),
                }
            ),
            At(matrix.Links, at)
        );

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
                StepKind.Loop => loops.At(step.Index, at.Coordinates),
                StepKind.MixedLoop => mixedLoops.At(step.Index, at.Coordinates),
                _ => step.Index,
            },
            OperandMap =
                step.Kind == StepKind.Kernel
                    ? new OperandMap([], slots.At(step.OperandMap.Rows, at), [])
                    : OperandMap.None,
            Rows = step.Rows is { } rows ? At(rows, at) : null,
        };

    private RowsPlan At(RowsPlan rows, DomainPoint at) =>
        rows with
        {
            Roster = rosters.At(rows.Roster, at),
            Guard = slots.At(rows.Guard, at),
            Carried = Array.ConvertAll(rows.Carried, carry => new CarryPlan(
                slots.At(carry.First, at),
                slots.At(carry.Slot, at),
                slots.At(carry.Result, at)
            )),
        };

    private LoopPlan At(LoopPlan loop, DomainPoint at) =>
        loop with
        {
            Unknowns = slots.At(loop.Unknowns, at),
            Nominals = slots.At(loop.Nominals, at),
            Residuals = slots.At(loop.Residuals, at),
            Sources = sources.At(loop.Sources, at),
            Body = At(loop.Body, at),
            Matrix = At(loop.Matrix, at),
            Entries = slots.At(loop.Entries, at),
            Integers = slots.At(loop.Integers, at),
            Guide = At(loop.Guide, at),
            RowMatrix = loop.RowMatrix is { } matrix ? At(matrix, at) : null,
            InAllRows = loop.InAllRows is { } together ? At(together, at) : null,
            Tearing =
                loop.Tearing.TermStarts.Length == 0
                    ? loop.Tearing
                    : loop.Tearing with
                    {
                        Steps = slots.At(loop.Tearing.Steps, at),
                        Terms = slots.At(loop.Tearing.Terms, at),
                    },
        };

    private MixedLoopPlan At(MixedLoopPlan loop, DomainPoint at) =>
        loop with
        {
            Values = slots.At(loop.Values, at),
            Proposals = slots.At(loop.Proposals, at),
            Margins = slots.At(loop.Margins, at),
            Sources = sources.At(loop.Sources, at),
            Body = At(loop.Body, at),
            BodyInAllRows = At(loop.BodyInAllRows, at),
            Guide = At(loop.Guide, at),
        };

    // A loop through a total keeps the ranges of a whole set.
    private GuidePlan At(GuidePlan guide, DomainPoint at) =>
        guide is { Guesses: [], Ranges: [] }
            ? guide
            : guide with
            {
                Guesses = At(guide.Guesses, at),
                Limits = At(guide.Limits, at),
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
}

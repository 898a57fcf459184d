namespace EqSim.Equations;

/// <summary>Repeats the items of a compact plan, each for the points at which its slots have values.</summary>
internal sealed class ItemLayout(SlotLayout slots, SourceLayout sources, RosterNumbers rosters)
{
    /// <summary>Neighbours with one domain are done together at each point, as the body of a loop is.</summary>
    public static T[] PointByPoint<T>(T[] items, Func<T, Domain> domainOf, Func<T, DomainPoint, T> at)
    {
        List<T> repeated = [];
        for (int start = 0; start < items.Length; )
        {
            Domain domain = domainOf(items[start]);
            T[] body =
            [
                .. new ArraySegment<T>(items, start, items.Length - start).TakeWhile(item => domainOf(item) == domain),
            ];
            repeated.AddRange(DomainPoint.AllOf(domain).SelectMany(point => body.Select(item => at(item, point))));
            start += body.Length;
        }

        return [.. repeated];
    }

    public IndicatorPlan[] Of(IndicatorPlan[] indicators) =>
        [
            .. from indicator in indicators
            from at in PointsOf(indicator.Value, indicator.Margin)
            select new IndicatorPlan(
                slots.At(indicator.Value, at),
                slots.At(indicator.Margin, at),
                sources.At(indicator.Source, at)
            ),
        ];

    public ProbePlan Of(ProbePlan probes) =>
        probes with
        {
            Slots = slots.All(probes.Slots),
            Kinds =
            [
                .. probes.Kinds.SelectMany(
                    (kind, i) => Enumerable.Repeat(kind, (int)slots.DomainOf(probes.Slots[i]).Box.Count)
                ),
            ],
            Sources =
            [
                .. probes.Sources.SelectMany((source, i) => sources.Over(source, slots.DomainOf(probes.Slots[i]))),
            ],
        };

    public DeadlinePlan[] Of(DeadlinePlan[] deadlines) =>
        [
            .. from deadline in deadlines
            from at in PointsOf(deadline.Time, deadline.Relation)
            select new DeadlinePlan(slots.At(deadline.Time, at), slots.At(deadline.Relation, at)),
        ];

    public SamplePlan[] Of(SamplePlan[] samples) =>
        [
            .. from sample in samples
            from at in PointsOf(sample.Active)
            select new SamplePlan(
                slots.At(sample.Active, at),
                slots.At(sample.Start, at),
                slots.At(sample.Interval, at),
                sources.At(sample.Source, at)
            )
            {
                Gate = slots.At(sample.Gate, at),
            },
        ];

    public PrePlan[] Of(PrePlan[] pres) =>
        [
            .. from pre in pres
            from at in PointsOf(pre.Slot, pre.Pre)
            select new PrePlan(slots.At(pre.Slot, at), slots.At(pre.Pre, at), pre.Lingers),
        ];

    /// <summary>An action of a set is done at each point, also if nothing in it differs between them.</summary>
    public Domain DomainOfAction(int source, int[] read) =>
        Domain.Innermost(slots.DomainOf(read), sources.DomainOf(source));

    public ActionPlan[] Of(ActionPlan[] actions) =>
        PointByPoint(actions, action => DomainOfAction(action.Source, [action.Fires, action.Value, action.State]), At);

    public ActionPlan At(ActionPlan action, DomainPoint at) =>
        action with
        {
            Fires = slots.At(action.Fires, at),
            Value = slots.At(action.Value, at),
            State = slots.At(action.State, at),
            Source = sources.At(action.Source, at),
            Roster = rosters.At(action.Roster, at),
        };

    public MatrixPlan Of(MatrixPlan matrix)
    {
        Domain domain = slots.DomainOf(matrix.Entries);
        int[] entries = slots.Rows(matrix.Entries, domain, directions: null);
        return new MatrixPlan(entries, matrix.Pattern, sources.Over(matrix.Sources[0], domain));
    }

    public NamedSlot[] Of(NamedSlot[] named) =>
        [
            .. from one in named
            from at in PointsOf(one.Slot)
            select new NamedSlot(IndexedText.At(one.Name, at.Coordinates), slots.At(one.Slot, at)),
        ];

    /// <summary>Kernels name a delay by its number, so it is in no set.</summary>
    public DelayPlan Of(DelayPlan delay) =>
        delay with
        {
            Input = slots.Of(delay.Input),
            DelayTime = slots.Of(delay.DelayTime),
            GreatestDelay = slots.Of(delay.GreatestDelay),
            Line = delay.Line < 0 ? -1 : slots.Of(delay.Line),
        };

    public StateSetPlan Of(StateSetPlan set) =>
        set with
        {
            States = slots.Of(set.States),
            Candidates = slots.Of(set.Candidates),
            Selection = slots.Of(set.Selection),
            Entries = slots.Of(set.Entries),
        };

    private IEnumerable<DomainPoint> PointsOf(params ReadOnlySpan<int> read) => DomainPoint.AllOf(slots.DomainOf(read));
}

using EqSim.Equations;

namespace EqSim.Language.Clocks;

/// <summary>
/// Finds the timing and the solver method of each partition of one base clock (sections 16.7.5 and 16.8.4).
/// </summary>
internal sealed class ClockInference
{
    private readonly ClockedModel model;
    private readonly DiagnosticBag diagnostics;
    private readonly List<SubClock> subClocks;
    private readonly List<(SubClock From, SubClock To, Boundary Use)> links;
    private readonly ILookup<SubClock, (SubClock From, SubClock To, Boundary Use)> linksAt;

    public ClockInference(
        ClockedModel model,
        Partitioning partitioning,
        List<SubClock> subClocks,
        DiagnosticBag diagnostics
    )
    {
        this.diagnostics = diagnostics;
        this.model = model;
        this.subClocks = subClocks;
        links =
        [
            .. subClocks.SelectMany(to =>
                to.Boundaries.Where(IsConversion).Select(use => (partitioning.Of(use.Arguments[0].Index)!, to, use))
            ),
        ];
        linksAt = links
            .Select(link => (link.From, link))
            .Concat(links.Select(link => (link.To, link)))
            .ToLookup(entry => entry.Item1, entry => entry.link);
    }

    public static bool IsConversion(Boundary use) =>
        use.Operation is >= ClockOperation.SubSample and <= ClockOperation.NoClock;

    public static bool IsPeriodicRational(Boundary use) =>
        use.Operation == ClockOperation.RationalClock && use.Arguments[0].IsConstant;

    /// <summary>
    /// Gives the constructor whose interval is the unit of the timings; null if that unit is a second, as it is for
    /// rational clocks that are periodic.
    /// </summary>
    public Boundary? InferTimings()
    {
        List<(SubClock Owner, Boundary Use)> sources =
        [
            .. subClocks.SelectMany(owner => owner.Boundaries.Where(IsSource).Select(use => (owner, use))),
        ];
        int sole = sources.FindIndex(source => !IsPeriodicRational(source.Use));
        if (sole >= 0 && sources.Count > 1)
        {
            throw Conflict(
                "Two clocks drive the same equations, which only periodic rational clocks may.",
                sources[sole].Use,
                sources[sole == 0 ? 1 : 0].Use,
                "Use one clock, and derive the others from it with subSample() and the like; or separate them by sample(hold(…))."
            );
        }

        foreach (var (owner, use) in sources)
        {
            var timing = new Timing(
                sole >= 0 ? Fraction.One : Fraction.Of(use.Arguments[0].Value, use.Arguments[1].Value),
                Fraction.Zero
            );
            if (owner.Timing is { } known && known != timing)
            {
                throw Conflict(
                    $"This clock ticks {Describe(timing)}, but the equations that it drives tick {Describe(known)}.",
                    use,
                    sources[0].Use,
                    "Make the intervals agree, or convert with subSample() or superSample()."
                );
            }

            Spread(owner, timing);
        }

        if (sources.Count == 0)
        {
            Spread(subClocks[0], new Timing(Fraction.One, Fraction.Zero));
        }

        RequireAllKnown();
        if (sources.Count == 0)
        {
            UseDefaultClock();
        }

        Boundary? unit = sole >= 0 ? sources[sole].Use : null;
        links.ForEach(link => Check(link.From.Timing!.Value, link.To.Timing!.Value, link.Use, unit));
        return unit;
    }

    /// <summary>A partition without a method takes that of the partitions around it.</summary>
    public void InferMethod(SubClock needy)
    {
        List<Boundary> given = [];
        HashSet<SubClock> seen = [needy];
        var pending = new Queue<SubClock>([needy]);
        while (pending.TryDequeue(out SubClock? next))
        {
            List<Boundary> own = next.Boundaries.FindAll(use =>
                use.Operation == ClockOperation.SolverClock && NameIn(use) != ""
            );
            given.AddRange(own);
            foreach (
                SubClock neighbour in own.Count > 0
                    ? []
                    : linksAt[next].SelectMany(link => new[] { link.From, link.To }).Where(seen.Add)
            )
            {
                pending.Enqueue(neighbour);
            }
        }

        if (given.Select(NameIn).Distinct().ToList() is not [var name])
        {
            throw new EqSimException(
                ClockCodes.NoSolverMethod,
                given.Count == 0
                    ? "The equations on this clock use der(), but the clock has no solver method."
                    : $"The equations on this clock use der(), and are given several solver methods: {string.Join(", ", given.Select(NameIn).Distinct())}.",
                needy.Reason.Origin,
                "Write Clock(c, solverMethod = \"ImplicitEuler\"), or keep them in continuous time with sample() and hold()."
            );
        }

        string[] known =
        [
            .. Enumerable.Range(1, (int)SolverMethod.ImplicitTrapezoid).Select(method => $"{(SolverMethod)method}"),
        ];
        needy.Method = Array.IndexOf(known, name) is >= 0 and int position
            ? (SolverMethod)(position + 1)
            : throw new EqSimException(
                SemanticCodes.UnsupportedOperator,
                $"The solver method \"{name}\" is not supported.",
                given[0].Origin,
                $"Use one of {string.Join(", ", known)}."
            );
    }

    private static bool IsSource(Boundary use) =>
        use.Operation is ClockOperation.RealClock or ClockOperation.EventClock
        || (use.Operation == ClockOperation.RationalClock && !use.Arguments[0].IsZero);

    private static string Describe(Timing timing) =>
        $"every {timing.Interval}" + (timing.Offset == Fraction.Zero ? "" : $" from {timing.Offset} on");

    private static EqSimException Conflict(string message, Boundary here, Boundary there, string hint) =>
        new(
            new Diagnostic(ClockCodes.ConflictingClocks, message, here.Origin.Span.Locate(), hint)
            {
                Instance = here.Origin.Component,
                Notes = [new DiagnosticNote("the other clock is here", there.Origin.Span.Locate())],
            }
        );

    /// <summary>The timing at the other end of a conversion; null if the conversion leaves it open.</summary>
    private static Timing? Across(Boundary use, Timing timing, bool isForward)
    {
        switch (use.Operation)
        {
            case ClockOperation.SubSample or ClockOperation.SuperSample when !use.Arguments[1].IsZero:
                var factor = Fraction.Of(use.Arguments[1].Value);
                return timing with
                {
                    Interval =
                        isForward == (use.Operation == ClockOperation.SubSample)
                            ? timing.Interval * factor
                            : timing.Interval / factor,
                };
            case ClockOperation.ShiftSample or ClockOperation.BackSample:
                Fraction shift = timing.Interval * Fraction.Of(use.Arguments[1].Value, use.Arguments[2].Value);
                return timing with
                {
                    Offset =
                        isForward == (use.Operation == ClockOperation.ShiftSample)
                            ? timing.Offset + shift
                            : timing.Offset - shift,
                };
            default:
                return null;
        }
    }

    private static void Check(Timing from, Timing to, Boundary use, Boundary? unit)
    {
        Fraction factor =
            use.Operation == ClockOperation.SubSample ? to.Interval / from.Interval : from.Interval / to.Interval;
        bool fits = Across(use, from, isForward: true) is { } expected
            ? expected == to
            : use.Operation == ClockOperation.NoClock || (factor.IsWhole && from.Offset == to.Offset);
        string? problem =
            !fits ? $"cannot lead from a clock that ticks {Describe(from)} to one that ticks {Describe(to)}"
            : from.Offset.Numerator < 0 || to.Offset.Numerator < 0
                ? "needs a clock that ticks before its base clock starts"
            : unit?.Operation == ClockOperation.EventClock
            && !(from.Interval.IsWhole && from.Offset.IsWhole && to.Interval.IsWhole && to.Offset.IsWhole)
                ? "needs ticks between those of an event clock, which cannot be foreseen"
            : null;
        if (problem is not null)
        {
            throw new EqSimException(
                ClockCodes.ConflictingClocks,
                $"'{use.Operator.Name}' {problem}.",
                use.Origin,
                $"Check its arguments and the clocks on both sides. Times are in {(unit is null ? "seconds" : "intervals of the base clock")}."
            );
        }
    }

    private string NameIn(Boundary solver) => model.Pool.Strings[solver.Arguments[1].Value];

    private void Spread(SubClock start, Timing timing)
    {
        var pending = new Queue<SubClock>(start.Timing is null ? [start] : []);
        start.Timing = timing;
        while (pending.TryDequeue(out SubClock? known))
        {
            foreach (var (from, to, use) in linksAt[known])
            {
                SubClock other = from == known ? to : from;
                if (other.Timing is not null)
                {
                    continue;
                }

                other.Timing = Across(use, known.Timing!.Value, from == known);
                if (other.Timing is not null)
                {
                    pending.Enqueue(other);
                }
            }
        }
    }

    private void RequireAllKnown()
    {
        foreach (var (from, _, use) in links.Where(link => link.From.Timing is null != link.To.Timing is null))
        {
            throw new EqSimException(
                ClockCodes.UnknownClock,
                $"Nothing tells the clock of the {(from.Timing is null ? "argument" : "result")} of this '{use.Operator.Name}'.",
                use.Origin,
                use.Operation == ClockOperation.NoClock
                    ? "Give those equations a clock."
                    : "Give the factor, or give those equations a clock."
            );
        }
    }

    /// <summary>Section 16.3: the fastest partition gets it.</summary>
    private void UseDefaultClock()
    {
        Fraction shortest = subClocks
            .Select(subClock => subClock.Timing!.Value.Interval)
            .OrderBy(interval => interval.Value)
            .First();
        Fraction earliest = subClocks
            .Select(subClock => subClock.Timing!.Value.Offset)
            .OrderBy(offset => offset.Value)
            .First();
        subClocks.ForEach(subClock =>
            subClock.Timing = new Timing(
                subClock.Timing!.Value.Interval / shortest,
                (subClock.Timing.Value.Offset - earliest) / shortest
            )
        );
        diagnostics.Warn(
            ClockCodes.DefaultClock,
            "No clock drives these equations, so they tick once a second.",
            subClocks[0].Reason.Origin,
            "Name a clock in a sample() or a when-clause among them."
        );
    }
}

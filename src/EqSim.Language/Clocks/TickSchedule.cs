using System.Numerics;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>The discrete variables that stand for one timing.</summary>
internal sealed record Ticker(string Name, Expr Ticks, Expr IsFirst, Expr Interval);

/// <summary>
/// Writes the ordinary discrete equations that make one base clock tick. Every tick has a whole number as its position,
/// and ticks coincide when their positions do, so rounding cannot part them (section 16.10). Only positions at which
/// something ticks are events.
/// </summary>
internal sealed class TickSchedule
{
    private const double GreatestExactInteger = 9007199254740992;

    // What the runtime takes for one instant. It lets a tick that rounding puts just after the stop time take place.
    private const double Slack = 1e-15;

    private readonly ClockedModel model;
    private readonly ExprPool pool;
    private readonly Boundary? unit;
    private readonly string name;
    private readonly Expr steps;
    private readonly Dictionary<Timing, Ticker> tickers = [];

    /// <param name="model">Takes the new variables and equations.</param>
    /// <param name="subClocks">With their timings.</param>
    /// <param name="unit">The clock whose interval the timings count; null for seconds.</param>
    public TickSchedule(ClockedModel model, List<SubClock> subClocks, Boundary? unit)
    {
        this.model = model;
        pool = model.Pool;
        this.unit = unit;
        ClockOperator source = (
            unit
            ?? subClocks
                .SelectMany(subClock => subClock.Boundaries)
                .OrderBy(use => use.Origin.Roster)
                .FirstOrDefault(ClockInference.IsPeriodicRational)
        )?.Operator
            ?? subClocks[0].Reason;
        name = model.Unique(source.Site + "|base");
        Origin = source.Origin;
        List<Timing> timings = [.. subClocks.Select(subClock => subClock.Timing!.Value).Distinct()];
        var perUnit = new Fraction(
            timings
                .SelectMany(timing => new[] { timing.Interval.Denominator, timing.Offset.Denominator })
                .Aggregate((multiple, next) => multiple / BigInteger.GreatestCommonDivisor(multiple, next) * next),
            1
        );
        steps = Whole(perUnit);

        Expr position = Variable("position", ScalarType.Real, pool.Constant(-1));
        Expr last = LastPosition(position);
        List<Expr> dues = timings.ConvertAll(timing =>
            After(last, Whole(timing.Offset * perUnit), Whole(timing.Interval * perUnit))
        );
        Expr next = Variable("next", ScalarType.Real);
        Expr advances = Variable("advances", ScalarType.Integer);
        Set(next, pool.Reduce(Op.Min, dues));
        Set(position, pool.If(advances, next, last));
        Expr isOnTime =
            unit?.Operation == ClockOperation.EventClock
                ? AdvanceAtEvents(advances)
                : AdvanceInTime(advances, next, last);
        for (int i = 0; i < timings.Count; i++)
        {
            tickers[timings[i]] = MakeTicker(
                timings[i],
                advances & isOnTime & (timings.Count == 1 ? pool.One : pool.Apply(Op.Equal, dues[i], next))
            );
        }
    }

    public Origin Origin { get; }

    private bool IsPeriodic =>
        unit is null || (unit.Operation == ClockOperation.RealClock && !model.IsUnknown(unit.Arguments[0]));

    private Expr Resolution => unit?.Operation == ClockOperation.RationalClock ? unit.Arguments[1] : pool.One;

    /// <summary>
    /// Section 16.9: what interval() gives at the first tick, and ever after if the clock is periodic.
    /// </summary>
    private Expr FirstUnit =>
        unit is null ? pool.One
        : unit.Operation == ClockOperation.EventClock ? unit.Arguments[1]
        : IsPeriodic ? unit.Arguments[0]
        : model.StartOf(unit.Arguments[0].Index) / Resolution;

    public Ticker this[SubClock subClock] => tickers[subClock.Timing!.Value];

    private Expr Whole(Fraction count) =>
        count.Value < GreatestExactInteger
            ? pool.Constant(count.Value)
            : throw new EqSimException(
                SemanticCodes.UnsupportedOperator,
                "The intervals and shifts of these clocks span more than 2^53 of their common step, which is not supported.",
                Origin,
                "Use smaller factors and resolutions."
            );

    private Expr Floor(Expr value) => pool.Apply(Op.Floor, value);

    private Expr After(Expr last, Expr offset, Expr period) =>
        pool.Apply(Op.Max, offset, offset + ((Floor((last - offset) / period) + pool.One) * period));

    private Expr Variable(string role, ScalarType type, Expr? start = null)
    {
        Expr variable = model.AddVariable($"{name}|{role}", type, Origin, start);
        model.Variables[variable.Index] = model.Variables[variable.Index] with
        {
            Variability = Variability.Discrete,
            Fixed = true,
        };
        return variable;
    }

    private void Set(Expr variable, Expr value) =>
        model.Clauses.Add(new Clause(new FlatEquation(variable, value, Origin, EquationKind.When)));

    // Another configuration may have had other sub-clocks, and so another step.
    private Expr LastPosition(Expr position)
    {
        if (!model.IsDynamic)
        {
            return model.Pre(position);
        }

        Expr counted = Variable("steps", ScalarType.Real, steps);
        Set(counted, steps);
        return Floor(model.Pre(position) * steps / model.Pre(counted));
    }

    // One round after the condition rises, since it may depend on what the tick computes. One that holds from the start
    // rises then.
    private Expr AdvanceAtEvents(Expr advances)
    {
        Expr condition = model.Pre(unit!.Arguments[0]);
        Expr earlier = Variable("earlier", ScalarType.Integer);
        Set(earlier, pool.If(pool.Initial, pool.Zero, condition));
        Set(advances, pool.If(pool.Initial, pool.Zero, condition & !model.Pre(earlier)));
        return pool.One;
    }

    /// <summary>
    /// Gives whether the position is not one that passed before a change of structure brought its sub-clock.
    /// </summary>
    private Expr AdvanceInTime(Expr advances, Expr next, Expr last)
    {
        Expr start = Variable("start", ScalarType.Real);
        Expr deadline = Variable("deadline", ScalarType.Real);
        Set(start, pool.If(pool.Initial, pool.Time, model.Pre(start)));
        Set(deadline, start + (IsPeriodic ? next / steps * FirstUnit : Varying(advances, next, last)));
        Expr slack = Slack * pool.Apply(Op.Abs, deadline);
        Expr isReached =
            pool.Apply(Op.Event, pool.Apply(Op.LessOrEqual, deadline, pool.Time))
            | pool.Apply(Op.LessOrEqual, deadline - slack, pool.Time);
        Set(advances, pool.If(pool.Initial, pool.Zero, isReached));
        if (IsPeriodic)
        {
            model.Clauses.Add(new Clause(null, MustBePositive(pool.One, FirstUnit)) { IsInitial = true });
        }

        return model.IsDynamic ? pool.Apply(Op.LessOrEqual, pool.Time, deadline + (4 * slack)) : pool.One;
    }

    /// <summary>
    /// The time of a position since the start, where each tick of the base clock sets the interval to the next (section
    /// 16.3).
    /// </summary>
    private Expr Varying(Expr advances, Expr next, Expr last)
    {
        Expr elapsed = Variable("elapsed", ScalarType.Real);
        Expr length = Variable("length", ScalarType.Real);
        Expr within = next - (Floor(last / steps) * steps);
        Expr isBaseTick = advances & pool.Apply(Op.Equal, within, steps);
        Expr given = unit!.Operation == ClockOperation.RealClock ? model.Pre(unit.Arguments[0]) : unit.Arguments[0];
        Set(elapsed, pool.If(isBaseTick, model.Pre(elapsed) + model.Pre(length), model.Pre(elapsed)));
        Set(length, pool.If(isBaseTick, given, model.Pre(length)));
        model.Clauses.Add(new Clause(null, MustBePositive(isBaseTick, length) with { IsInWhen = true }));
        return ((model.Pre(elapsed) * steps) + (within * model.Pre(length))) / (steps * Resolution);
    }

    private AssertAction MustBePositive(Expr guard, Expr interval) =>
        new(
            guard,
            pool.Apply(Op.Less, pool.Zero, interval),
            pool.Text("the interval of a clock must be positive"),
            pool.Zero,
            Origin
        );

    private Ticker MakeTicker(Timing timing, Expr isDue)
    {
        string role = $"{timing.Interval}+{timing.Offset}";
        Expr ticks = Variable(role, ScalarType.Integer);
        Expr hasTicked = Variable(role + ClockPartition.TickedSuffix, ScalarType.Integer);
        Expr interval = Variable(role + ClockPartition.IntervalSuffix, ScalarType.Real);
        Expr nominal =
            FirstUnit
            * pool.Constant((double)timing.Interval.Numerator)
            / pool.Constant((double)timing.Interval.Denominator);
        Set(ticks, isDue);
        Set(hasTicked, model.Pre(hasTicked) | ticks);
        if (IsPeriodic)
        {
            Set(interval, nominal);
        }
        else
        {
            Expr latest = Variable(role + "|time", ScalarType.Real);
            Set(latest, pool.If(ticks, pool.Time, model.Pre(latest)));
            Set(
                interval,
                pool.If(
                    ticks,
                    pool.If(model.Pre(hasTicked), pool.Time - model.Pre(latest), nominal),
                    model.Pre(interval)
                )
            );
        }

        return new Ticker($"{name}|{role}", ticks, !model.Pre(hasTicked), interval);
    }
}

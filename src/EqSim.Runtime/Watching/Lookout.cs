using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Walks along a step in stretches that hide nothing: in each, every probe is resolved and no margin dips below zero. A
/// stretch that may hide something is halved, and one in which a signal passes a corner is cut there.
/// </summary>
internal sealed class Lookout : IStateful
{
    /// <summary>Of a stretch, as a share of the walk.</summary>
    private const double LeastShare = 1e-13;

    /// <summary>
    /// Two looks that are closer than this share of a stretch show only their rounding, and not how it bends.
    /// </summary>
    private const double LeastLever = 1e-6;

    /// <summary>As a share of the run.</summary>
    private const double ClearanceOfPole = 1e-10;

    private readonly double poleClearance;
    private readonly Integration integration;
    private readonly StateEvents stateEvents;
    private readonly Signals signals;
    private readonly Noise noise;
    private readonly Resolution resolution;
    private readonly Bracket bracket;
    private readonly LoopGuesses guesses;
    private readonly CancellationToken cancellation;
    private readonly List<Look> looks = [];

    // The looks that have been taken further on, the nearest last.
    private readonly List<Look> ahead = [];
    private Look here = null!;
    private Look? origin;

    // One more look within the present smooth piece.
    private Look? third;

    [Transient]
    private Corner? newCorner;
    private double shortest;
    private double longest;

    public Lookout(
        Indicators indicators,
        ModelProbes probes,
        StateEvents stateEvents,
        Integration integration,
        FailureReports reports,
        RunSettings settings,
        CancellationToken cancellation
    )
    {
        this.cancellation = cancellation;
        poleClearance = ClearanceOfPole * settings.Length;
        this.integration = integration;
        this.stateEvents = stateEvents;
        signals = new Signals(indicators, probes, stateEvents);
        noise = new Noise(signals, integration, reports, settings);
        resolution = new Resolution(signals, noise, settings.Tolerance);
        bracket = new Bracket(signals, LookAt);
        guesses = probes.Guesses;
    }

    /// <summary>How far the walk has come.</summary>
    public double Time => here.Time;

    /// <summary>Whether a probe has asked for a closer look during this walk.</summary>
    public bool HasMetDetail { get; private set; }

    public bool HasMetWaveOrBump { get; private set; }

    /// <summary>Of the stretch that was last proposed.</summary>
    public Detail Detail => ahead[^1].Detail;

    /// <summary>Starts from the values after an event.</summary>
    public void Reset(double time, bool hasReinit)
    {
        DropLooksAhead();
        stateEvents.BeginReset(time, hasReinit);
        if (signals.Renumber())
        {
            noise.Forget();
        }

        origin = null;
        third = null;
        here = Unused();
        here.Time = time;
        if (signals.Any)
        {
            signals.Read(here);
            RequireMargins(here);
            stateEvents.EndReset(time, here.Values);
            resolution.Forget();
        }
    }

    /// <param name="longestStretch">For what has no probes, such as external code.</param>
    public void Begin(double start, double end, double longestStretch)
    {
        DropLooksAhead();
        here.Time = start;
        origin = here;
        longest = longestStretch;
        shortest = Math.Max(LeastShare * (end - here.Time), 2 * TimeEvents.Slack(end));
        HasMetDetail = false;
        HasMetWaveOrBump = false;
        newCorner = null;
        noise.BeginWalk(origin, end);
        Push(LookAt(end));
    }

    /// <summary>Gives the end of the next stretch.</summary>
    public double Propose()
    {
        for (Look next = ahead[^1]; !(next.BreakTime <= here.Time); next = ahead[^1])
        {
            cancellation.ThrowIfCancellationRequested();
            double width = next.Time - here.Time;
            bool isTooLong = width > 1.01 * longest;
            Finding finding = Judge(next, isTooLong);
            if (finding == Finding.Crossed || (width <= shortest && resolution.Crossed.Count > 0))
            {
                CutAtCorner(next);
            }
            else if (finding == Finding.Clear && isTooLong)
            {
                third ??= next;
                Push(LookAt(here.Time + (width / Math.Ceiling(width / longest))));
            }
            else if (width > shortest && (finding != Finding.Clear || (third is null && signals.Any)))
            {
                Halve(next, finding == Finding.Clear ? Detail.None : resolution.Detail);
            }
            else
            {
                break;
            }
        }

        return ahead[^1].Time;
    }

    /// <summary>The nearest corner of a probe that has been found ahead since this was last asked.</summary>
    public Corner? TakeNewCorner()
    {
        Corner? corner = newCorner;
        newCorner = null;
        return corner;
    }

    /// <summary>Goes on to the end of that stretch. Tells whether a state event is due there.</summary>
    public bool Accept()
    {
        Look next = Pop();
        if (signals.Any)
        {
            // Looking back and forth may have left a loop on the solution that it had before a jump.
            guesses.Write(next.Guesses);
            noise.Pass(here, next);
        }

        bool isPastBreak = next.BreakTime <= here.Time;
        third = isPastBreak ? null : here;
        here = next;
        if (isPastBreak)
        {
            resolution.Forget();
        }
        else
        {
            resolution.Advance();
        }

        return signals.Margins > 0 && stateEvents.Note(next.Time, next.Values);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Items(looks, look => Look.Transfer(archive, look)!);
        archive.Items(ahead, look => Look.Transfer(archive, look)!);
        here = Look.Transfer(archive, here)!;
        origin = Look.Transfer(archive, origin);
        third = Look.Transfer(archive, third);
        archive.Value(ref shortest);
        archive.Value(ref longest);
        HasMetDetail = archive.Value(HasMetDetail);
        HasMetWaveOrBump = archive.Value(HasMetWaveOrBump);
        signals.Transfer(archive);
        noise.Transfer(archive);
        resolution.Transfer(archive);
        bracket.Transfer(archive);
    }

    private static void RequireMargins(Look look)
    {
        if (look.Failure is { } failure)
        {
            throw new EqSimException(failure());
        }
    }

    private Finding Judge(Look next, bool isTooLong)
    {
        if (!signals.Any)
        {
            return Finding.Clear;
        }

        // Far beyond an event that is yet to be found, the equations need not be defined.
        if (next.Failure is not null && (isTooLong || (next.Time - here.Time > shortest && signals.Margins > 0)))
        {
            resolution.Crossed.Clear();
            return Finding.Doubtful;
        }

        RequireMargins(next);
        if (third is not null && Math.Abs(third.Time - here.Time) < LeastLever * (next.Time - here.Time))
        {
            third = null;
            resolution.Forget();
        }

        Finding finding = resolution.Judge(here, next, third);
        HasMetDetail |= resolution.BlamesProbe;
        return finding;
    }

    private void Halve(Look next, Detail detail)
    {
        third = next;
        next.Detail = detail > next.Detail ? detail : next.Detail;
        HasMetWaveOrBump |= detail == Detail.Known;
        Look middle = LookAt(here.Time + ((next.Time - here.Time) / 2));
        middle.Detail = next.Detail;
        Push(middle);
    }

    private void CutAtCorner(Look next)
    {
        DropHysteresis();
        bracket.Close(here, next, resolution.Crossed);
        Look early = bracket.Early!;
        Look late = bracket.Late!;
        noise.NoteCorner(bracket.Passed, here, early, late, next);
        bool isPole = bracket.Passed[0] >= signals.Margins && bracket.Passed.Exists(signals.IsPole);
        late = isPole ? PastPole(late, next) : late;
        if (late != next)
        {
            Push(late);
        }

        if (isPole)
        {
            early = early.Time - poleClearance > here.Time ? LookAt(early.Time - poleClearance) : here;
        }

        late.BreakTime = early.Time;
        newCorner = bracket.Passed[0] < signals.Margins ? null : new Corner(early.Time, late.Time);
        if (early != here)
        {
            // A look past a corner would mislead, but the equations go on smoothly past an event that has not been
            // taken.
            third ??= resolution.BlamesProbe || late == next ? null : next;
            Push(early);
        }
    }

    // A quotient may be sound on both sides of its divisor's zero, as sin(x)/x is, but not within rounding of it.
    private Look PastPole(Look late, Look next)
    {
        Look beyond = late.Time + poleClearance < next.Time ? LookAt(late.Time + poleClearance) : next;
        bool hidesEvent =
            beyond.Failure is not null
            || MarginLoops.NextBelow(beyond.Values.AsSpan(0, signals.Margins), 0, 0) < signals.Margins;
        return hidesEvent ? late : beyond;
    }

    private void DropHysteresis()
    {
        foreach (int signal in resolution.Crossed)
        {
            double offset = signal < signals.Margins ? stateEvents.DropHysteresis(signal, here.Values[signal]) : 0;
            for (int i = 0; offset > 0 && i < looks.Count; i++)
            {
                looks[i].Widen(signals.Length);
                looks[i].Values[signal] -= offset;
            }
        }
    }

    private Look LookAt(double time)
    {
        Look look = Unused();
        look.Time = time;
        look.BreakTime = double.NaN;
        look.Detail = Detail.None;
        if (signals.Any)
        {
            integration.MoveTo(time);
            signals.Read(look);
            guesses.Read(look.Guesses);
        }

        return look;
    }

    private Look Unused()
    {
        foreach (Look look in looks)
        {
            if (
                !look.IsAhead
                && look != here
                && look != third
                && look != origin
                && look != bracket.Early
                && look != bracket.Late
            )
            {
                return look;
            }
        }

        looks.Add(new Look(guesses.Count));
        return looks[^1];
    }

    private void Push(Look look)
    {
        look.IsAhead = true;
        ahead.Add(look);
    }

    private Look Pop()
    {
        Look look = ahead[^1];
        ahead.RemoveAt(ahead.Count - 1);
        look.IsAhead = false;
        return look;
    }

    private void DropLooksAhead()
    {
        while (ahead.Count > 0)
        {
            Look look = Pop();
            third = third == look ? null : third;
        }
    }
}

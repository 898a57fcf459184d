using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Tells the movements of a signal that mean nothing, since looking closer at those would never end.</summary>
internal sealed class Noise(Signals signals, Integration integration, FailureReports reports, RunSettings settings)
    : IStateful
{
    // A stretch below this share of the walk is a close look. A true corner or bump needs some dozens, and then one far
    // longer follows.
    private const double CloseLook = 1e-7;
    private const double ClearStretch = 10;
    private const int MostCloseLooks = 200;

    /// <summary>
    /// Within a few walks, for a probe that passes its corner by jumps which no other corner explains.
    /// </summary>
    private const int MostJumps = 5;

    /// <summary>
    /// A signal that moves by this share of its way over a stretch between two neighbouring times has jumped.
    /// </summary>
    private const double LeastJump = 1e-3;

    // A probe that passes its corner in walk after walk, and stays within so many of its uncertainties, is sliding
    // along it.
    private const int FewestSlidingWalks = 8;
    private const int LongestGapInSliding = 4;
    private const double SlidingWidth = 50;

    /// <summary>As a share of its recent range: a signal that only touches its corner is followed no closer.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Larger movements are not put down to rounding on so little evidence.</summary>
    private const double LargestRounding = 1e-9;

    private const double Flatness = 1e-9;
    private const double JitterAllowance = 4;
    private const int ShortestQuiet = 16;
    private const int MostCloseLooksAtWave = 100_000;
    private const int MostWalksWithLostWave = 3;

    private readonly Uncertainties uncertainties = new(signals, integration);
    private readonly RecentRanges ranges = new();

    // The few signals of which anything is known.
    private readonly List<int> known = [];
    private SignalNoise[] bySignal = [];
    private Look origin = null!;
    private double closeWidth;
    private long walk;
    private long clearStretches;
    private long coarseIn;

    public void BeginWalk(Look from, double end)
    {
        origin = from;
        walk++;
        ranges.BeginWalk();
        uncertainties.BeginWalk();

        // A model that ends its own run may have a stop time, and so steps, beyond all its scales.
        closeWidth = CloseLook * Math.Min(end - from.Time, 1 + from.Time - settings.StartTime);
    }

    public void Forget()
    {
        foreach (int signal in known)
        {
            bySignal[signal] = default;
        }

        known.Clear();
        uncertainties.Forget();
        ranges.Forget();
    }

    /// <summary>Takes note of a stretch that the walk has passed.</summary>
    public void Pass(Look from, Look to)
    {
        ranges.Add(to.Values.AsSpan(0, Math.Min(signals.Length, to.Values.Length)));
        clearStretches += to.Time - from.Time > ClearStretch * closeWidth ? 1 : 0;
    }

    /// <summary>Whether a signal that asks for a closer look at a stretch is to be passed over.</summary>
    /// <param name="bend">How far it may stray from its chord.</param>
    public bool Explains(int signal, Finding finding, Look from, Look to, double bend)
    {
        if (finding == Finding.Doubtful && bend < Rounding * ranges.Spread(signal, to.Values[signal]))
        {
            return true;
        }

        double movement = Change(signal, from, to) + bend;
        if (
            (walk <= NoiseOf(signal).QuietUntil && movement < NoiseOf(signal).Jitter)
            || IsAtRest(signal, from, to, bend)
        )
        {
            return true;
        }

        if (to.Time - from.Time < closeWidth)
        {
            CountCloseLook(signal, movement);
        }

        coarseIn = finding == Finding.Coarse ? walk : coarseIn;
        if (finding == Finding.Doubtful && signal >= signals.Margins)
        {
            NoteDoubt(signal, to.Time - from.Time, Change(signal, from, to), bend);
        }

        return false;
    }

    /// <summary>Judges a corner that has been found in a stretch, between two neighbouring looks.</summary>
    /// <param name="passed">The signals that have passed it.</param>
    public void NoteCorner(List<int> passed, Look from, Look early, Look late, Look to)
    {
        bool isExplained = false;
        foreach (int signal in passed)
        {
            isExplained |=
                signal < signals.Margins || Change(signal, early, late) < LeastJump * Change(signal, from, to);
        }

        foreach (int signal in passed)
        {
            ref SignalNoise noise = ref NoiseOf(signal);
            noise.WalksWithCorner =
                walk - noise.LastCorner > LongestGapInSliding
                    ? 1
                    : noise.WalksWithCorner + (walk > noise.LastCorner ? 1 : 0);
            noise.LastCorner = walk;
            if (!isExplained)
            {
                CountJump(signal, Change(signal, from, to));
            }
            else if (late.Time - from.Time < closeWidth && signal >= signals.Margins)
            {
                // Steps that come so thick are those of a fine quantiser.
                CountCloseLook(
                    signal,
                    signals.KindOf(signal) == ProbeKind.Steps ? double.PositiveInfinity : Change(signal, from, late)
                );
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref closeWidth);
        archive.Value(ref walk);
        archive.Value(ref clearStretches);
        archive.Value(ref coarseIn);
        archive.Items(known);
        bySignal = archive.Array(bySignal);
        origin = Look.Transfer(archive, origin)!;
        uncertainties.Transfer(archive);
        ranges.Transfer(archive);
    }

    private static double Change(int signal, Look from, Look to) => Math.Abs(to.Values[signal] - from.Values[signal]);

    // A signal that merely passes by may do much within the errors of the states, so those excuse only one that has
    // stayed.
    private bool IsAtRest(int signal, Look from, Look to, double bend)
    {
        origin.Widen(signals.Length);
        double movement = Math.Max(bend, Math.Max(Change(signal, origin, from), Change(signal, origin, to)));
        Uncertainty uncertainty = uncertainties.Of(signal, to.Time);
        double spread = ranges.Spread(signal, to.Values[signal]);
        bool isSliding =
            signal >= signals.Margins
            && NoiseOf(signal).WalksWithCorner >= FewestSlidingWalks
            && spread < SlidingWidth * uncertainty.ByStates;
        return isSliding || movement < uncertainty.ByRounding || Math.Max(movement, spread) < uncertainty.ByStates;
    }

    private ref SignalNoise NoiseOf(int signal)
    {
        if (bySignal.Length <= signal)
        {
            Array.Resize(ref bySignal, 2 * signals.Length);
            known.EnsureCapacity(bySignal.Length);
        }

        if (!bySignal[signal].IsKnown)
        {
            bySignal[signal].IsKnown = true;
            known.Add(signal);
        }

        return ref bySignal[signal];
    }

    // Rounding that strikes only now and then escapes the measurement. It shows in a slight bend that a shorter stretch
    // does not lessen, or where it chooses a branch, in a probe that is flat beside a great change with no bump to
    // explain that.
    private void NoteDoubt(int signal, double width, double change, double bend)
    {
        ref SignalNoise noise = ref NoiseOf(signal);
        bool isRough = change + bend < LargestRounding && width < noise.DoubtedWidth && bend > noise.DoubtedBend / 2;
        noise.DoubtedWidth = width;
        noise.DoubtedBend = bend;
        if (isRough || (change < Flatness * bend && coarseIn != walk))
        {
            CountJump(signal, bend);
        }
    }

    private void CountJump(int signal, double movement)
    {
        ref SignalNoise noise = ref NoiseOf(signal);
        noise.Jumps = (noise.Jumps >> (int)Math.Min(31, (walk - noise.JumpedIn) / 2)) + 1;
        noise.JumpedIn = walk;
        if (noise.Jumps > MostJumps)
        {
            Quieten(ref noise, movement);
        }
    }

    private void CountCloseLook(int signal, double movement)
    {
        ref SignalNoise noise = ref NoiseOf(signal);
        noise.CloseLooks = (noise.CountedSince == clearStretches ? noise.CloseLooks : 0) + 1;
        noise.CountedSince = clearStretches;
        if (signals.KindOf(signal) != ProbeKind.Wave && noise.CloseLooks > MostCloseLooks)
        {
            Quieten(ref noise, movement);
        }
        else if (noise.CloseLooks > MostCloseLooksAtWave)
        {
            LoseWave(signal, ref noise);
        }
    }

    // Each time that the noise is found to be still there, it is believed for twice as long.
    private void Quieten(ref SignalNoise noise, double movement)
    {
        bool isRenewed = walk > noise.QuietUntil;
        noise.Quiet = isRenewed ? Math.Max(ShortestQuiet, 2 * noise.Quiet) : noise.Quiet;
        noise.QuietUntil = walk + noise.Quiet;
        noise.Jitter = Math.Max(isRenewed ? 0 : 2 * noise.Jitter, JitterAllowance * movement);
    }

    // Near a pole of its argument a wave is fast for a moment, and what it does there adds up to nothing.
    private void LoseWave(int signal, ref SignalNoise noise)
    {
        noise.LostWalks = (noise.QuietUntil == walk - 1 ? noise.LostWalks : 0) + 1;
        noise.QuietUntil = walk;
        noise.Jitter = double.PositiveInfinity;
        noise.CloseLooks = 0;
        if (noise.LostWalks >= MostWalksWithLostWave)
        {
            throw new EqSimException(
                reports.At(
                    RuntimeCodes.TooFastToFollow,
                    signals.SourceOf(signal),
                    "a sine or cosine oscillates too fast to be followed through the run",
                    "shorten the run, or put the oscillation's mean effect in its place"
                )
            );
        }
    }

    private struct SignalNoise
    {
        /// <summary>
        /// The size of movements that looked no smoother however close the look. They are passed over up to a walk.
        /// </summary>
        public double Jitter;
        public long QuietUntil;
        public long Quiet;

        public int CloseLooks;
        public long CountedSince;
        public int Jumps;
        public long JumpedIn;
        public double DoubtedWidth;
        public double DoubtedBend;
        public int WalksWithCorner;
        public long LastCorner;
        public int LostWalks;
        public bool IsKnown;
    }
}

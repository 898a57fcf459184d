using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// How each condition has switched so far: sets its hysteresis, and tells chattering from honest switching.
/// </summary>
internal sealed class SwitchingRecord(Indicators indicators, RunSettings settings) : IStateful
{
    // The hysteresis, as a fraction of the indicator's own range where that is below one.
    private const double Hysteresis = 1e-10;

    // A condition that stays within this many bands between two crossings has not really left its switching point.
    private const double Grazing = 1e3;
    private const double LeastNoise = 1e-14;

    // As a fraction of the run: what crosses twice within this, and hardly moves, is noise.
    private const double Instant = 1e-6;
    private const int MostGrazingCrossings = 500;
    private const int CrowdSize = 20_000;

    // As a fraction of the indicator's range.
    private const double FallThrough = 1e-3;

    // The indicators that have crossed. Nothing is known of the others.
    private readonly List<int> known = [];

    // Those whose last rebound was too small to find.
    private readonly List<int> piledUp = [];
    private readonly Crowding crowding = new(CrowdSize, settings);
    private Switching[] switchings = [];
    private double[] recentPeaks = [];

    /// <summary>No band is wider.</summary>
    public double WidestBand { get; private set; } = Hysteresis;

    /// <summary>Forgets the indicators of the rosters, of which there are now others.</summary>
    public void Renumber(int count)
    {
        if (count > switchings.Length)
        {
            Array.Resize(ref switchings, Math.Max(count, 2 * switchings.Length));
            Array.Resize(ref recentPeaks, switchings.Length);
        }

        for (int i = known.Count - 1; i >= 0; i--)
        {
            if (known[i] >= indicators.OwnCount)
            {
                switchings[known[i]] = default;
                known[i] = known[^1];
                known.RemoveAt(known.Count - 1);
            }
        }

        piledUp.RemoveAll(indicator => indicator >= indicators.OwnCount);
        recentPeaks.AsSpan(indicators.OwnCount..count).Clear();
    }

    public double Band(int indicator) =>
        Math.Max(
            switchings[indicator].Widened,
            Hysteresis * Math.Min(1, Math.Max(switchings[indicator].Peak, recentPeaks[indicator]))
        );

    /// <summary>Whether it has switched without really leaving its switching point.</summary>
    public bool HasGrazed(int indicator) => switchings[indicator] is { Widened: > 0 } or { Grazes: > 0 };

    public void NoteMargins(double now, ReadOnlySpan<double> margins)
    {
        for (int i = piledUp.Count - 1; i >= 0; i--)
        {
            if (!IsStillFalling(now, piledUp[i], margins[piledUp[i]]))
            {
                piledUp.RemoveAt(i);
            }
        }

        MarginLoops.RaisePeaks(recentPeaks, margins);
    }

    public void NoteCrossing(double now, int indicator, bool hasSwitched, bool hasReinit)
    {
        ref Switching switching = ref switchings[indicator];
        double band = Band(indicator);
        double peak = recentPeaks[indicator];
        switching.Peak = Math.Max(switching.Peak, peak);
        switching.Grazes = peak <= Grazing * band ? switching.Grazes + 1 : 0;
        switching.Flickers =
            peak < Hysteresis && now - switching.LastCrossing < Instant * settings.Length && switching.Crossings > 0
                ? switching.Flickers + 1
                : 0;
        if (!hasSwitched || switching.Grazes > 2 || switching.Flickers > 1)
        {
            // Rounding noise is wider than the band.
            double noise = Math.Max(
                LeastNoise * (switching.Peak > 0 ? Math.Min(1, switching.Peak) : 1),
                10 * Math.Max(band, peak < Hysteresis ? peak : 0)
            );
            switching.Widened = Math.Min(noise, (hasSwitched ? 1 : Grazing) * Hysteresis * Math.Max(1, switching.Peak));
            WidestBand = Math.Max(WidestBand, switching.Widened);
        }

        if (switching.Crossings == 0)
        {
            known.Add(indicator);
        }

        piledUp.Remove(indicator);
        bool isDyingAway = switching.Rebounds.Add(peak, Grazing * band, hasReinit);
        if (isDyingAway && !hasReinit && switching.Peak < Hysteresis)
        {
            // Nothing throws it back, and it has never moved: these are the last digits of a signal that rests there.
            switching.Widened = Math.Max(switching.Widened, Math.Min(10 * switching.Peak, Hysteresis));
        }
        else if (isDyingAway)
        {
            piledUp.Add(indicator);
        }

        recentPeaks[indicator] = 0;
        switching.LastCrossing = now;
        switching.Crossings++;
        if (crowding.Add(now) || switching.Grazes > MostGrazingCrossings)
        {
            throw new EqSimException(
                indicators.Blame(
                    indicator,
                    RuntimeCodes.Chattering,
                    "chatters: each switch drives the solution straight back",
                    "add hysteresis, smooth the switch, or describe the sliding motion with an equation of its own"
                )
            );
        }
    }

    public void Transfer(StateArchive archive)
    {
        WidestBand = archive.Value(WidestBand);
        switchings = archive.Array(switchings);
        recentPeaks = archive.Array(recentPeaks);
        archive.Items(known);
        archive.Items(piledUp);
        crowding.Transfer(archive);
    }

    // After rebounds that have become too small to find, a model either comes to rest or goes through what it rebounded
    // from.
    private bool IsStillFalling(double now, int indicator, double margin)
    {
        ref readonly Switching switching = ref switchings[indicator];
        if (margin > FallThrough * switching.Peak)
        {
            throw new EqSimException(
                indicators.Blame(
                    indicator,
                    RuntimeCodes.EventsPileUp,
                    $"has switched ever faster up to time {Text.Of(switching.LastCrossing)}, and its next events were too close to find",
                    "let the model come to rest below some threshold; a bouncing ball that does not falls through the floor"
                )
            );
        }

        return margin > recentPeaks[indicator] || now - switching.LastCrossing <= Instant * settings.Length;
    }

    private struct Switching
    {
        public double Peak;
        public double Widened;
        public double LastCrossing;
        public int Grazes;

        /// <summary>How many crossings in a row have each come at once, with hardly a movement before.</summary>
        public int Flickers;

        public long Crossings;
        public Rebounds Rebounds;
    }
}

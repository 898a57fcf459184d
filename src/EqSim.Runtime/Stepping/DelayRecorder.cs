using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Fills the delay lines along the solution, each to the run's tolerance, and keeps the steps within what the lines can
/// tell.
/// </summary>
internal sealed class DelayRecorder(
    DelayedSignals signals,
    Integration integration,
    FailureReports reports,
    RunSettings settings
) : IStateful
{
    private const int Samples = Piece.Samples;
    private const int DeepestHalving = 40;

    // Halving a smooth piece cuts its error to a sixteenth. Where both halves fall by less than this several times
    // over, the rest is noise.
    private const double LeastGain = 3;
    private const int MostFruitlessHalvings = 3;

    // A stretch that the walk has resolved is rarely off by so many allowed errors, unless its signal is nothing but
    // rounding.
    private const double SuspectError = 1e3;
    private const double NoiseAllowance = 30;
    private const double NoiseKept = 0.9;

    /// <summary>In allowed errors: how far a line may have been off where a step has read it beyond its end.</summary>
    private const double LargestForecastError = 10;
    private const double GrowthOfReach = 1.5;
    private const int MostFailedForecasts = 200;

    // For each depth of halving, the samples of one line after those of the other.
    [Transient]
    private readonly List<double[]> samples = [];
    private double stepStart;
    private int failedForecasts;
    private uint draws;

    /// <summary>How long a step may be that is longer than a delay.</summary>
    private double reach = 1e-6 * settings.Length;

    public bool Any => signals.Any;

    private ReadOnlySpan<DelayChannel> Channels => signals.Channels;

    /// <summary>Computes and notes the inputs after an event.</summary>
    public void MarkEvent(double time)
    {
        if (Any)
        {
            signals.Update();
            Mark(time);
        }
    }

    /// <summary>Notes the inputs as they were last computed.</summary>
    public void Mark(double time)
    {
        ReadDelayTimes();
        foreach (DelayChannel channel in Channels)
        {
            RequirePast(channel, time);
            channel.Line.Mark(time, channel.Input);
        }
    }

    /// <summary>Gives the time that the step must not pass.</summary>
    public double BeginStep(double time)
    {
        stepStart = time;
        double longest = double.PositiveInfinity;
        foreach (DelayChannel channel in Channels)
        {
            channel.Line.Forget(stepStart - channel.GreatestDelay);
            channel.Line.Thin(channel.FilledAtStep, stepStart - channel.LastDelayTime, settings.Tolerance);
            channel.FilledAtStep = channel.Line.Filled;
            longest = Math.Min(longest, Math.Max(channel.LastDelayTime, reach));
        }

        return Math.Max(stepStart + longest, Math.BitIncrement(stepStart));
    }

    /// <summary>
    /// Records a stretch. Gives false, and keeps none of it, if the step has read a line too far beyond its end.
    /// </summary>
    public bool TryRecord(double from, double to)
    {
        foreach (DelayChannel channel in Channels)
        {
            channel.FilledAtStretch = channel.Line.Filled;
        }

        // The two sides of a corner are too close for samples between them.
        if (Channels.IsEmpty || to - from <= Samples * TimeEvents.Slack(to))
        {
            return true;
        }

        for (int sample = 0; sample < Samples; sample++)
        {
            Take(SamplesAt(0), sample, from, to);
        }

        ReadDelayTimes();
        Record(from, to, depth: 0, fruitless: 0);
        return HaveForecastsHeld(from, to);
    }

    /// <summary>Takes back the last stretch.</summary>
    public void Rewind()
    {
        foreach (DelayChannel channel in Channels)
        {
            channel.Line.Rewind(channel.FilledAtStretch);
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref stepStart);
        archive.Value(ref failedForecasts);
        archive.Value(ref draws);
        archive.Value(ref reach);
    }

    private static Piece PieceOf(double[] values, int line, double from, double to) =>
        Piece.Through(from, to, values.AsSpan(line * Samples, Samples));

    private double[] SamplesAt(int index)
    {
        while (samples.Count <= index)
        {
            samples.Add([]);
        }

        if (samples[index].Length < Samples * Channels.Length)
        {
            samples[index] = new double[2 * Samples * Channels.Length];
        }

        return samples[index];
    }

    private void Take(double[] values, int sample, double from, double to)
    {
        integration.MoveTo(sample == Samples - 1 ? to : from + ((to - from) * sample / (Samples - 1)));
        signals.Update();
        ReadOnlySpan<DelayChannel> channels = Channels;
        for (int line = 0; line < channels.Length; line++)
        {
            values[(line * Samples) + sample] = channels[line].Input;
        }
    }

    /// <param name="side">Which of the two sets of samples at this depth holds the stretch.</param>
    private void Record(double from, double to, int depth, int fruitless, int side = 0)
    {
        double[] whole = SamplesAt((2 * depth) + side);
        double middle = from + ((to - from) / 2);
        if (depth % 2 == 0 && ErrorShare(whole, from, to) > SuspectError)
        {
            MeasureNoise(middle, whole);
        }

        double error = ErrorShare(whole, from, to);
        if (
            error <= 1
            || fruitless == MostFruitlessHalvings
            || depth == DeepestHalving
            || to - from <= 4 * Samples * TimeEvents.Slack(to)
        )
        {
            Add(whole, from, to, isNoise: error > 1);
            return;
        }

        double[] early = Half(whole, SamplesAt((2 * depth) + 2), 0, from, middle);
        double[] late = Half(whole, SamplesAt((2 * depth) + 3), 2, middle, to);
        bool isFruitless = LeastGain * Math.Min(ErrorShare(early, from, middle), ErrorShare(late, middle, to)) > error;
        fruitless += isFruitless ? 1 : 0;
        Record(from, middle, depth + 1, fruitless);
        Record(middle, to, depth + 1, fruitless, side: 1);
    }

    private void MeasureNoise(double middle, double[] values)
    {
        draws++;
        for (int side = 0; side < 2; side++)
        {
            integration.MoveNear(middle, (2 * side) - 1, draws);
            bool isDefined = signals.TryUpdate();
            ReadOnlySpan<DelayChannel> channels = Channels;
            for (int line = 0; line < channels.Length; line++)
            {
                DelayChannel channel = channels[line];
                double change = isDefined ? channel.Input - values[(line * Samples) + (Samples / 2)] : 0;
                channel.Noise =
                    side == 0
                        ? channel.Noise
                        : double.MaxNumber(
                            NoiseKept * channel.Noise,
                            NoiseAllowance * Uncertainties.Roughness(channel.Change, change)
                        );
                channel.Change = change;
            }
        }
    }

    private double[] Half(double[] whole, double[] half, int firstSample, double from, double to)
    {
        for (int line = Channels.Length - 1; line >= 0; line--)
        {
            for (int sample = 0; sample < Samples; sample += 2)
            {
                half[(line * Samples) + sample] = whole[(line * Samples) + firstSample + (sample / 2)];
            }
        }

        Take(half, 1, from, to);
        Take(half, 3, from, to);
        return half;
    }

    private double AllowedError(DelayChannel channel, Piece piece) =>
        Math.Max(
            channel.Noise,
            channel.Line.AllowedError(settings.Tolerance, Math.Max(Math.Abs(piece.First), Math.Abs(piece.Last)))
        );

    // Of the worst line. An undefined input is reported where it is read.
    private double ErrorShare(double[] values, double from, double to)
    {
        double worst = 0;
        ReadOnlySpan<DelayChannel> channels = Channels;
        for (int line = 0; line < channels.Length; line++)
        {
            DelayChannel channel = channels[line];
            Piece piece = PieceOf(values, line, from, to);
            double share = piece.Error / AllowedError(channel, piece);
            worst = share > worst ? share : worst;
        }

        return worst;
    }

    private void Add(double[] values, double from, double to, bool isNoise)
    {
        ReadOnlySpan<DelayChannel> channels = Channels;
        for (int line = 0; line < channels.Length; line++)
        {
            DelayChannel channel = channels[line];
            Piece piece = PieceOf(values, line, from, to);

            // Noise that was kept would come out as a smooth signal, which a small state follows in ever shorter steps.
            double held = channel.Line.Last;
            double farthest = 0;
            foreach (double value in values.AsSpan(line * Samples, Samples))
            {
                farthest = Math.Max(farthest, Math.Abs(value - held));
            }

            piece = farthest <= channel.Noise ? Piece.At(from, held) with { End = to } : piece;
            channel.Line.Add(piece, isNoise ? double.PositiveInfinity : AllowedError(channel, piece));
        }
    }

    private bool HaveForecastsHeld(double from, double to)
    {
        bool hasForecast = false;
        foreach (DelayChannel channel in Channels)
        {
            double read = to - channel.LastDelayTime;
            if (read <= stepStart + TimeEvents.Slack(to) || (channel.LastDelayTime == 0 && !channel.Plan.IsDelayFixed))
            {
                continue;
            }

            hasForecast = true;
            double value = channel.Line.At(read, 0, channel.Line.Jumps.Count);
            if (
                Math.Abs(channel.Line.Forecast(channel.FilledAtStep, read) - value)
                > LargestForecastError * AllowedError(channel, Piece.At(read, value))
            )
            {
                Rewind();
                reach = Math.Max(from - stepStart, (to - stepStart) / 4) / 2;
                return ++failedForecasts <= MostFailedForecasts ? false : throw TooShort(channel);
            }
        }

        failedForecasts = 0;
        reach = hasForecast || to - stepStart > reach / 2 ? Math.Max(reach, GrowthOfReach * (to - stepStart)) : reach;
        return true;
    }

    private EqSimException TooShort(DelayChannel channel) =>
        new(
            reports.At(
                RuntimeCodes.BadTiming,
                channel.Plan.Source,
                $"the delay time {Text.Of(channel.LastDelayTime)} is too short for a signal that depends on its own past",
                "write the zero into the model, or leave the delay out"
            )
        );

    // A line forgets what lies beyond its greatest delay, which a program may then raise.
    private void RequirePast(DelayChannel channel, double time)
    {
        if (time - channel.DelayTime < channel.Line.KeptFrom)
        {
            throw new EqSimException(
                reports.At(
                    RuntimeCodes.BadTiming,
                    channel.Plan.Source,
                    $"the delay time {Text.Of(channel.DelayTime)} reaches further back than the signal was kept",
                    "give the longest time that it will be set to as the third argument of delay"
                )
            );
        }
    }

    private void ReadDelayTimes()
    {
        foreach (DelayChannel channel in Channels)
        {
            double delay = channel.DelayTime;
            double greatest = channel.GreatestDelay;
            channel.LastDelayTime =
                delay >= 0 && delay <= greatest
                    ? delay
                    : throw new EqSimException(
                        reports.At(
                            RuntimeCodes.BadTiming,
                            channel.Plan.Source,
                            $"the delay time {Text.Of(delay)} is not between 0 and its greatest value, {Text.Of(greatest)}"
                        )
                    );
        }
    }
}

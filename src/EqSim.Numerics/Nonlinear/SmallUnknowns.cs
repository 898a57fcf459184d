using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Gives unknowns far below their nominal values their relative accuracy, by solving again with their own sizes as
/// scales. One that is zero but for rounding cannot have any. That shows when the iteration stalls, and it is then left
/// alone for a while.
/// </summary>
internal sealed class SmallUnknowns(DampedNewton newton, int size) : IStateful
{
    // Beside the nominal value. Differences are too wide for an unknown below the second.
    private const double Small = 1e-3;
    private const double TooSmallForDifferences = 1e-6;

    // Each round gains up to twelve digits. A multiple root at zero would go on for ever.
    private const int MostRounds = 10;
    private const double NoiseMargin = 100;
    private const double NoiseFading = 0.98;

    private readonly bool[] hasOwnScale = new bool[size];
    private readonly double[] noise = new double[size];
    private readonly double[] scales = new double[size];

    [Transient]
    private readonly double[] remainder = new double[size];

    [Transient]
    private readonly double[] kept = new double[size];

    /// <summary>Whether the last solution needed scales of its own.</summary>
    public bool AreKnown { get; private set; }

    [MethodImpl(Inline)]
    public static bool AreAmong(ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (Math.Abs(x[i]) < Small * Linearization.ScaleOf(0, nominals[i]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Solves from the last solution, on its scales. A failure leaves x as it was.</summary>
    public bool Continue(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals, bool continues)
    {
        AreKnown = false;
        for (int i = 0; i < size; i++)
        {
            double nominal = Linearization.ScaleOf(0, nominals[i]);
            hasOwnScale[i] &= x[i] != 0 && Math.Abs(x[i]) < Small * nominal;
            scales[i] = hasOwnScale[i] ? Math.Abs(x[i]) : nominal;
            AreKnown |= hasOwnScale[i];
        }

        AreKnown = AreKnown && TrySolve(system, x, continues);
        if (!AreKnown)
        {
            Array.Clear(hasOwnScale);
        }

        return AreKnown && Refine(system, x, nominals) == NonlinearOutcome.Converged;
    }

    /// <summary>Solves on the scales of a guess. A failure leaves x as it was.</summary>
    public bool TryFrom(
        INonlinearSystem system,
        ReadOnlySpan<double> guess,
        Span<double> x,
        ReadOnlySpan<double> nominals
    )
    {
        Array.Fill(hasOwnScale, true);
        double[] point = guess.ToArray();
        if (!Continue(system, point, nominals, continues: false))
        {
            return false;
        }

        point.CopyTo(x);
        return true;
    }

    /// <summary>Improves the solution that Newton's method has just found.</summary>
    [MethodImpl(Hot)]
    public NonlinearOutcome Refine(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        newton.Remainder.CopyTo(remainder);
        bool isSystemAtX = true;
        for (int round = 0; round < MostRounds && Rescale(x, nominals); round++)
        {
            isSystemAtX = TrySolve(system, x, continues: false);
            if (isSystemAtX)
            {
                newton.Remainder.CopyTo(remainder);
            }
            else
            {
                NoteNoise(system, x);
            }
        }

        AreKnown = hasOwnScale.AsSpan().Contains(true);
        return isSystemAtX || Linearization.Evaluate(system, x, kept)
            ? NonlinearOutcome.Converged
            : NonlinearOutcome.NotConverged;
    }

    public void Transfer(StateArchive archive)
    {
        AreKnown = archive.Value(AreKnown);
        archive.Values(hasOwnScale);
        archive.Values(noise);
        archive.Values(scales);
    }

    // Tells whether any unknown wants a smaller scale than it had.
    [MethodImpl(Inline)]
    private bool Rescale(ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        bool hasShrunk = false;
        for (int i = 0; i < size; i++)
        {
            double scale = hasOwnScale[i] ? scales[i] : Linearization.ScaleOf(0, nominals[i]);
            double own = Math.Max(Math.Abs(x[i]), Math.Abs(remainder[i]));
            bool isUnsettled =
                Math.Abs(remainder[i]) > (DampedNewton.SlightStep * Math.Abs(x[i])) + noise[i]
                || (newton.UsedDifferences && own < TooSmallForDifferences * scale && own > noise[i]);
            bool shrinks = isUnsettled && own < Small * scale;
            scales[i] = shrinks ? own : scale;
            hasOwnScale[i] |= shrinks;
            hasShrunk |= shrinks;
            noise[i] *= NoiseFading;
        }

        return hasShrunk;
    }

    private bool TrySolve(INonlinearSystem system, Span<double> x, bool continues)
    {
        x.CopyTo(kept);
        if (newton.Solve(system, x, scales, continues) == NonlinearOutcome.Converged)
        {
            return true;
        }

        kept.CopyTo(x);
        return false;
    }

    // To blame are those that a step brings no nearer, though they are linear when seen from further away. Failing
    // that, the largest is.
    private void NoteNoise(INonlinearSystem system, ReadOnlySpan<double> x)
    {
        const double Reach = 64;
        bool isKnown = newton.TryCorrect(system, x, scales);
        double[] step = isKnown ? newton.Remainder.ToArray() : remainder;
        double[] point = x.ToArray();
        bool[] Deviates(double multiple, double share)
        {
            double[] left = isKnown ? newton.RemainderAfter(system, point, multiple).ToArray() : [];
            return
            [
                .. step.Select(
                    (own, i) => left.Length == 0 || Math.Abs(left[i] - ((1 - multiple) * own)) > share * Math.Abs(own)
                ),
            ];
        }

        bool[] stalls = Deviates(1, 0.5);
        bool[] bendsAhead = Deviates(Reach, Reach / 2);
        bool[] bendsBehind = Deviates(-Reach, Reach / 2);
        int[] small = [.. Enumerable.Range(0, size).Where(i => hasOwnScale[i])];
        int[] noisy = Array.FindAll(small, i =>
            stalls[i] && !bendsAhead[i] && !bendsBehind[i] && Math.Abs(step[i]) > Small * scales[i]
        );
        double largest = small.Max(i => scales[i]);
        foreach (int i in noisy.Length > 0 ? noisy : Array.FindAll(small, i => scales[i] > largest / NoiseMargin))
        {
            noise[i] = NoiseMargin * (newton.UsedDifferences ? scales[i] : Math.Abs(remainder[i]));
        }

        Array.Clear(hasOwnScale);
    }
}

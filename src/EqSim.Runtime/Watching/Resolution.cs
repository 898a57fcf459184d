using System.Numerics;
using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>What the looks at the two ends of a stretch tell of it, from the best to the worst.</summary>
internal enum Finding
{
    Clear,

    /// <summary>A signal may pass a corner and come back.</summary>
    Doubtful,

    /// <summary>A signal has passed a corner.</summary>
    Crossed,

    /// <summary>
    /// The stretch is too long for a wave or a bump, so the signals that follow from that mean nothing yet.
    /// </summary>
    Coarse,
}

/// <summary>
/// Judges whether the signals can have done anything between two looks that those do not show. A third look tells how
/// they bend.
/// </summary>
internal sealed class Resolution(Signals signals, Noise noise, double tolerance) : IStateful
{
    /// <summary>A signal is taken to stray from its chord by up to this many times what its parabola does.</summary>
    private const double Caution = 2;

    private const double CurvatureKept = 0.25;

    // How far the argument of a wave may move, and that of a bump: so far, and so many times its distance from the
    // bump.
    private const double LongestArc = 1;
    private const double LongestApproach = 2;

    // How far a line may be off, as a share of its size. Straight lines pay a high price for each digit.
    private readonly double lineTolerance = 10 * Math.Max(tolerance, 1e-8);
    private readonly Dictionary<int, double> lineSizes = [];

    // Second divided differences: of this stretch, and of those before, in case this one has an inflection.
    private double[] curvatures = [];
    private double[] curvaturesBefore = [];

    [Transient]
    private double reach;

    [Transient]
    private Look start = null!;

    [Transient]
    private Look end = null!;

    [Transient]
    private Finding worst;

    /// <summary>The signals that have passed a corner.</summary>
    public List<int> Crossed { get; } = [];

    /// <summary>Whether a probe is among the reasons for the last finding, and not just a margin.</summary>
    public bool BlamesProbe { get; private set; }

    /// <summary>
    /// Whether the equations may change their course within the stretch, even if no signal passes a corner.
    /// </summary>
    public Detail Detail { get; private set; }

    private static int Width => Vector<double>.Count;

    /// <param name="third">Any other look within the same smooth piece, if there is one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Finding Judge(Look from, Look to, Look? third)
    {
        start = from;
        end = to;
        worst = Finding.Clear;
        BlamesProbe = false;
        Detail = Detail.None;
        Crossed.Clear();
        Widen(third);
        double width = to.Time - from.Time;
        reach = Caution * width * width;
        Bend(third);

        // Measuring the noise may bring new probes to light, which these looks do not have.
        int length = signals.Length;
        int others = signals.Others.Count;
        for (int i = 0; i < length; i += Width)
        {
            if (MayHaveCorners(i))
            {
                ExamineCorners(i);
            }
        }

        for (int i = 0; i < others; i++)
        {
            if (!StaysOnItsStep(signals.Others[i]))
            {
                Examine(signals.Others[i]);
            }
        }

        return worst;
    }

    /// <summary>The stretch that was judged last has been passed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        for (int i = 0; i < Math.Min(signals.Length, curvatures.Length); i += Width)
        {
            Vector
                .MaxNative(new Vector<double>(curvatures, i), new Vector<double>(curvaturesBefore, i) * CurvatureKept)
                .CopyTo(curvaturesBefore, i);
        }
    }

    /// <summary>The signals may have jumped.</summary>
    public void Forget() => Array.Clear(curvaturesBefore);

    public void Transfer(StateArchive archive)
    {
        BlamesProbe = archive.Value(BlamesProbe);
        Detail = archive.Value(Detail);
        curvatures = archive.Array(curvatures);
        curvaturesBefore = archive.Array(curvaturesBefore);
        archive.Items(Crossed);
        archive.Items(lineSizes, (_, size) => archive.Value(size));
    }

    private void Widen(Look? third)
    {
        int length = signals.Length;
        start.Widen(length);
        end.Widen(length);
        third?.Widen(length);
        if (curvatures.Length < length)
        {
            Array.Resize(ref curvatures, 2 * length);
            Array.Resize(ref curvaturesBefore, 2 * length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bend(Look? third)
    {
        if (third is null)
        {
            curvatures.AsSpan(0, signals.Length).Clear();
            return;
        }

        double overHere = 1 / (end.Time - start.Time);
        double overThere = 1 / (third.Time - start.Time);
        double overBoth = 1 / (end.Time - third.Time);
        for (int i = 0; i < signals.Length; i += Width)
        {
            Vector<double> first = new(start.Values, i);
            Vector<double> last = new(end.Values, i);
            Vector<double> other = new(third.Values, i);
            Vector<double> curvature = Vector.Abs(
                (((last - first) * overHere) - ((other - first) * overThere)) * overBoth
            );
            Vector.ConditionalSelect(Vector.IsFinite(curvature), curvature, Vector<double>.Zero).CopyTo(curvatures, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayHaveCorners(int i)
    {
        Vector<double> first = new(start.Values, i);
        Vector<double> last = new(end.Values, i);
        Vector<double> bend =
            Vector.MaxNative(new Vector<double>(curvatures, i), new Vector<double>(curvaturesBefore, i)) * reach;
        Vector<long> changesSide =
            Vector.GreaterThan(first, Vector<double>.Zero) ^ Vector.GreaterThan(last, Vector<double>.Zero);
        Vector<long> isDue = i < signals.Margins ? Vector.LessThan(last, Vector<double>.Zero) : Vector<long>.Zero;
        return (changesSide | isDue | Vector.LessThan(Vector.Abs(first) + Vector.Abs(last), bend)) != Vector<long>.Zero;
    }

    // The quick answer for the many look-ups in tables, of which few are near a knot.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool StaysOnItsStep(int signal)
    {
        double first = start.Values[signal];
        double last = end.Values[signal];
        double bend = reach * double.MaxNative(curvatures[signal], curvaturesBefore[signal]);
        return double.IsNaN(last)
            || (signals.KindOf(signal) == ProbeKind.Steps && OfSteps(first, last, bend) == Finding.Clear);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Finding OfSteps(double first, double last, double bend)
    {
        double below = Math.Floor(first);
        double room = first - below + (last - below);
        return Math.Floor(last) != below ? Finding.Crossed
            : double.MinNative(room, 2 - room) < bend ? Finding.Doubtful
            : Finding.Clear;
    }

    private void ExamineCorners(int first)
    {
        for (int signal = first; signal < first + Width; signal++)
        {
            if (!double.IsNaN(end.Values[signal]) && signals.KindOf(signal) <= ProbeKind.Pole)
            {
                Examine(signal);
            }
        }
    }

    // Between the looks, a signal is within bend × s × (1 - s) of its chord, where s goes from 0 to 1.
    private void Examine(int signal)
    {
        double first = start.Values[signal];
        double last = end.Values[signal];
        bool isFlat = first == last && curvatures[signal] == 0;
        double bend = isFlat ? 0 : reach * Math.Max(curvatures[signal], curvaturesBefore[signal]);
        bool isMargin = signal < signals.Margins;
        Finding finding =
            isMargin ? OfMargin(first, last, bend)
            : double.IsFinite(last - first) ? OfProbe(signal, first, last, bend)
            : Finding.Clear;
        bool isEvent = isMargin && finding == Finding.Crossed;
        if (finding == Finding.Clear || (!isEvent && noise.Explains(signal, finding, start, end, bend)))
        {
            return;
        }

        worst = finding > worst ? finding : worst;
        BlamesProbe |= !isMargin;
        bool isNearPole = finding == Finding.Doubtful && signals.KindOf(signal) == ProbeKind.Pole;
        Detail =
            worst == Finding.Coarse ? Detail.Known
            : isNearPole ? Detail.Suspected
            : Detail;
        if (finding == Finding.Crossed)
        {
            Crossed.Add(signal);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Finding OfMargin(double first, double last, double bend) =>
        last < 0 ? Finding.Crossed
        : first + last < bend ? Finding.Doubtful
        : Finding.Clear;

    private Finding OfProbe(int signal, double first, double last, double bend)
    {
        ProbeKind kind = signals.KindOf(signal);
        double low = Math.Min(first, last) - (bend / 4);
        double high = Math.Max(first, last) + (bend / 4);
        switch (kind)
        {
            case ProbeKind.Corner or ProbeKind.Pole:
                return first > 0 != last > 0 ? Finding.Crossed
                    : Math.Abs(first + last) < bend ? Finding.Doubtful
                    : Finding.Clear;
            case ProbeKind.Steps:
                return OfSteps(first, last, bend);
            case ProbeKind.Line:
                double size = Math.Max(lineSizes.GetValueOrDefault(signal), Math.Max(Math.Abs(first), Math.Abs(last)));
                lineSizes[signal] = size;
                return bend / (4 * Caution) > lineTolerance * size ? Finding.Doubtful : Finding.Clear;
            default:
                double distance = kind == ProbeKind.Bump ? Math.Max(0, Math.Max(low, -high)) : 0;
                return high - low > LongestArc + (LongestApproach * distance) ? Finding.Coarse : Finding.Clear;
        }
    }
}

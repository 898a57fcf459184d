using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Closes in on the first corner that some signals pass between two looks.</summary>
/// <param name="look">Takes a look at a time, into another than the two that are in use here.</param>
internal sealed class Bracket(Signals signals, Func<double, Look> look) : IIndicators, IStateful
{
    private const int Narrowest = 8;

    // Makes a distance negative where a signal lies exactly on the far side's edge.
    private const double Least = 1e-300;

    [Transient]
    private readonly List<int> crossing = [];

    // By the logarithm of their sizes.
    [Transient]
    private readonly EventLocator?[] locators = new EventLocator?[32];

    [Transient]
    private double[] before = [];

    [Transient]
    private double[] after = [];

    [Transient]
    private Look start = null!;

    /// <summary>The last look before the corner.</summary>
    public Look? Early { get; private set; }

    public Look? Late { get; private set; }

    /// <summary>The signals that are past their corners at the late look.</summary>
    [field: Transient]
    public List<int> Passed { get; } = [];

    public void Close(Look from, Look to, List<int> crossed)
    {
        crossing.Clear();
        crossing.AddRange(crossed);
        start = from;
        Early = from;
        Late = to;
        int size = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max(Narrowest, crossing.Count));
        if (before.Length < size)
        {
            before = new double[size];
            after = new double[size];
        }

        Measure(from, before.AsSpan(0, size));
        Measure(to, after.AsSpan(0, size));
        (locators[int.Log2(size)] ??= new EventLocator(size)).Locate(this, from.Time, before, to.Time, after);
        Measure(Late, after.AsSpan(0, size));
        Passed.Clear();
        ReadOnlySpan<double> margins = after.AsSpan(0, crossing.Count);
        int i = MarginLoops.NextBelow(margins, 0, 0);
        while (i < margins.Length)
        {
            Passed.Add(crossing[i]);
            i = MarginLoops.NextBelow(margins, 0, i + 1);
        }
    }

    public void Evaluate(double time, Span<double> margins)
    {
        Look trial = look(time);
        if (trial.Failure is { } failure)
        {
            throw new EqSimException(failure());
        }

        if (Measure(trial, margins))
        {
            Late = trial;
        }
        else
        {
            Early = trial;
        }
    }

    public void Transfer(StateArchive archive)
    {
        Early = Look.Transfer(archive, Early);
        Late = Look.Transfer(archive, Late);
    }

    // Each signal's distance from the edge of where it was at the start. Tells whether any is past it.
    private bool Measure(Look at, Span<double> distances)
    {
        bool isPast = false;
        for (int i = 0; i < crossing.Count; i++)
        {
            int signal = crossing[i];
            double first = start.Values[signal];
            double value = at.Values[signal];
            double below = Math.Floor(first);
            distances[i] =
                signal < signals.Margins ? value
                : signals.KindOf(signal) == ProbeKind.Steps ? Math.Min(value - below, below + 1 - value - Least)
                : first > 0 ? (value == 0 ? -Least : value)
                : -value;
            distances[i] = double.IsFinite(distances[i]) ? distances[i] : 1;
            isPast |= distances[i] < 0;
        }

        distances[crossing.Count..].Fill(1);
        return isPast;
    }
}

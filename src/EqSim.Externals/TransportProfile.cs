using EqSim.Snapshots;

namespace EqSim.Externals;

/// <summary>
/// Samples, each labelled with its place less x, which does not change as it travels. Two with one label are the sides
/// of a jump.
/// </summary>
internal sealed class TransportProfile : IStateful
{
    // A bend counts for no more, so that noise does not have the run look ever closer. A corner or a jump counts 1.
    private const double MostDetailOfBend = 0.25;

    /// <summary>Samples closer than this, or this share of their label, are the two sides of a corner.</summary>
    private const double Touching = 1e-11;

    // As shares of the values' size: a smaller step is rounding, and a smaller bend is that of any smooth stretch.
    private const double SmallestJump = 1e-10;
    private const double SmallestCorner = 1e-4;

    private readonly LinkedList<ProfilePoint> samples = [];
    private double recorded;
    private double size;

    // Whether an event, or a corner of anything in the model, lies at the last sample.
    private bool mayBeAtCorner;

    public TransportProfile(double position, double[] points, double[] values)
    {
        recorded = position;
        for (int i = 0; i < points.Length; i++)
        {
            samples.AddLast(new ProfilePoint(points[i] - position, values[i], Detail: i));
            size = Math.Max(size, Math.Abs(values[i]));
        }
    }

    public ProfilePoint AtEnd(double x, bool isStart, bool isInlet)
    {
        double label = isStart ? -x : 1 - x;
        LinkedListNode<ProfilePoint> outer = End(isStart);
        if (Beyond(label, outer.Value.Label, isStart))
        {
            // The inlet follows its last two samples, since following the input itself would close algebraic loops.
            ProfilePoint near = outer.Value;
            ProfilePoint next = Inward(outer, isStart)!.Value;
            double reach =
                !isInlet || near.Label == next.Label
                    ? 0
                    : Math.Min(2, (label - near.Label) / (near.Label - next.Label));
            return new ProfilePoint(label, near.Value + ((near.Value - next.Value) * reach), near.Detail);
        }

        while (
            Inward(outer, isStart) is { } inner
            && (Beyond(inner.Value.Label, label, isStart) || (inner.Value.Label == label && !isInlet))
        )
        {
            outer = inner;
        }

        ProfilePoint from = outer.Value;
        ProfilePoint to = Inward(outer, isStart)?.Value ?? from;
        double share = to.Label == from.Label ? 0 : (label - from.Label) / (to.Label - from.Label);
        return new ProfilePoint(
            label,
            from.Value + ((to.Value - from.Value) * share),
            from.Detail + ((to.Detail - from.Detail) * share)
        );
    }

    public void Record(double x, bool isPositive, double atStart, double atEnd)
    {
        bool entersAtStart = x == recorded ? isPositive : x > recorded;
        if (RepeatsLast(entersAtStart, entersAtStart ? -x : 1 - x, entersAtStart ? atStart : atEnd))
        {
            mayBeAtCorner = true;
            return;
        }

        if (x == recorded && Inward(End(entersAtStart), entersAtStart)!.Value.Label == End(entersAtStart).Value.Label)
        {
            samples.Remove(End(entersAtStart));
        }

        Add(entersAtStart, Entering(entersAtStart, entersAtStart ? -x : 1 - x, entersAtStart ? atStart : atEnd));
        ProfilePoint leaving = AtEnd(x, !entersAtStart, isInlet: false);
        while (!Beyond(leaving.Label, End(!entersAtStart).Value.Label, !entersAtStart))
        {
            samples.Remove(End(!entersAtStart));
        }

        Add(!entersAtStart, leaving);
        recorded = x;
        mayBeAtCorner = false;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref recorded);
        archive.Value(ref size);
        archive.Value(ref mayBeAtCorner);
        archive.Items(samples);
    }

    private static bool Beyond(double label, double other, bool isStart) => isStart ? label < other : label > other;

    private static LinkedListNode<ProfilePoint>? Inward(LinkedListNode<ProfilePoint> node, bool isStart) =>
        isStart ? node.Next : node.Previous;

    private static double TouchingAt(double label) => Touching * Math.Max(1, Math.Abs(label));

    // Most events leave the inlet as it is. Counted as corners, they would each have the outlet looked at closely.
    private bool RepeatsLast(bool isStart, double label, double value) =>
        Math.Abs(label - End(isStart).Value.Label) <= TouchingAt(label)
        && Math.Abs(value - End(isStart).Value.Value) <= SmallestJump * size;

    // Along a sine, the detail grows as the phase does.
    private ProfilePoint Entering(bool isStart, double label, double value)
    {
        ProfilePoint near = End(isStart).Value;
        ProfilePoint next = Inward(End(isStart), isStart)!.Value;
        double length = Math.Abs(label - near.Label);
        double lengthBefore = Math.Abs(near.Label - next.Label);
        size = Math.Max(size, Math.Abs(value));
        double touching = TouchingAt(label);
        bool followsCorner = lengthBefore <= touching;
        double bend = value - near.Value - (followsCorner ? 0 : (near.Value - next.Value) * length / lengthBefore);
        double change = Math.Abs(bend) + (followsCorner ? Math.Abs(near.Value - next.Value) : 0);
        double detail =
            length <= touching || change == 0 ? 0
            : followsCorner || (mayBeAtCorner && change > SmallestCorner * size) ? 1
            : Math.Min(MostDetailOfBend, Math.Sqrt(change / size));
        return new ProfilePoint(label, value, near.Detail + (isStart ? -detail : detail));
    }

    private LinkedListNode<ProfilePoint> End(bool isStart) => (isStart ? samples.First : samples.Last)!;

    private void Add(bool isStart, ProfilePoint sample) =>
        _ = isStart ? samples.AddFirst(sample) : samples.AddLast(sample);

    /// <param name="Detail">
    /// Grows with the label, by about 1 over each stretch in which the values do something new.
    /// </param>
    public readonly record struct ProfilePoint(double Label, double Value, double Detail);
}

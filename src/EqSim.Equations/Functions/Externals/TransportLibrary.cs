namespace EqSim.Equations.Externals;

/// <summary>
/// The memory of spatialDistribution (section 3.7.4.2). Each function takes the name of the use, the position x, whether the velocity
/// is positive, and the initial points and values.
/// </summary>
public static class TransportLibrary
{
    public const string ReadSymbol = "EqSim_readTransport";
    public const string RecordSymbol = "EqSim_recordTransport";
    public const string ForgetSymbol = "EqSim_forgetTransport";

    private const double FarthestPosition = 1e15;

    /// <summary>Writes the values at 0 and at 1 into two further arguments.</summary>
    public static double Read(ExternalArguments call)
    {
        double x = call.Real(1);
        Profile profile = Known(call).GetValueOrDefault(call.Text(0)) ?? Initial(call);
        call.Set(5, profile.AtEnd(x, isStart: true, isInlet: call.Boolean(2)));
        return call.Set(6, profile.AtEnd(x, isStart: false, isInlet: !call.Boolean(2)));
    }

    /// <summary>Takes the values that enter at 0 and at 1 as two further arguments.</summary>
    public static double Record(ExternalArguments call)
    {
        if (!(Math.Abs(call.Real(1)) < FarthestPosition))
        {
            throw call.Error($"The position of spatialDistribution is {call.Real(1)}, where the two ends can no longer be told apart.");
        }

        Dictionary<string, Profile> known = Known(call);
        (known.GetValueOrDefault(call.Text(0)) ?? (known[call.Text(0)] = Initial(call))).Record(call.Real(1), call.Boolean(2), call.Real(5), call.Real(6));
        return 0;
    }

    public static double Forget(ExternalArguments call)
    {
        Known(call).Remove(call.Text(0));
        return 0;
    }

    private static Dictionary<string, Profile> Known(ExternalArguments call) => call.Context.State<Dictionary<string, Profile>>();

    private static Profile Initial(ExternalArguments call)
    {
        (double[] points, double[] values) = (call.Array(3).Data, call.Array(4).Data);
        return points is [0, .., 1] && points.Length == values.Length && Enumerable.Range(1, points.Length - 1).All(i => points[i - 1] <= points[i])
            ? new Profile(call.Real(1), points, values)
            : throw call.Error($"The initial points of spatialDistribution must rise from 0 to 1, and have one value each.");
    }

    /// <summary>Samples, each labelled with its place less x, which does not change as it travels. Two with one label are the sides of a jump.</summary>
    private sealed class Profile(double position, double[] points, double[] values)
    {
        private readonly LinkedList<(double Label, double Value)> samples = new(points.Select((point, i) => (point - position, values[i])));
        private double recorded = position;

        public double AtEnd(double x, bool isStart, bool isInlet)
        {
            double label = isStart ? -x : 1 - x;
            LinkedListNode<(double Label, double Value)> outer = End(isStart);
            if (Beyond(label, outer.Value.Label, isStart))
            {
                // The inlet follows its last two samples, since following the input itself would close algebraic loops.
                var (near, next) = (outer.Value, Inward(outer, isStart)!.Value);
                return !isInlet || near.Label == next.Label
                    ? near.Value : near.Value + ((near.Value - next.Value) * Math.Min(2, (label - near.Label) / (near.Label - next.Label)));
            }

            while (Inward(outer, isStart) is { } inner && (Beyond(inner.Value.Label, label, isStart) || (inner.Value.Label == label && !isInlet)))
            {
                outer = inner;
            }

            return Inward(outer, isStart)?.Value is { } other && other.Label != outer.Value.Label
                ? outer.Value.Value + ((other.Value - outer.Value.Value) * (label - outer.Value.Label) / (other.Label - outer.Value.Label))
                : outer.Value.Value;
        }

        public void Record(double x, bool isPositive, double atStart, double atEnd)
        {
            bool entersAtStart = x == recorded ? isPositive : x > recorded;
            (double inlet, double outlet) = entersAtStart ? (-x, 1 - x) : (1 - x, -x);
            if (x == recorded && Inward(End(entersAtStart), entersAtStart)!.Value.Label == End(entersAtStart).Value.Label)
            {
                samples.Remove(End(entersAtStart));
            }

            Add(entersAtStart, (inlet, entersAtStart ? atStart : atEnd));
            double leaving = AtEnd(x, !entersAtStart, isInlet: false);
            while (!Beyond(outlet, End(!entersAtStart).Value.Label, !entersAtStart))
            {
                samples.Remove(End(!entersAtStart));
            }

            Add(!entersAtStart, (outlet, leaving));
            recorded = x;
        }

        private static bool Beyond(double label, double other, bool isStart) => isStart ? label < other : label > other;

        private static LinkedListNode<(double Label, double Value)>? Inward(LinkedListNode<(double, double)> node, bool isStart) => isStart ? node.Next : node.Previous;

        private LinkedListNode<(double Label, double Value)> End(bool isStart) => (isStart ? samples.First : samples.Last)!;

        private void Add(bool isStart, (double, double) sample) => _ = isStart ? samples.AddFirst(sample) : samples.AddLast(sample);
    }
}

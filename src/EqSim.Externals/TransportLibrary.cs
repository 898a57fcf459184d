namespace EqSim.Externals;

/// <summary>
/// The memory of spatialDistribution (section 3.7.4.2). Each function takes the name of the use, the position x,
/// whether the velocity is positive, and the initial points and values.
/// </summary>
public static class TransportLibrary
{
    public const string ReadSymbol = "EqSim_readTransport";
    public const string RecordSymbol = "EqSim_recordTransport";
    public const string ForgetSymbol = "EqSim_forgetTransport";

    private const double FarthestPosition = 1e15;

    /// <summary>
    /// Writes the values at 0 and at 1, and the count of detail at the outlet, into three further arguments.
    /// </summary>
    public static double Read(ExternalArguments call)
    {
        double x = call.Real(1);
        TransportProfile profile = call.Memory.Transports.GetValueOrDefault(call.Text(0)) ?? Initial(call);
        TransportProfile.ProfilePoint atStart = profile.AtEnd(x, isStart: true, isInlet: call.Boolean(2));
        TransportProfile.ProfilePoint atEnd = profile.AtEnd(x, isStart: false, isInlet: !call.Boolean(2));
        call.Set(5, atStart.Value);
        call.Set(6, atEnd.Value);
        return call.Set(7, (call.Boolean(2) ? atEnd : atStart).Detail);
    }

    /// <summary>Takes the values that enter at 0 and at 1 as two further arguments.</summary>
    public static double Record(ExternalArguments call)
    {
        if (!(Math.Abs(call.Real(1)) < FarthestPosition))
        {
            throw call.Error(
                $"The position of spatialDistribution is {call.Real(1)}, where the two ends can no longer be told apart."
            );
        }

        Dictionary<string, TransportProfile> known = call.Memory.Transports;
        string key = call.Text(0);
        if (!known.TryGetValue(key, out TransportProfile? profile))
        {
            profile = Initial(call);
            known[key] = profile;
        }

        profile.Record(call.Real(1), call.Boolean(2), call.Real(5), call.Real(6));
        return 0;
    }

    public static double Forget(ExternalArguments call)
    {
        call.Memory.Transports.Remove(call.Text(0));
        return 0;
    }

    private static TransportProfile Initial(ExternalArguments call)
    {
        double[] points = call.Array(3).Data;
        double[] values = call.Array(4).Data;
        return
            points is [0, .., 1]
            && points.Length == values.Length
            && Enumerable.Range(1, points.Length - 1).All(i => points[i - 1] <= points[i])
            ? new TransportProfile(call.Real(1), points, values)
            : throw call.Error(
                $"The initial points of spatialDistribution must rise from 0 to 1, and have one value each."
            );
    }
}

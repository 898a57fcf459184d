namespace EqSim.Runtime.Analysis;

/// <summary>Some values of a model at one point, with their gradients.</summary>
/// <param name="Scales">The size of each coordinate: its own, or its nominal value if that is greater.</param>
/// <param name="Guesses">As <see cref="FrozenModel.Guesses"/>.</param>
internal sealed record Sample(double[] Point, double[] Scales, double[] Values, Gradient?[] Gradients, double[] Guesses)
{
    public static double[] ScalesOf(IReadOnlyList<Quantity> coordinates, double[] point) => [.. point.Select((value, i) => Math.Max(Math.Abs(value), coordinates[i].Nominal))];

    /// <summary>Numbers from 0.5 to 1.5 without a pattern, so that no symmetry of a model hides a change along them.</summary>
    public static double Irregular(int index) => 0.5 + ((index + 1) * 0.6180339887498949 % 1);

    /// <summary>A point nearby, at this part of the scales.</summary>
    public double[] Nudged(double distance) => [.. Point.Select((value, i) => value + (distance * Scales[i] * Irregular(i)))];

    /// <summary>How much a value can change when each coordinate changes by its scale.</summary>
    public double Reach(int index) => Gradients[index]?.Reach(Scales) ?? 0;
}

using EqSim.Numerics;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>Some values of a model at one point, with their gradients.</summary>
/// <param name="Scales">The size of each coordinate: its own, or its nominal value if that is greater.</param>
/// <param name="Guesses">As <see cref="FrozenModel.Guesses"/>.</param>
internal sealed record Sample(double[] Point, double[] Scales, double[] Values, Gradient?[] Gradients, double[] Guesses)
{
    public static double[] ScalesOf(IReadOnlyList<Quantity> coordinates, double[] point) =>
        [.. point.Select((value, i) => Math.Max(Math.Abs(value), coordinates[i].Nominal))];

    /// <summary>A point nearby, at this part of the scales.</summary>
    public double[] Nudged(double distance) =>
        [.. Point.Select((value, i) => value + (distance * Scales[i] * Disturbance.Irregular(i)))];

    /// <summary>How much a value can change when each coordinate changes by its scale.</summary>
    public double Reach(int index) => Gradients[index]?.Reach(Scales) ?? 0;
}

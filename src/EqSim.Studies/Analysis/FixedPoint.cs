using MathNet.Numerics.LinearAlgebra;

namespace EqSim.Studies.Analysis;

/// <summary>
/// Guesses where g(x) = x, by Broyden's method (1965). Merely putting g(x) in for x is slow, and diverges where g is
/// steep.
/// </summary>
/// <param name="first">The first guess, which also gives the scales.</param>
internal sealed class FixedPoint(double[] first)
{
    // Where there is no such point, a leap could reach values so large that the difference drowns in them.
    private const double LongestStep = 100;

    private readonly Vector<double> scales = Vector<double>.Build.DenseOfEnumerable(
        first.Select(value => Math.Max(1e-3, Math.Abs(value)))
    );
    private Matrix<double> inverse = -Matrix<double>.Build.DenseIdentity(first.Length);
    private (Vector<double> Point, Vector<double> Miss)? last;

    /// <summary>The next guess, from the last one and what g makes of it.</summary>
    public double[] Next(double[] guess, double[] image)
    {
        Vector<double> point = Vector<double>.Build.Dense(guess).PointwiseDivide(scales);
        Vector<double> miss = Vector<double>.Build.Dense(image).PointwiseDivide(scales) - point;
        if (last is (Vector<double> pointBefore, Vector<double> missBefore))
        {
            Vector<double> moved = point - pointBefore;
            Vector<double> foreseen = inverse * (miss - missBefore);
            Matrix<double> better =
                inverse + ((moved - foreseen).OuterProduct(moved * inverse) * (1 / (moved * foreseen)));
            inverse = better.Enumerate().All(double.IsFinite) ? better : inverse;
        }

        last = (point, miss);
        Vector<double> step = -(inverse * miss);
        return (point + (Math.Min(1, LongestStep * miss.L2Norm() / step.L2Norm()) * step))
            .PointwiseMultiply(scales)
            .ToArray();
    }
}

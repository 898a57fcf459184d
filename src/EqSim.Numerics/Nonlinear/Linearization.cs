using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>The Jacobian of a nonlinear system at a point, and the scales of the unknowns there.</summary>
internal sealed class Linearization(SparsityPattern pattern) : IStateful
{
    private readonly DifferenceJacobian differences = new(pattern);

    [Transient]
    private readonly double[] increments = new double[pattern.Size];

    public SparsityPattern Pattern => pattern;

    public double[] Values { get; } = new double[pattern.Count];

    public double[] Scales { get; } = new double[pattern.Size];

    [MethodImpl(Inline)]
    public static bool Evaluate(INonlinearSystem system, ReadOnlySpan<double> x, Span<double> residuals) =>
        system.Residuals(x, residuals) && AreFinite(residuals);

    [MethodImpl(Inline)]
    public static double ScaleOf(double value, double nominal) =>
        double.MaxNative(Math.Abs(value), nominal == 0 ? 1 : Math.Abs(nominal));

    [MethodImpl(Inline)]
    public void Rescale(ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        double[] scales = Scales;
        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] = ScaleOf(x[i], nominals[i]);
        }
    }

    public void RescaleToValues(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < Scales.Length; i++)
        {
            Scales[i] = Math.Max(Math.Abs(x[i]), double.Epsilon);
        }
    }

    [MethodImpl(Inline)]
    public bool TryAnalytic(INonlinearSystem system, ReadOnlySpan<double> x) =>
        system.Jacobian(x, Values) && AreFinite(Values);

    [MethodImpl(Hot)]
    public bool TryDifferences(INonlinearSystem system, ReadOnlySpan<double> x, double[] residuals, double relativeStep)
    {
        for (int i = 0; i < increments.Length; i++)
        {
            // An unknown far below its nominal value may vary on its own small scale, so the increment shrinks with it,
            // up to a point.
            double scale =
                x[i] == 0 || relativeStep > RootEpsilon
                    ? Scales[i]
                    : Math.Clamp(1e3 * Math.Abs(x[i]), 1e-2 * Scales[i], Scales[i]);
            increments[i] = Math.CopySign(relativeStep * scale, x[i]);
        }

        return differences.Evaluate(new Residuals(system), x, residuals, increments, Values);
    }

    /// <summary>Linearises at a point where the residuals were just evaluated.</summary>
    public bool Update(
        INonlinearSystem system,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> nominals,
        double[] residuals
    )
    {
        Rescale(x, nominals);
        return TryAnalytic(system, x) || TryDifferences(system, x, residuals, RootEpsilon);
    }

    /// <summary>How much each residual can change when the unknowns move by their scales.</summary>
    public void RowSizes(double[] sizes)
    {
        Array.Clear(sizes);
        for (int column = 0; column < sizes.Length; column++)
        {
            for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
            {
                sizes[pattern.Rows[entry]] += Math.Abs(Values[entry]) * Scales[column];
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(Values);
        archive.Values(Scales);
    }

    [MethodImpl(Inline)]
    private static bool AreFinite(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    private readonly struct Residuals(INonlinearSystem system) : IVectorFunction
    {
        public bool Evaluate(ReadOnlySpan<double> point, Span<double> result) => system.Residuals(point, result);
    }
}

namespace EqSim.Numerics;

/// <summary>
/// How far residuals are from zero, whatever the units of their equations: the sum of their squares, each over its
/// size.
/// </summary>
internal static class Merit
{
    /// <summary>
    /// A positive size for each equation, in proportion to the factor with which it happens to be written.
    /// </summary>
    public static void SizeRows(Linearization linearization, bool hasJacobian, double[] residuals, double[] sizes)
    {
        linearization.RowSizes(sizes);
        for (int i = 0; i < sizes.Length; i++)
        {
            double size = (hasJacobian ? sizes[i] : 0) + Math.Abs(residuals[i]);
            sizes[i] = size > 0 ? size : 1;
        }
    }

    public static double Of(double[] residuals, double[] sizes)
    {
        double sum = 0;
        for (int i = 0; i < sizes.Length; i++)
        {
            sum += residuals[i] / sizes[i] * (residuals[i] / sizes[i]);
        }

        return sum;
    }
}

using EqSim.Symbolic;

namespace EqSim.Externals;

/// <summary>
/// The slopes at the knots of a local cubic spline, after Akima (1970), Fritsch and Butland (1984), Steffen (1990),
/// and the modified Akima rule that Moler described (2019).
/// </summary>
internal static class SplineSlopes
{
    /// <summary>Zeros where the axis is not cubic.</summary>
    public static double[] Of(Axis axis, double[] values)
    {
        double[] x = axis.Knots;
        double[] slopes = new double[x.Length];
        double[] m = axis.IsCubic ? Secants(x, values) : [];
        for (int i = 0; i < x.Length && axis.IsCubic; i++)
        {
            double before = m[i + 1];
            double after = m[i + 2];
            if (axis.Smoothness is Smoothness.Akima or Smoothness.ModifiedAkima)
            {
                slopes[i] =
                    before + (ShareOfNext(m, i, axis.Smoothness == Smoothness.ModifiedAkima) * (after - before));
            }
            else if (i == 0 || i == x.Length - 1)
            {
                slopes[i] = i == 0 ? after : before;
            }
            else if (Arithmetic.Sign(before) * Arithmetic.Sign(after) > 0)
            {
                double h0 = x[i] - x[i - 1];
                double h1 = x[i + 1] - x[i];
                slopes[i] =
                    axis.Smoothness == Smoothness.FritschButland
                        ? 3 * (h0 + h1) / ((((2 * h1) + h0) / before) + ((h1 + (2 * h0)) / after))
                        : Arithmetic.Sign(after)
                            * Math.Min(
                                2 * Math.Min(Math.Abs(before), Math.Abs(after)),
                                Math.Abs(((before * h1) + (after * h0)) / (h0 + h1))
                            );
            }
        }

        return slopes;
    }

    /// <summary>The slope of interval i at position i + 2, with two more at each end that continue the trend.</summary>
    public static double[] Secants(double[] x, double[] y)
    {
        int n = x.Length - 1;
        double[] m = new double[n + 4];
        for (int i = 0; i < n; i++)
        {
            m[i + 2] = (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
        }

        for (int k = 0; k < 2; k++)
        {
            m[1 - k] = n < 2 ? m[2] : (2 * m[2 - k]) - m[3 - k];
            m[n + 2 + k] = n < 2 ? m[2] : (2 * m[n + 1 + k]) - m[n + k];
        }

        return m;
    }

    /// <summary>Akima's weight, at knot i, of the interval after it.</summary>
    public static double ShareOfNext(double[] m, int i, bool isModified)
    {
        double Roughness(int k) => Math.Abs(m[k + 1] - m[k]) + (isModified ? Math.Abs(m[k + 1] + m[k]) / 2 : 0);

        double behind = Roughness(i);
        double ahead = Roughness(i + 2);
        return behind + ahead > 0 ? behind / (behind + ahead) : 0.5;
    }
}

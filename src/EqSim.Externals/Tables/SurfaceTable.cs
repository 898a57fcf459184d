namespace EqSim.Externals;

/// <summary>Values over a grid: constant, bilinear, or bicubic with the slopes of Akima (1974).</summary>
internal sealed class SurfaceTable
{
    private readonly double[][] z;
    private readonly double[][] zx;
    private readonly double[][] zy;
    private readonly double[][] zxy;

    /// <param name="values">A row for each knot of the first axis.</param>
    public SurfaceTable(Axis first, Axis second, double[][] values)
    {
        First = new Axis(first.Knots, first.Smoothness, first.Extrapolation) { IsOfSurface = true };
        Second = new Axis(second.Knots, second.Smoothness, second.Extrapolation) { IsOfSurface = true };
        z = values;
        double[][] columns = Transpose(z);
        zx = Transpose(Array.ConvertAll(columns, column => SplineSlopes.Of(First, column)));
        zy = Array.ConvertAll(z, row => SplineSlopes.Of(Second, row));
        zxy = First.IsCubic && Second.IsCubic ? Twists(columns) : Array.ConvertAll(z, row => new double[row.Length]);
    }

    public Axis First { get; }

    public Axis Second { get; }

    /// <summary>A partial derivative of these orders.</summary>
    public double Evaluate(Position x, Position y, int xOrder, int yOrder)
    {
        bool isStepped =
            First.Smoothness == Smoothness.Constant
            && !((x.IsOutside || y.IsOutside) && First.Extrapolation == Extrapolation.Slope);
        Weights u = First.WeightsAt(x, xOrder, isStepped);
        Weights v = Second.WeightsAt(y, yOrder, isStepped);
        double Along(double[] values, double[] slopes) =>
            v.Apply(values[v.Left], values[v.Right], slopes[v.Left], slopes[v.Right]);

        return u.Apply(
            Along(z[u.Left], zy[u.Left]),
            Along(z[u.Right], zy[u.Right]),
            Along(zx[u.Left], zxy[u.Left]),
            Along(zx[u.Right], zxy[u.Right])
        );
    }

    private static double[][] Transpose(double[][] rows) =>
        [.. rows[0].Select((_, column) => Array.ConvertAll(rows, row => row[column]))];

    /// <summary>At each knot, the mixed differences of the four cells around it, weighted as the slopes are.</summary>
    private double[][] Twists(double[][] columns)
    {
        double[][] alongFirst = Array.ConvertAll(columns, column => SplineSlopes.Secants(First.Knots, column));
        double[][] alongSecond = Array.ConvertAll(z, row => SplineSlopes.Secants(Second.Knots, row));
        double[][] mixed = Array.ConvertAll(Transpose(alongFirst), row => SplineSlopes.Secants(Second.Knots, row));
        double Twist(int i, int j)
        {
            double a = SplineSlopes.ShareOfNext(alongFirst[j], i, isModified: false);
            double b = SplineSlopes.ShareOfNext(alongSecond[i], j, isModified: false);
            return ((1 - a) * (((1 - b) * mixed[i + 1][j + 1]) + (b * mixed[i + 1][j + 2])))
                + (a * (((1 - b) * mixed[i + 2][j + 1]) + (b * mixed[i + 2][j + 2])));
        }

        return [.. z.Select((row, i) => row.Select((_, j) => Twist(i, j)).ToArray())];
    }
}

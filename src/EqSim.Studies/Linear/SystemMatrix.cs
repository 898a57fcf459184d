using System.Numerics;

namespace EqSim.Studies.Linear;

/// <summary>
/// The matrix [A B; C D], reduced by orthogonal transformations until D is square and regular, which leaves its zeros
/// as they are (Emami-Naeini and Van Dooren, 1982).
/// </summary>
internal sealed class SystemMatrix
{
    private readonly double noise;
    private double[][] rows;
    private int states;
    private int width;

    public SystemMatrix(LinearModel model, IReadOnlyList<int> outputs, IReadOnlyList<int> inputs)
    {
        double[] Row(IReadOnlyList<double> left, IReadOnlyList<double> right) =>
            [.. left, .. inputs.Select(input => right[input])];
        rows = [.. model.A.Zip(model.B, Row), .. outputs.Select(output => Row(model.C[output], model.D[output]))];
        states = model.A.Count;
        width = model.A.Count + inputs.Count;

        // The units of states, inputs and outputs must not decide what counts as zero.
        for (int pass = 0; pass < 2; pass++)
        {
            Spectrum.Balance(rows, states);
            double size = rows.Take(states).Select(row => Norm(row.Take(states))).DefaultIfEmpty().Max()
                is > 0
                    and double largest
                ? largest
                : 1;
            for (int side = 0; side < 2; side++)
            {
                ScaleOutputsTo(size);
                Transpose();
            }
        }

        noise = 8 * Spectrum.Epsilon * (states + 1) * rows.Select(Norm).DefaultIfEmpty().Max();
        for (int side = 0; side < 2; side++)
        {
            Reduce();
            Transpose();
        }

        HasGain = rows.Length > states && width > states;
        if (HasGain)
        {
            Multiply(rows[states][states]);
        }
    }

    /// <summary>False if no input reaches any output.</summary>
    public bool HasGain { get; }

    /// <summary>
    /// With one input and one output: the logarithm of the size of the factor in front of the zeros and poles. The
    /// factor itself can overflow.
    /// </summary>
    public double LogOfGain { get; private set; }

    public int SignOfGain { get; private set; } = 1;

    /// <summary>The eigenvalues of A - B D⁻¹ C.</summary>
    public Complex[] Zeros()
    {
        double[][] work = [.. rows.Select(row => row.ToArray())];
        for (int pivot = Math.Min(work.Length, width) - 1; pivot >= states; pivot--)
        {
            int best = Enumerable.Range(states, pivot + 1 - states).MaxBy(row => Math.Abs(work[row][pivot]));
            (work[pivot], work[best]) = (work[best], work[pivot]);
            foreach (double[] row in work.Take(pivot))
            {
                Subtract(row, row[pivot] / work[pivot][pivot], work[pivot]);
            }
        }

        return Spectrum.Eigenvalues([.. work.Take(states).Select(row => row[..states])]);
    }

    private static double Norm(IEnumerable<double> entries) => entries.Aggregate(0.0, double.Hypot);

    private static void Subtract(double[] target, double factor, double[] source)
    {
        for (int i = 0; factor != 0 && i < source.Length; i++)
        {
            target[i] -= factor * source[i];
        }
    }

    // The unit vector v for which I - 2vvᵀ turns x onto one axis.
    private static double[] Mirror(double[] x, int axis)
    {
        double[] v = [.. x];
        v[axis] += Math.CopySign(Norm(x), x[axis]);
        double length = Norm(v);
        return Array.ConvertAll(v, entry => entry / length);
    }

    private void Multiply(double factor)
    {
        LogOfGain = LogOfGain + Math.Log(Math.Abs(factor));
        SignOfGain = factor < 0 ? -SignOfGain : SignOfGain;
    }

    private void Transpose()
    {
        int height = rows.Length;
        rows = [.. Enumerable.Range(0, width).Select(column => Array.ConvertAll(rows, row => row[column]))];
        width = height;
    }

    private void ScaleOutputsTo(double size)
    {
        for (int i = states; i < rows.Length; i++)
        {
            double factor = Norm(rows[i]) is > 0 and double norm
                ? Math.ScaleB(1, Math.ILogB(norm) - Math.ILogB(size))
                : 1;
            rows[i] = Array.ConvertAll(rows[i], entry => entry / factor);
            Multiply(factor);
        }
    }

    // Applies a mirror to the rows from the first on.
    private void Reflect(double[] v, int first)
    {
        double[] sum = new double[width];
        for (int i = 0; i < v.Length; i++)
        {
            Subtract(sum, -v[i], rows[first + i]);
        }

        for (int i = 0; i < v.Length; i++)
        {
            Subtract(rows[first + i], 2 * v[i], sum);
        }
    }

    // An output that no input reaches directly pins a state to zero, and that state's derivative takes its place.
    private void Reduce()
    {
        while (RankOfD() < rows.Length - states)
        {
            double[] output = rows[^1][..states];
            rows = rows[..^1];
            if (Norm(output) <= noise)
            {
                continue;
            }

            int axis = Enumerable.Range(0, states).MaxBy(state => Math.Abs(output[state]));
            double[] v = Mirror(output, axis);
            Multiply(-Math.CopySign(Norm(output), output[axis]));
            Reflect(v, 0);
            Array.ForEach(rows, row => Subtract(row, 2 * v.Select((entry, j) => entry * row[j]).Sum(), v));
            rows =
            [
                .. rows.Where((_, i) => i != axis)
                    .Append(rows[axis])
                    .Select(row => (double[])[.. row[..axis], .. row[(axis + 1)..]]),
            ];
            states = states - 1;
            width = width - 1;
        }
    }

    // Leaves the outputs in such combinations that D is zero in all beyond its rank.
    private int RankOfD()
    {
        int first = states;
        for (; first < rows.Length && width > states; first++)
        {
            double[] column = Enumerable
                .Range(states, width - states)
                .Select(j => rows.Skip(first).Select(row => row[j]).ToArray())
                .MaxBy(Norm)!;
            if (Norm(column) <= noise)
            {
                break;
            }

            if (column.Length > 1)
            {
                Reflect(Mirror(column, 0), first);
            }
        }

        return first - states;
    }
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Scales rows, then columns, to peak between 1 and 2. The factors are powers of two, so nothing is rounded.
/// </summary>
internal sealed class Equilibration(SparsityPattern pattern) : IStateful
{
    public double[] RowFactors { get; } = new double[pattern.Size];

    public double[] ColumnFactors { get; } = new double[pattern.Size];

    public double[] Values { get; } = new double[pattern.Count];

    /// <summary>Gives false if an entry is not finite.</summary>
    [MethodImpl(Hot)]
    public bool Scale(ReadOnlySpan<double> values)
    {
        int[] starts = pattern.ColumnStarts;
        int[] rows = pattern.Rows;
        double[] rowFactors = RowFactors;
        double[] scaled = Values;
        rowFactors.AsSpan().Clear();
        for (int entry = 0; entry < rows.Length; entry++)
        {
            if (!double.IsFinite(values[entry]))
            {
                return false;
            }

            rowFactors[rows[entry]] = double.MaxNative(rowFactors[rows[entry]], Math.Abs(values[entry]));
        }

        for (int row = 0; row < rowFactors.Length; row++)
        {
            rowFactors[row] = InversePowerOfTwo(rowFactors[row]);
        }

        for (int column = 0; column < rowFactors.Length; column++)
        {
            double peak = 0;
            for (int entry = starts[column]; entry < starts[column + 1]; entry++)
            {
                scaled[entry] = values[entry] * rowFactors[rows[entry]];
                peak = double.MaxNative(peak, Math.Abs(scaled[entry]));
            }

            double factor = InversePowerOfTwo(peak);
            ColumnFactors[column] = factor;
            for (int entry = starts[column]; factor != 1 && entry < starts[column + 1]; entry++)
            {
                scaled[entry] *= factor;
            }
        }

        return true;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(RowFactors);
        archive.Values(ColumnFactors);
        archive.Values(Values);
    }

    [MethodImpl(Inline)]
    private static double InversePowerOfTwo(double peak)
    {
        long exponent = BitConverter.DoubleToInt64Bits(peak) >> 52;
        return peak == 0 ? 1 : BitConverter.Int64BitsToDouble(Math.Max(2046 - exponent, 1) << 52);
    }
}

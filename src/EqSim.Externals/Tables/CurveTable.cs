using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Externals;

/// <summary>Columns of values over one axis.</summary>
internal sealed class CurveTable(Axis axis, double[][] columns)
{
    private readonly double[][] slopes = Array.ConvertAll(columns, column => SplineSlopes.Of(axis, column));
    private readonly double[][] columns = columns;
    private readonly bool isStraight = !axis.IsCubic && axis.Smoothness != Smoothness.Constant;

    public Axis Axis { get; } = axis;

    public bool IsLike(CurveTable other) =>
        (Axis.Smoothness, Axis.Extrapolation, columns.Length)
            == (other.Axis.Smoothness, other.Axis.Extrapolation, other.columns.Length)
        && Axis.Knots.SequenceEqual(other.Axis.Knots)
        && columns.Zip(other.columns, Enumerable.SequenceEqual).All(isEqual => isEqual);

    /// <summary>
    /// Gives the value, if that is on a straight piece of a column that there is.
    /// </summary>
    /// <param name="output">Counts from 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryOnLine(int output, double x, out double value)
    {
        if (
            (uint)(output - 1) >= (uint)columns.Length
            || !isStraight
            || !Axis.TryPiece(x, out int left, out double share)
        )
        {
            value = 0;
            return false;
        }

        double[] values = columns[output - 1];

        // Adding zero turns -0 into 0, as the slopes' terms do there.
        value = (share == 1 ? values[left + 1] : values[left] + (share * (values[left + 1] - values[left]))) + 0;
        return true;
    }

    /// <param name="call">Its second argument chooses the column.</param>
    /// <param name="order">Of the derivative: 0, 1 or 2.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Evaluate(in ExternalArguments call, Position at, int order)
    {
        int column = call.Integer(1) - 1;
        if (column < 0 || column >= columns.Length)
        {
            throw NoOutput(call, column);
        }

        return Evaluate(column, at, order);
    }

    /// <summary>Gives the value, if that is between the knots of a column that there is.</summary>
    /// <param name="output">Counts from 1.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool TryBetweenKnots(int output, double x, out double value)
    {
        bool isBetween = (uint)(output - 1) < (uint)columns.Length && x > Axis.First && x < Axis.Last;
        value = isBetween
            ? Evaluate(output - 1, new Position(x, Axis.CountBefore(x, inclusive: true) - 1, IsOutside: false), 0)
            : 0;
        return isBetween;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Evaluate(int column, Position at, int order)
    {
        Weights weights = Axis.WeightsAt(at, order, Axis.Smoothness == Smoothness.Constant && !at.IsOutside);
        double[] values = columns[column];
        if (!Axis.IsCubic)
        {
            return weights.Apply(values[weights.Left], values[weights.Right], 0, 0);
        }

        double[] rises = slopes[column];
        return weights.Apply(values[weights.Left], values[weights.Right], rises[weights.Left], rises[weights.Right]);
    }

    private EqSimException NoOutput(in ExternalArguments call, int column) =>
        call.Error(
            $"The table has {columns.Length} outputs, and no output {column + 1}.",
            "Give 'columns' an entry for each output."
        );
}

namespace EqSim.Externals;

/// <summary>Columns of values over one axis.</summary>
internal sealed class CurveTable(Axis axis, double[][] columns)
{
    private readonly double[][] slopes = Array.ConvertAll(columns, column => SplineSlopes.Of(axis, column));

    public Axis Axis { get; } = axis;

    /// <param name="call">Its second argument chooses the column.</param>
    /// <param name="order">Of the derivative: 0, 1 or 2.</param>
    public double Evaluate(ExternalArguments call, Position at, int order)
    {
        int column = call.Integer(1) - 1;
        if (column < 0 || column >= columns.Length)
        {
            throw call.Error(
                $"The table has {columns.Length} outputs, and no output {column + 1}.",
                "Give 'columns' an entry for each output."
            );
        }

        Weights weights = Axis.WeightsAt(at, order, Axis.Smoothness == Smoothness.Constant && !at.IsOutside);
        return weights.Apply(
            columns[column][weights.Left],
            columns[column][weights.Right],
            slopes[column][weights.Left],
            slopes[column][weights.Right]
        );
    }
}

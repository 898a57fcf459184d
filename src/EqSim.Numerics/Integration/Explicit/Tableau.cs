namespace EqSim.Numerics;

/// <summary>The coefficients of an explicit Runge–Kutta method.</summary>
/// <param name="Order">The order of the solution.</param>
/// <param name="Stages">
/// The evaluations in a step. The row with this index gives the new state, and its slope opens the next step.
/// </param>
/// <param name="Nodes">The time of each row, as a fraction of the step.</param>
/// <param name="Rows">
/// The weights of earlier slopes in each stage. Rows beyond the new state serve the dense output alone.
/// </param>
internal sealed record Tableau(int Order, int Stages, double[] Nodes, double[][] Rows)
{
    /// <summary>The weights of the terms that the dense output adds to the cubic Hermite interpolant.</summary>
    public double[][] Dense { get; init; } = [];

    /// <summary>The weights of the error estimate.</summary>
    public double[] Error { get; init; } = [];

    /// <summary>The weights of a second estimate of lower order, if the first is to be extrapolated with it.</summary>
    public double[]? CoarseError { get; init; }

    /// <summary>Where the region of stability ends on the negative real axis.</summary>
    public double StabilityLimit { get; init; }
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>The Jacobian J of a system, and the matrices σI - J that implicit methods factor.</summary>
internal abstract unsafe class OdeJacobian : IStateful
{
    /// <summary>Of the matrix to factor. It holds the whole diagonal, and may be another after an update.</summary>
    public abstract SparsityPattern ShiftedPattern { get; }

    /// <summary>
    /// Empty if that matrix has the states' own numbering. Otherwise as <see cref="IExtendedJacobian.StatePlaces"/>.
    /// </summary>
    public virtual ReadOnlySpan<int> StatePlaces => [];

    /// <summary>
    /// A guess at the cost of the derivatives, in the units of <see cref="Factorization.FactorWork"/>.
    /// </summary>
    public abstract double EvaluationWork { get; }

    /// <summary>The cost of the last update, in evaluations.</summary>
    public double UpdateWork { get; protected set; }

    public long Updates { get; protected set; }

    public static OdeJacobian Of(Trajectory path) =>
        path.System.ExtendedJacobian is { } extended ? new ExtendedJacobian(path, extended) : new StateJacobian(path);

    /// <summary>
    /// Takes the derivatives at the point if they are known, or null. Where no Jacobian can be had it is zero.
    /// </summary>
    public abstract void Update(double time, double* state, double* slope);

    /// <summary>
    /// Differences that straddle a kink are useless, and the other side may serve. Tells whether differences are in
    /// use.
    /// </summary>
    public virtual bool ReverseDifferences() => false;

    /// <summary>For a matrix that has proved singular. Tells whether the next may not be, at the same shift.</summary>
    public virtual bool TryRegularise() => false;

    /// <summary>Writes σI - J in the order of <see cref="ShiftedPattern"/>.</summary>
    public abstract void Shift(double shift, Span<double> matrix);

    /// <summary>A rough magnitude of the dominant eigenvalue.</summary>
    public abstract double SpectralRadius();

    /// <summary>No eigenvalue has a greater real part.</summary>
    public abstract double GreatestGrowthRate();

    public virtual void Transfer(StateArchive archive)
    {
        UpdateWork = archive.Value(UpdateWork);
        Updates = archive.Value(Updates);
    }

    /// <summary>Multiplies J by a vector of about the size of the tolerances.</summary>
    protected abstract void Multiply(double* vector, double* product);

    /// <summary>Finds the spectral radius, with two vectors as work space.</summary>
    [MethodImpl(Hot)]
    protected double PowerIteration(Trajectory path, double* direction, double* product)
    {
        const int Iterations = 6;
        for (int i = 0; i < path.Size; i++)
        {
            direction[i] = (((uint)(i + 1) * 2654435769u / (double)uint.MaxValue) - 0.5) / path.Weights[i];
        }

        double growth = 0;
        double previousGrowth = 0;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Multiply(direction, product);
            previousGrowth = growth;
            growth = path.Norm(product);
            if (!double.IsNormal(growth))
            {
                return growth < 1 ? 0 : double.PositiveInfinity;
            }

            Simd.Scale(direction, 1 / growth, product, path.Length);
        }

        // Over two iterations, since an oscillation alternates between positions and velocities.
        return Math.Sqrt(growth * previousGrowth);
    }
}

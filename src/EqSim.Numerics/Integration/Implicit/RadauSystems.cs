using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>The two linear systems of a Radau step: (σI - J) x = b for one real and one complex shift σ.</summary>
internal abstract unsafe class RadauSystems : IStateful
{
    /// <summary>The cost of a factorisation, in evaluations of the derivatives.</summary>
    public abstract double FactorWork { get; }

    public static RadauSystems For(OdeJacobian jacobian, Trajectory path) =>
        path.Size <= Lanes && jacobian is StateJacobian plain
            ? new RegisterRadauSystems(plain, path)
            : new GeneralRadauSystems(jacobian, path);

    public abstract bool Factor(double realShift, double complexShiftReal, double complexShiftImaginary);

    public abstract void SolveReal(double* rightSide);

    public abstract void SolveComplex(double* real, double* imaginary);

    public abstract void Transfer(StateArchive archive);
}

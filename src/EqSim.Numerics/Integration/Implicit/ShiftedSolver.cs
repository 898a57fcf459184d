using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Solves (σI - J) x = b, and counts the work.</summary>
internal sealed unsafe class ShiftedSolver(OdeJacobian jacobian, Trajectory path) : IStateful
{
    private readonly Factorization factors = LinearSolvers.Choose(jacobian.ShiftedPattern, judgesRank: false);

    [Transient]
    private readonly double[] matrix = new double[jacobian.ShiftedPattern.Count];
    private double solveWork;

    /// <summary>In evaluations of the derivatives.</summary>
    public double FactorWork { get; private set; }

    [MethodImpl(Hot)]
    public bool Factor(double shift)
    {
        jacobian.Shift(shift, matrix);
        bool isRegular = factors.Factor(matrix);
        FactorWork = factors.FactorWork / jacobian.EvaluationWork;
        solveWork = factors.SolveWork / jacobian.EvaluationWork;
        path.Work += FactorWork;
        return isRegular;
    }

    [MethodImpl(Inline)]
    public void Solve(double* rightSide)
    {
        path.Work += solveWork;
        factors.Solve(new Span<double>(rightSide, path.Size));
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref solveWork);
        FactorWork = archive.Value(FactorWork);
        factors.Transfer(archive);
    }
}

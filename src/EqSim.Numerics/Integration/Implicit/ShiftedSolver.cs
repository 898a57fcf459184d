using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Solves (σI - J) x = b, and counts the work.</summary>
internal sealed unsafe class ShiftedSolver : IStateful
{
    private readonly OdeJacobian jacobian;
    private readonly Trajectory path;
    private SparsityPattern pattern;
    private Factorization factors;

    [Transient]
    private double[] matrix;

    // The right side in the matrix's numbering, if that is not the states', and one place for the states at rest.
    [Transient]
    private double[] extended;
    private double solveWork;

    public ShiftedSolver(OdeJacobian jacobian, Trajectory path)
    {
        this.jacobian = jacobian;
        this.path = path;
        Analyse();
    }

    /// <summary>In evaluations of the derivatives.</summary>
    public double FactorWork { get; private set; }

    [MethodImpl(Hot)]
    public bool Factor(double shift)
    {
        FollowPattern();
        jacobian.Shift(shift, matrix);
        bool isRegular = factors.Factor(matrix);
        FactorWork = factors.FactorWork / jacobian.EvaluationWork;
        solveWork = factors.SolveWork / jacobian.EvaluationWork;
        path.Work += FactorWork;
        return isRegular || (jacobian.TryRegularise() && Factor(shift));
    }

    [MethodImpl(Inline)]
    public void Solve(double* rightSide)
    {
        path.Work += solveWork;
        if (extended.Length == 0)
        {
            factors.Solve(new Span<double>(rightSide, path.Size));
        }
        else
        {
            SolveExtended(rightSide);
        }
    }

    public void Transfer(StateArchive archive)
    {
        FollowPattern();
        archive.Value(ref solveWork);
        FactorWork = archive.Value(FactorWork);
        factors.Transfer(archive);
    }

    private void FollowPattern()
    {
        if (pattern != jacobian.ShiftedPattern)
        {
            Analyse();
        }
    }

    [MemberNotNull(nameof(pattern), nameof(factors), nameof(matrix), nameof(extended))]
    private void Analyse()
    {
        pattern = jacobian.ShiftedPattern;
        factors = LinearSolvers.Choose(pattern, judgesRank: false);
        matrix = new double[pattern.Count];
        extended = jacobian is ExtendedJacobian ? new double[pattern.Size + 1] : [];
    }

    [MethodImpl(Hot)]
    private void SolveExtended(double* rightSide)
    {
        ReadOnlySpan<int> places = jacobian.StatePlaces;
        double[] all = extended;
        Array.Clear(all);
        for (int state = 0; state < places.Length; state++)
        {
            all[places[state]] = rightSide[state];
        }

        all[^1] = 0;
        factors.Solve(all.AsSpan(0, pattern.Size));
        for (int state = 0; state < places.Length; state++)
        {
            rightSide[state] = all[places[state]];
        }
    }
}

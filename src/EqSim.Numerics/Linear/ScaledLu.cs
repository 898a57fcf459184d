using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Factors the equilibrated matrix, so that units decide neither the pivots nor the verdict on singularity.
/// </summary>
internal sealed class ScaledLu(SparsityPattern pattern, Factorization inner) : Factorization
{
    private readonly Equilibration scaling = new(pattern);

    public override double FactorWork => inner.FactorWork + (3.0 * scaling.Values.Length);

    public override double SolveWork => inner.SolveWork;

    [MethodImpl(Hot)]
    public override bool Factor(ReadOnlySpan<double> values) => scaling.Scale(values) && inner.Factor(scaling.Values);

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        Multiply(rightSide, scaling.RowFactors);
        inner.Solve(rightSide);
        Multiply(rightSide, scaling.ColumnFactors);
    }

    public override void Transfer(StateArchive archive)
    {
        scaling.Transfer(archive);
        inner.Transfer(archive);
    }

    [MethodImpl(Inline)]
    private static void Multiply(Span<double> values, double[] factors)
    {
        for (int i = 0; i < factors.Length; i++)
        {
            values[i] *= factors[i];
        }
    }
}

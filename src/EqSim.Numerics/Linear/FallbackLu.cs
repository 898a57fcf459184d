using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Tries a fast method with fixed pivots, and turns to one that searches for pivots when those prove poor.
/// </summary>
internal sealed class FallbackLu(Factorization fast, Factorization pivoting) : Factorization
{
    private const int LongestPause = 64;

    private bool isPivoting;
    private int pause;
    private int skipsLeft;

    public override double FactorWork => (isPivoting ? pivoting : fast).FactorWork;

    public override double SolveWork => (isPivoting ? pivoting : fast).SolveWork;

    public override bool Factor(ReadOnlySpan<double> values)
    {
        if (skipsLeft > 0)
        {
            skipsLeft--;
        }
        else
        {
            isPivoting = !fast.Factor(values);
            pause = isPivoting ? Math.Min((2 * pause) + 1, LongestPause) : 0;
            skipsLeft = pause;
        }

        return !isPivoting || pivoting.Factor(values);
    }

    public override void Solve(Span<double> rightSide) => (isPivoting ? pivoting : fast).Solve(rightSide);

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref isPivoting);
        archive.Value(ref pause);
        archive.Value(ref skipsLeft);
        fast.Transfer(archive);
        pivoting.Transfer(archive);
    }
}

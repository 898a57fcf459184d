using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>The slopes of one explicit step, and the dense output that is made of them on demand.</summary>
internal sealed unsafe class RungeKuttaStages : IStateful
{
    private const int MostTerms = 16;
    private const int HermiteTerms = 3;

    private readonly Tableau tableau;
    private readonly Trajectory path;
    private readonly double*[] slopes;
    private readonly double* dense;
    private int denseTerms;
    private bool isComplete;

    public RungeKuttaStages(Tableau tableau, Trajectory path)
    {
        this.tableau = tableau;
        this.path = path;
        slopes = new double*[tableau.Rows.Length];
        for (int stage = 0; stage < slopes.Length; stage++)
        {
            slopes[stage] = path.Memory.Take();
        }

        dense = path.Memory.Take(HermiteTerms + tableau.Dense.Length);
        StagePoint = path.Memory.Take();
    }

    /// <summary>The argument of the last stage before the new state.</summary>
    public double* StagePoint { get; }

    public double* Slope(int stage) => slopes[stage];

    /// <summary>The first slope was given anew.</summary>
    public void Start() => isComplete = false;

    /// <summary>Computes the candidate state, but not its slope.</summary>
    [MethodImpl(Hot)]
    public bool Advance(double step, double end)
    {
        if (isComplete)
        {
            double* first = slopes[0];
            slopes[0] = slopes[tableau.Stages];
            slopes[tableau.Stages] = first;
            isComplete = false;
        }

        for (int stage = 1; stage < tableau.Stages; stage++)
        {
            double node = tableau.Nodes[stage];
            Sum(StagePoint, path.State, tableau.Rows[stage], step);
            if (
                !path.Evaluate(
                    node == 1 ? end : double.MinNative(path.Time + (node * step), end),
                    StagePoint,
                    slopes[stage]
                )
            )
            {
                return false;
            }
        }

        Sum(path.Other, path.State, tableau.Rows[tableau.Stages], step);
        return true;
    }

    public bool EvaluateEnd(double end) =>
        path.Loops.AreFinite(path.Other, path.Size) && path.Evaluate(end, path.Other, slopes[tableau.Stages]);

    public void Accept()
    {
        isComplete = true;
        denseTerms = 0;
    }

    /// <summary>target = origin + step Σ weights[j] slope[j].</summary>
    [MethodImpl(Hot)]
    public void Sum(double* target, double* origin, double[] weights, double step)
    {
        double** terms = stackalloc double*[MostTerms];
        double* factors = stackalloc double[MostTerms];
        int count = 0;
        for (int stage = 0; stage < weights.Length; stage++)
        {
            if (weights[stage] != 0)
            {
                terms[count] = slopes[stage];
                factors[count++] = step * weights[stage];
            }
        }

        path.Loops.Combine(target, origin, terms, factors, count, path.Length);
    }

    /// <summary>The basis is s, s(1 - s), s²(1 - s), s²(1 - s)² and so on.</summary>
    [MethodImpl(Hot)]
    public void Interpolate(double time, double* state)
    {
        double step = path.Time - path.PreviousTime;
        double s = (time - path.PreviousTime) / step;
        double product = 1;
        if (denseTerms == 0)
        {
            PrepareDenseOutput(step);
        }

        double** terms = stackalloc double*[MostTerms];
        double* factors = stackalloc double[MostTerms];
        for (nint term = 0; term < denseTerms; term++)
        {
            terms[term] = dense + (term * path.Length);
            product *= (term & 1) == 0 ? s : 1 - s;
            factors[term] = product;
        }

        path.Loops.Combine(state, path.Other, terms, factors, denseTerms, path.Length);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref denseTerms);
        archive.Value(ref isComplete);
        foreach (double* slope in slopes)
        {
            path.Memory.Transfer(archive, slope);
        }

        path.Memory.Transfer(archive, dense, HermiteTerms + tableau.Dense.Length);
        path.Memory.Transfer(archive, StagePoint);
    }

    [MethodImpl(Hot)]
    private void PrepareDenseOutput(double step)
    {
        nint length = path.Length;
        double* start = path.Other;
        double* end = path.State;
        double* firstSlope = slopes[0];
        double* lastSlope = slopes[tableau.Stages];
        for (nint i = 0; i < length; i += Lanes)
        {
            Vector512<double> change = Simd.Load(end + i) - Simd.Load(start + i);
            Vector512<double> bend = (Simd.Load(firstSlope + i) * step) - change;
            change.Store(dense + i);
            bend.Store(dense + length + i);
            (change - (Simd.Load(lastSlope + i) * step) - bend).Store(dense + (2 * length) + i);
        }

        denseTerms = Math.Min(tableau.Order, HermiteTerms);
        for (int stage = tableau.Stages + 1; stage < slopes.Length; stage++)
        {
            Sum(StagePoint, start, tableau.Rows[stage], step);
            if (!path.Evaluate(path.PreviousTime + (tableau.Nodes[stage] * step), StagePoint, slopes[stage]))
            {
                // The cubic is all that can be had at the very edge of the domain.
                return;
            }
        }

        foreach (double[] weights in tableau.Dense)
        {
            Sum(dense + (denseTerms++ * length), null, weights, step);
        }
    }
}

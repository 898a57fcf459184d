using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// The history of a multistep method, as backward differences of the state on an even grid. Row j holds the difference
/// of order j; the state itself is not kept here (Shampine and Reichelt, The MATLAB ODE Suite, 1997).
/// </summary>
internal sealed unsafe class BackwardDifferences(VectorArena memory) : IStateful
{
    public const int HighestOrder = 5;

    private readonly double* rows = memory.Take(HighestOrder + 2);

    public double Spacing { get; set; }

    /// <summary>1 + 1/2 + … + 1/k.</summary>
    public static ReadOnlySpan<double> Harmonic => [0, 1, 1.5, 11.0 / 6, 25.0 / 12, 137.0 / 60];

    public double* Row(int order) => rows + ((nint)(order - 1) * memory.Length);

    /// <summary>Samples the same polynomial on a grid of another spacing.</summary>
    [MethodImpl(Hot)]
    public void Respace(double spacing, int order)
    {
        const int Stride = HighestOrder + 1;
        double ratio = spacing / Spacing;
        Spacing = spacing;

        // Row j starts as basis polynomial j at the new grid points, and is differenced in place.
        double* differences = stackalloc double[Stride * Stride];
        for (int point = 0; point <= order; point++)
        {
            double product = 1;
            for (int j = 1; j <= order; j++)
            {
                product *= (j - 1 - (point * ratio)) / j;
                differences[(j * Stride) + point] = product;
            }
        }

        double** terms = stackalloc double*[Stride];
        double* factors = stackalloc double[Stride];
        for (int target = 1; target <= order; target++)
        {
            for (int j = target; j <= order; j++)
            {
                double* values = differences + (j * Stride);
                for (int point = 0; point <= order - target; point++)
                {
                    values[point] -= values[point + 1];
                }

                terms[j - target] = Row(j);
                factors[j - target] = values[0];
            }

            memory.Loops.Combine(Row(target), null, terms, factors, order - target + 1, memory.Length);
        }
    }

    /// <summary>Extrapolates the state and its slope one step ahead.</summary>
    [MethodImpl(Hot)]
    public void Predict(int order, double* state, double* predicted, double* predictedSlope)
    {
        double rate = 1 / Spacing;
        for (nint i = 0, length = memory.Length; i < length; i += Lanes)
        {
            Vector512<double> change = default;
            Vector512<double> slope = default;
            for (int j = order; j >= 1; j--)
            {
                Vector512<double> difference = Simd.Load(Row(j) + i);
                change += difference;
                slope = Simd.Fma(Simd.Splat(Harmonic[j]), difference, slope);
            }

            (Simd.Load(state + i) + change).Store(predicted + i);
            (slope * rate).Store(predictedSlope + i);
        }
    }

    /// <summary>Moves on by one step, whose state differs from its prediction by the correction.</summary>
    [MethodImpl(Hot)]
    public void Advance(int order, double* correction)
    {
        for (nint i = 0, length = memory.Length; i < length; i += Lanes)
        {
            Vector512<double> difference = Simd.Load(correction + i);
            (difference - Simd.Load(Row(order + 1) + i)).Store(Row(order + 2) + i);
            difference.Store(Row(order + 1) + i);
            for (int j = order; j >= 1; j--)
            {
                difference += Simd.Load(Row(j) + i);
                difference.Store(Row(j) + i);
            }
        }
    }

    /// <summary>The polynomial at an offset in time from the newest state.</summary>
    [MethodImpl(Hot)]
    public void Interpolate(int order, double offset, double* state, double* result)
    {
        double** terms = stackalloc double*[HighestOrder];
        double* factors = stackalloc double[HighestOrder];
        double s = offset / Spacing;
        double product = 1;
        for (int j = 0; j < order; j++)
        {
            terms[j] = Row(j + 1);
            product *= (s + j) / (j + 1);
            factors[j] = product;
        }

        memory.Loops.Combine(result, state, terms, factors, order, memory.Length);
    }

    public void Transfer(StateArchive archive)
    {
        Spacing = archive.Value(Spacing);
        memory.Transfer(archive, rows, HighestOrder + 2);
    }
}

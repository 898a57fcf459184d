using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Band elimination with partial pivoting. Each column keeps room above the band for what row exchanges bring there.
/// </summary>
internal sealed unsafe class BandedLu : Factorization
{
    private readonly int size;
    private readonly int lower;
    private readonly int upper;
    private readonly int height;
    private readonly double pivotFloor;
    private readonly int[] positions;
    private readonly int[] places;
    private readonly int[] pivotOffsets;
    private readonly double[] band;
    private readonly double[] work;

    public BandedLu(SparsityPattern pattern, BandOrdering ordering, double pivotFloor)
    {
        this.pivotFloor = pivotFloor;
        size = pattern.Size;
        lower = Math.Max(1, ordering.Lower);
        upper = Math.Max(1, ordering.Lower + ordering.Upper);
        positions = ordering.Positions;
        height = upper + 1 + lower;
        places = pattern.Places(
            (row, column) => (positions[column] * height) + upper + positions[row] - positions[column]
        );
        pivotOffsets = new int[size];
        band = new double[checked(size * height)];
        work = new double[upper + size + lower];
    }

    public override double FactorWork => (double)size * (10 + height + (lower * upper));

    public override double SolveWork => (double)size * (8 + height);

    [MethodImpl(Hot)]
    public override bool Factor(ReadOnlySpan<double> values)
    {
        Array.Clear(band);
        for (int entry = 0; entry < places.Length; entry++)
        {
            band[places[entry]] = values[entry];
        }

        fixed (double* start = band)
        {
            double* diagonal = start + upper;
            for (int k = 0; k < size; k++, diagonal += height)
            {
                int below = Math.Min(lower, size - 1 - k);
                int offset = 0;
                for (int i = 1; i <= below; i++)
                {
                    offset = Math.Abs(diagonal[i]) > Math.Abs(diagonal[offset]) ? i : offset;
                }

                double pivot = diagonal[offset];
                double inverse = 1 / pivot;
                if (!(Math.Abs(pivot) > pivotFloor && double.IsFinite(pivot * inverse)))
                {
                    return false;
                }

                pivotOffsets[k] = offset;
                diagonal[offset] = diagonal[0];
                diagonal[0] = inverse;
                for (int i = 1; i <= below; i++)
                {
                    diagonal[i] *= inverse;
                }

                double* inRow = diagonal;
                for (int right = Math.Min(upper, size - 1 - k); right > 0; right--)
                {
                    inRow += height - 1;
                    double value = inRow[offset];
                    inRow[offset] = inRow[0];
                    inRow[0] = value;
                    if (value != 0)
                    {
                        Simd.Subtract(inRow + 1, value, diagonal + 1, below);
                    }
                }
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        // The margins of the work vector meet only the zeros in the corners of the band, and spare the loops their edge
        // cases.
        fixed (
            double* start = band,
                padded = work
        )
        {
            double* x = padded + upper;
            double* column = start;
            for (int i = 0; i < positions.Length; i++)
            {
                x[positions[i]] = rightSide[i];
            }

            // Each value waits for the one before, which therefore stays in a register.
            nint below = lower;
            nint above = upper;
            nint stride = height;
            double value = x[0];
            for (nint k = 0; k < size; k++, column += stride)
            {
                if (pivotOffsets[k] is > 0 and int offset)
                {
                    (value, x[k + offset]) = (x[k + offset], value);
                }

                x[k] = value;
                for (nint i = 2; i <= below; i++)
                {
                    x[k + i] -= value * column[above + i];
                }

                value = x[k + 1] - (value * column[above + 1]);
            }

            value = x[size - 1];
            for (nint k = size - 1; k >= 0; k--)
            {
                column -= stride;
                value *= column[above];
                x[k] = value;
                for (nint i = 2; i <= above; i++)
                {
                    x[k - i] -= value * column[above - i];
                }

                value = x[k - 1] - (value * column[above - 1]);
            }

            for (int i = 0; i < positions.Length; i++)
            {
                rightSide[i] = x[positions[i]];
            }
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Values(pivotOffsets);
        archive.Values(band);
        archive.Values(work);
    }
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Eliminates from both ends towards the middle, without row exchanges. Each sweep is a chain of dependent operations,
/// so two at once take no longer than one. Gives up where the pivots would let the entries grow.
/// </summary>
internal sealed unsafe class TridiagonalLu(SparsityPattern pattern, BandOrdering ordering, double pivotFloor)
    : Factorization
{
    private const double GrowthLimit = 100;

    /// <summary>Odd, so that the two sweeps are equally long; an even system gains the equation x = 0.</summary>
    private readonly int length = pattern.Size | 1;

    private readonly int[] positions = ordering.Positions;
    private readonly int[] places = pattern.Places(
        (row, column) =>
            ((ordering.Positions[column] - ordering.Positions[row] + 1) * (pattern.Size | 1)) + ordering.Positions[row]
    );

    /// <summary>
    /// The three diagonals by rows, each row divided by its pivot, with the pivot's reciprocal in the middle.
    /// </summary>
    private readonly double[] diagonals = new double[3 * (pattern.Size | 1)];

    [Transient]
    private readonly double[] work = new double[pattern.Size | 1];
    private readonly int[] order = Patterns.Inverse(ordering.Positions);

    public override double FactorWork => 10.0 * length;

    public override double SolveWork => 4.0 * length;

    [MethodImpl(Hot)]
    public override bool Factor(ReadOnlySpan<double> values)
    {
        Array.Clear(diagonals);
        diagonals[(2 * length) - 1] = length > positions.Length ? 1 : 0;
        for (int entry = 0; entry < places.Length; entry++)
        {
            diagonals[places[entry]] = values[entry];
        }

        fixed (double* left = diagonals)
        {
            double* middle = left + length;
            double* right = middle + length;
            double fromTop = 0;
            double fromBottom = 0;
            nint top = 0;
            for (nint bottom = length - 1; top < bottom; top++, bottom--)
            {
                if (
                    !Divide(left + top, middle + top, right + top, left[top] * fromTop)
                    || !Divide(left + bottom, middle + bottom, right + bottom, right[bottom] * fromBottom)
                )
                {
                    return false;
                }

                fromTop = right[top];
                fromBottom = left[bottom];
            }

            return Divide(left + top, middle + top, right + top, (left[top] * fromTop) + (right[top] * fromBottom));
        }
    }

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        fixed (
            double* left = diagonals,
                x = work,
                b = rightSide[..order.Length]
        )
        fixed (int* source = order)
        {
            double* inverse = left + length;
            double* right = inverse + length;
            nint last = length - 1;
            nint top = 1;
            nint bottom = last - 1;
            bool isPadded = length > order.Length;
            double above = b[source[0]] * inverse[0];
            x[0] = above;
            double below = isPadded ? 0 : b[source[last]] * inverse[last];
            x[last] = below;
            for (; top < bottom; top++, bottom--)
            {
                above = double.MultiplyAddEstimate(-left[top], above, b[source[top]] * inverse[top]);
                x[top] = above;
                below = double.MultiplyAddEstimate(-right[bottom], below, b[source[bottom]] * inverse[bottom]);
                x[bottom] = below;
            }

            above = (b[source[top]] * inverse[top]) - (left[top] * above) - (right[top] * below);
            below = above;
            b[source[top]] = above;
            for (top--, bottom++; top > 0; top--, bottom++)
            {
                above = double.MultiplyAddEstimate(-right[top], above, x[top]);
                b[source[top]] = above;
                below = double.MultiplyAddEstimate(-left[bottom], below, x[bottom]);
                b[source[bottom]] = below;
            }

            b[source[0]] = x[0] - (right[0] * above);
            if (!isPadded)
            {
                b[source[last]] = x[last] - (left[last] * below);
            }
        }
    }

    public override void Transfer(StateArchive archive) => archive.Values(diagonals);

    [MethodImpl(Inline)]
    private bool Divide(double* left, double* middle, double* right, double update)
    {
        double pivot = *middle - update;
        double inverse = 1 / pivot;
        bool isSound =
            Math.Abs(pivot) > pivotFloor
            && double.IsFinite(pivot * inverse)
            && Math.Abs(update) <= GrowthLimit * (Math.Abs(*left) + Math.Abs(*middle) + Math.Abs(*right));
        *middle = inverse;
        *left *= inverse;
        *right *= inverse;
        return isSound;
    }
}

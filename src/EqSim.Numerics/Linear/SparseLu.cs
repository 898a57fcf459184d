using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Left-looking sparse LU with threshold pivoting (Gilbert and Peierls, 1988). Later matrices reuse the pivots and the
/// structure for as long as the multipliers stay small. The factors grow only if new pivots bring more fill than any
/// before. Entries that have always been zero are left out, as most are in a mechanism that moves in a plane.
/// </summary>
internal sealed unsafe class SparseLu(SparsityPattern pattern, AssemblyTree tree, double pivotFloor) : Factorization
{
    private const double DiagonalPreference = 0.1;
    private const double LargestReusedMultiplier = 100;

    private readonly int size = pattern.Size;
    private readonly int[] columnOrder = tree.ColumnOrder;
    private readonly int[] preferredRows = Patterns.Inverse(tree.RowPositions);
    private readonly int[] pivotRows = new int[pattern.Size];
    private readonly int[] stepOfRow = new int[pattern.Size];

    /// <summary>
    /// Step k owns a column of U from starts[k], in an order fit for elimination, then one of L from lowerStarts[k].
    /// </summary>
    private readonly int[] starts = new int[pattern.Size + 1];
    private readonly int[] lowerStarts = new int[pattern.Size];
    private readonly double[] inversePivots = new double[pattern.Size];

    [Transient]
    private readonly double[] work = new double[pattern.Size];

    [Transient]
    private readonly int[] marks = new int[pattern.Size];

    [Transient]
    private readonly int[] reached = new int[pattern.Size];

    [Transient]
    private readonly int[] path = new int[pattern.Size];

    [Transient]
    private readonly int[] cursors = new int[pattern.Size];
    private readonly bool[] isLive = new bool[pattern.Count];

    // This is the fallback, and mostly not needed. Memory that is not cleared costs nothing until it is used.
    private int[] rows = GC.AllocateUninitializedArray<int>(RoomFor(pattern, tree));
    private double[] factors = GC.AllocateUninitializedArray<double>(RoomFor(pattern, tree));
    private bool hasPivots;

    public override double FactorWork => SolveWork * (1 + (starts[size] / (2.0 * size)));

    public override double SolveWork => starts[size] + (10.0 * size);

    public override bool Factor(ReadOnlySpan<double> values)
    {
        hasPivots = (!FindsNewEntries(values) && hasPivots && Refactor(values)) || FactorAfresh(values);
        return hasPivots;
    }

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        rightSide[..size].CopyTo(work);
        for (int k = 0; k < size; k++)
        {
            Subtract(work[pivotRows[k]], lowerStarts[k], starts[k + 1]);
        }

        for (int k = size - 1; k >= 0; k--)
        {
            double value = work[pivotRows[k]] * inversePivots[k];
            rightSide[columnOrder[k]] = value;
            Subtract(value, starts[k], lowerStarts[k]);
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref hasPivots);
        archive.Values(pivotRows);
        archive.Values(stepOfRow);
        archive.Values(starts);
        archive.Values(lowerStarts);
        archive.Values(inversePivots);
        archive.Values(isLive);

        // Beyond the factors lies memory that was never cleared.
        int used = hasPivots ? starts[size] : 0;
        if (used > rows.Length)
        {
            rows = new int[2 * used];
            factors = new double[2 * used];
        }

        archive.Values(rows.AsSpan(0, used));
        archive.Values(factors.AsSpan(0, used));
    }

    private static int RoomFor(SparsityPattern pattern, AssemblyTree tree) =>
        checked((int)((3 * tree.FactorCount) + pattern.Size));

    [MethodImpl(Hot)]
    private bool FindsNewEntries(ReadOnlySpan<double> values)
    {
        bool hasFound = false;
        for (int entry = 0; entry < isLive.Length; entry++)
        {
            if (!isLive[entry] && values[entry] != 0)
            {
                isLive[entry] = true;
                hasFound = true;
            }
        }

        return hasFound;
    }

    [MethodImpl(Hot)]
    private bool Refactor(ReadOnlySpan<double> values)
    {
        Array.Clear(work);
        for (int k = 0; k < size; k++)
        {
            ApplyEarlierSteps(k, values);
            if (!FinishStep(k, LargestReusedMultiplier))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    private bool FactorAfresh(ReadOnlySpan<double> values)
    {
        Array.Clear(work);
        Array.Fill(stepOfRow, -1);
        Array.Fill(marks, -1);
        for (int k = 0; k < size; k++)
        {
            Span<int> touched = reached.AsSpan(Reach(k));
            int used = starts[k];
            int best = -1;
            if (used + touched.Length > rows.Length)
            {
                Array.Resize(ref rows, 2 * rows.Length);
                Array.Resize(ref factors, rows.Length);
            }

            foreach (int row in touched)
            {
                if (stepOfRow[row] >= 0)
                {
                    rows[used++] = row;
                }
            }

            lowerStarts[k] = used;
            ApplyEarlierSteps(k, values);
            foreach (int row in touched)
            {
                best = stepOfRow[row] < 0 && (best < 0 || Math.Abs(work[row]) > Math.Abs(work[best])) ? row : best;
            }

            if (best < 0)
            {
                return false;
            }

            int preferred = preferredRows[k];
            bool isGood =
                stepOfRow[preferred] < 0
                && Math.Abs(work[preferred]) > Math.Max(pivotFloor, DiagonalPreference * Math.Abs(work[best]));
            int pivotRow = isGood ? preferred : best;
            pivotRows[k] = pivotRow;
            stepOfRow[pivotRow] = k;
            foreach (int row in touched)
            {
                if (stepOfRow[row] < 0)
                {
                    rows[used++] = row;
                }
            }

            starts[k + 1] = used;
            if (!FinishStep(k, double.MaxValue))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Fills the end of reached with the rows that step k touches, each before those it updates, and gives their start.
    /// </summary>
    [MethodImpl(Hot)]
    private int Reach(int k)
    {
        int first = size;
        int column = columnOrder[k];
        for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
        {
            int root = pattern.Rows[entry];
            int depth = marks[root] == k || !isLive[entry] ? -1 : 0;
            path[0] = root;
            while (depth >= 0)
            {
                int row = path[depth];
                int step = stepOfRow[row];
                int end = step < 0 ? 0 : starts[step + 1];
                int cursor =
                    marks[row] == k ? cursors[depth]
                    : step < 0 ? 0
                    : lowerStarts[step];
                marks[row] = k;
                while (cursor < end && marks[rows[cursor]] == k)
                {
                    cursor++;
                }

                if (cursor < end)
                {
                    cursors[depth] = cursor;
                    path[++depth] = rows[cursor];
                }
                else
                {
                    reached[--first] = row;
                    depth--;
                }
            }
        }

        return first;
    }

    [MethodImpl(Hot)]
    private void ApplyEarlierSteps(int k, ReadOnlySpan<double> values)
    {
        int column = columnOrder[k];
        for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
        {
            work[pattern.Rows[entry]] = values[entry];
        }

        for (int entry = starts[k]; entry < lowerStarts[k]; entry++)
        {
            int row = rows[entry];
            int step = stepOfRow[row];
            double factor = work[row];
            factors[entry] = factor;
            Subtract(factor, lowerStarts[step], starts[step + 1]);
            work[row] = 0;
        }
    }

    [MethodImpl(Hot)]
    private bool FinishStep(int k, double largestMultiplier)
    {
        double pivot = work[pivotRows[k]];
        double inverse = 1 / pivot;
        inversePivots[k] = inverse;
        bool isSound = Math.Abs(pivot) > pivotFloor && double.IsFinite(pivot * inverse);
        work[pivotRows[k]] = 0;
        for (int entry = lowerStarts[k]; entry < starts[k + 1]; entry++)
        {
            double multiplier = work[rows[entry]] * inverse;
            factors[entry] = multiplier;
            isSound &= Math.Abs(multiplier) <= largestMultiplier;
            work[rows[entry]] = 0;
        }

        return isSound;
    }

    [MethodImpl(Inline)]
    private void Subtract(double value, int start, int end)
    {
        fixed (
            double* x = work,
                entries = factors
        )
        fixed (int* indices = rows)
        {
            for (nint entry = start; entry < end; entry++)
            {
                x[indices[entry]] -= value * entries[entry];
            }
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Sparse LU as a sequence of small dense eliminations, with the pivots fixed in advance. Gives up when a multiplier
/// grows large, which does not happen to the nearly dominant diagonals of most large physical systems.
/// </summary>
internal sealed unsafe class MultifrontalLu : Factorization
{
    private const double LargestMultiplier = 100;
    private const int PanelWidth = 4;

    private readonly double pivotFloor;
    private readonly Supernode[] blocks;
    private readonly int[] rowPositions;
    private readonly int[] columnPositions;

    /// <summary>The borders of all fronts, as positions in the order and as indices within the parent.</summary>
    private readonly int[] borders;
    private readonly int[] bordersInParent;

    /// <summary>The entries of the matrix, grouped by front, and their places there.</summary>
    private readonly int[] entries;
    private readonly int[] places;

    /// <summary>
    /// For each pivot, the column of L below it and the row of U to its right, the row divided by the pivot.
    /// </summary>
    private readonly double[] lower;
    private readonly double[] upper;
    private readonly double[] inversePivots;

    [Transient]
    private readonly double[] front;

    [Transient]
    private readonly double[] stack;

    [Transient]
    private readonly int[] stackedBlocks;

    [Transient]
    private readonly double[] work;

    [MethodImpl(Hot)]
    public MultifrontalLu(SparsityPattern pattern, AssemblyTree tree, double pivotFloor)
    {
        this.pivotFloor = pivotFloor;
        rowPositions = tree.RowPositions;
        columnPositions = tree.ColumnPositions;
        List<AssemblyTree.Front> fronts = tree.Fronts;
        var frontOf = new int[pattern.Size];
        for (int index = 0; index < fronts.Count; index++)
        {
            frontOf.AsSpan(fronts[index].First, fronts[index].Width).Fill(index);
        }

        int[] owners = pattern.Places((row, column) => frontOf[Math.Min(rowPositions[row], columnPositions[column])]);
        int[] columns = pattern.Columns();
        entries = Patterns.SortByKey(Patterns.Identity(pattern.Count), owners, fronts.Count);
        places = new int[entries.Length];
        blocks = new Supernode[fronts.Count];
        borders = new int[fronts.Sum(item => item.Border.Length)];
        bordersInParent = new int[borders.Length];
        int entry = 0;
        int borderCount = 0;
        int tallest = 0;
        long stacked = 0;
        long deepest = 0;
        for (int index = 0; index < blocks.Length; index++)
        {
            AssemblyTree.Front current = fronts[index];
            for (; entry < entries.Length && owners[entries[entry]] == index; entry++)
            {
                places[entry] =
                    (current.IndexOf(columnPositions[columns[entries[entry]]]) * VectorArena.Padded(current.Height))
                    + current.IndexOf(rowPositions[pattern.Rows[entries[entry]]]);
            }

            blocks[index] = new Supernode(
                current.First,
                current.Width,
                current.Height,
                borderCount,
                current.Children.Length,
                entry
            );
            foreach (int position in current.Border)
            {
                borders[borderCount] = position;
                bordersInParent[borderCount++] = fronts[frontOf[current.Border[0]]].IndexOf(position);
            }

            foreach (AssemblyTree.Front child in current.Children)
            {
                stacked -= (long)child.Border.Length * child.Border.Length;
            }

            stacked += (long)current.Border.Length * current.Border.Length;
            deepest = Math.Max(deepest, stacked);
            tallest = Math.Max(tallest, current.Height);
            FactorWork += 30 + ((double)current.Height * current.Height * (2 + (current.Width / 16.0)));
        }

        lower = new double[tree.FactorCount + Lanes];
        upper = new double[tree.FactorCount + Lanes];
        inversePivots = new double[pattern.Size];
        work = new double[pattern.Size];
        stackedBlocks = new int[blocks.Length];
        front = new double[checked((VectorArena.Padded(tallest) * tallest) + (2 * Lanes))];
        stack = new double[deepest + Lanes];
        SolveWork = tree.FactorCount + (10.0 * pattern.Size);
    }

    public override double FactorWork { get; }

    public override double SolveWork { get; }

    [MethodImpl(Hot)]
    public override bool Factor(ReadOnlySpan<double> values)
    {
        fixed (
            double* unaligned = front,
                stackStart = stack,
                lowerStart = lower,
                upperStart = upper
        )
        fixed (int* inParent = bordersInParent)
        {
            double* f = (double*)(((nuint)unaligned + 63) & ~(nuint)63);
            double* top = stackStart;
            double* l = lowerStart;
            double* u = upperStart;
            int entry = 0;
            int depth = 0;
            for (int index = 0; index < blocks.Length; index++)
            {
                Supernode block = blocks[index];
                nint height = block.Height;
                nint stride = VectorArena.Padded(block.Height);
                nint rest = height - block.Width;
                for (nint i = 0; i < stride * height; i += Lanes)
                {
                    Vector512<double>.Zero.Store(f + i);
                }

                for (; entry < block.EntriesEnd; entry++)
                {
                    f[places[entry]] = values[entries[entry]];
                }

                for (int child = 0; child < block.Children; child++)
                {
                    Supernode below = blocks[stackedBlocks[--depth]];
                    nint count = below.Height - below.Width;
                    top -= count * count;
                    AddUpdate(f, stride, top, inParent + below.BorderStart, count);
                }

                if (!Eliminate(f, stride, block, ref l, ref u))
                {
                    return false;
                }

                for (nint j = block.Width; j < height; j++, top += rest)
                {
                    Simd.Copy(top, f + (j * stride) + block.Width, (int)rest);
                }

                stackedBlocks[depth] = index;
                depth += rest > 0 ? 1 : 0;
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        fixed (
            double* x = work,
                local = front,
                lowerStart = lower,
                upperStart = upper,
                inverses = inversePivots
        )
        fixed (int* allBorders = borders)
        {
            for (int i = 0; i < rowPositions.Length; i++)
            {
                x[rowPositions[i]] = rightSide[i];
            }

            double* l = lowerStart;
            foreach (ref readonly Supernode block in blocks.AsSpan())
            {
                l = Forward(
                    l,
                    x,
                    x + block.First,
                    allBorders + block.BorderStart,
                    block.Width,
                    block.Height - block.Width,
                    local
                );
            }

            double* u = upperStart + (l - lowerStart);
            for (int index = blocks.Length - 1; index >= 0; index--)
            {
                ref readonly Supernode block = ref blocks[index];
                u = Backward(
                    u,
                    x,
                    block.First,
                    allBorders + block.BorderStart,
                    block.Width,
                    block.Height - block.Width,
                    local,
                    inverses
                );
            }

            for (int i = 0; i < columnPositions.Length; i++)
            {
                rightSide[i] = x[columnPositions[i]];
            }
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Values(lower);
        archive.Values(upper);
        archive.Values(inversePivots);
    }

    [MethodImpl(Inline)]
    private static double* Forward(double* l, double* x, double* own, int* border, nint width, nint rest, double* local)
    {
        if (width == 1)
        {
            double value = *own;
            for (nint i = 0; i < rest; i++)
            {
                x[border[i]] -= value * l[i];
            }

            return l + rest;
        }

        for (nint i = 0; i < rest; i += Lanes)
        {
            Vector512<double>.Zero.Store(local + i);
        }

        for (nint k = 0; k < width; k++, l += rest)
        {
            double value = own[k];
            for (nint i = k + 1; i < width; i++)
            {
                own[i] -= value * *l++;
            }

            // What the last register reads beyond the column lands in lanes that nobody uses.
            for (nint i = 0; i < rest; i += Lanes)
            {
                Simd.Fma(Simd.Splat(value), Simd.Load(l + i), Simd.Load(local + i)).Store(local + i);
            }
        }

        for (nint i = 0; i < rest; i++)
        {
            x[border[i]] -= local[i];
        }

        return l;
    }

    [MethodImpl(Inline)]
    private static double* Backward(
        double* u,
        double* x,
        nint first,
        int* border,
        nint width,
        nint rest,
        double* local,
        double* inverses
    )
    {
        if (width == 1)
        {
            u -= rest;
            double sum = x[first] * inverses[first];
            for (nint i = rest - 1; i >= 0; i--)
            {
                sum -= u[i] * x[border[i]];
            }

            x[first] = sum;
            return u;
        }

        Vector512<double>.Zero.Store(local + rest);
        for (nint i = 0; i < rest; i++)
        {
            local[i] = x[border[i]];
        }

        for (nint k = width - 1; k >= 0; k--)
        {
            u -= rest;
            Vector512<double> sums = default;
            for (nint i = 0; i < rest; i += Lanes)
            {
                sums = Simd.Fma(Simd.Load(u + i), Simd.Load(local + i), sums);
            }

            double sum = (x[first + k] * inverses[first + k]) - Vector512.Sum(sums);
            for (nint i = width - 1; i > k; i--)
            {
                sum -= *--u * x[first + i];
            }

            x[first + k] = sum;
        }

        return u;
    }

    [MethodImpl(Inline)]
    private static void AddUpdate(double* f, nint stride, double* update, int* indices, nint count)
    {
        for (nint j = 0; j < count; j++, update += count)
        {
            double* column = f + (indices[j] * stride);
            for (nint i = 0; i < count; i++)
            {
                column[indices[i]] += update[i];
            }
        }
    }

    /// <summary>
    /// Works on whole aligned registers. A finished column is zero down to its pivot, so the rows above come to no
    /// harm, and a panel of finished columns updates the rest of the front in one pass.
    /// </summary>
    [MethodImpl(Hot)]
    private bool Eliminate(double* f, nint stride, Supernode block, ref double* l, ref double* u)
    {
        nint height = block.Height;
        Vector512<double> peak = default;
        for (nint panel = 0; panel < block.Width; panel += PanelWidth)
        {
            nint end = Math.Min(panel + PanelWidth, block.Width);
            nint top = panel & -Lanes;
            bool isFull = end - panel == PanelWidth;
            for (nint k = panel; k < end; k++)
            {
                double* column = f + (k * stride);
                double pivot = column[k];
                double inverse = 1 / pivot;
                inversePivots[block.First + k] = inverse;
                if (!(Math.Abs(pivot) > pivotFloor && double.IsFinite(pivot * inverse)))
                {
                    return false;
                }

                for (nint i = top; i < stride; i += Lanes)
                {
                    Vector512<double> isBelow = Vector512.GreaterThan(Vector512<double>.Indices, Simd.Splat(k - i));
                    Vector512<double> multipliers = isBelow & (Simd.Load(column + i) * inverse);
                    multipliers.Store(column + i);
                    peak = Simd.Peak(peak, multipliers);
                }

                for (nint j = k + 1; j < (isFull ? end : height); j++)
                {
                    double* other = f + (j * stride);
                    u[j - k - 1] = other[k] * inverse;
                    Simd.Subtract(other + top, other[k], column + top, stride - top);
                }

                Simd.Copy(l, column + k + 1, (int)(height - k - 1));
                l += height - k - 1;
                u += height - k - 1;
            }

            if (isFull)
            {
                UpdateByPanel(f, stride, height, panel);
                double* rowEnd = u;
                for (nint k = end - 1; k >= panel; rowEnd -= height - k - 1, k--)
                {
                    double inverse = inversePivots[block.First + k];
                    for (nint j = end; j < height; j++)
                    {
                        rowEnd[j - height] = f[(j * stride) + k] * inverse;
                    }
                }
            }
        }

        return Simd.Largest(peak) <= LargestMultiplier;
    }

    [MethodImpl(Inline)]
    private static void UpdateByPanel(double* f, nint stride, nint height, nint panel)
    {
        double* a = f + (panel * stride);
        double* b = a + stride;
        double* c = b + stride;
        double* d = c + stride;
        for (double* other = d + stride; other < f + (height * stride); other += stride)
        {
            double u0 = other[panel];
            double u1 = other[panel + 1] - (a[panel + 1] * u0);
            double u2 = other[panel + 2] - (a[panel + 2] * u0) - (b[panel + 2] * u1);
            double u3 = other[panel + 3] - (a[panel + 3] * u0) - (b[panel + 3] * u1) - (c[panel + 3] * u2);
            Vector512<double> v0 = Simd.Splat(-u0);
            Vector512<double> v1 = Simd.Splat(-u1);
            Vector512<double> v2 = Simd.Splat(-u2);
            Vector512<double> v3 = Simd.Splat(-u3);
            for (nint i = panel & -Lanes; i < stride; i += Lanes)
            {
                Vector512<double> sum = Simd.Fma(
                    v1,
                    Simd.Load(b + i),
                    Simd.Fma(v0, Simd.Load(a + i), Simd.Load(other + i))
                );
                Simd.Fma(v3, Simd.Load(d + i), Simd.Fma(v2, Simd.Load(c + i), sum)).Store(other + i);
            }
        }
    }

    private readonly record struct Supernode(
        int First,
        int Width,
        int Height,
        int BorderStart,
        int Children,
        int EntriesEnd
    );
}

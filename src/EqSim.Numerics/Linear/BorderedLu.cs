using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Block elimination of [A B; C D], in which A is a band and the rest a narrow border. Where A is singular by itself,
/// or nearly so, the whole goes to sparse LU, which pivots across the border.
/// </summary>
internal sealed unsafe class BorderedLu : Factorization
{
    // In a scaled matrix, more than this in A⁻¹B would cost too many digits.
    private const double LargestResponse = 1e7;

    // A sum this small beside its terms is what rounding has left of zero.
    private const double Cancellation = 1e-14;

    private readonly SparsityPattern pattern;
    private readonly double pivotFloor;
    private readonly int inner;
    private readonly Factorization band;
    private readonly Factorization corner;

    // The entries of A, and for each row of the border the entries of C with their columns and values.
    private readonly int[] bandEntries;
    private readonly int[][] lowerEntries;
    private readonly int[][] lowerColumns;
    private readonly double[][] lowerValues;

    // A⁻¹B by columns; empty where B has no entry.
    private readonly double[][] responses;

    [Transient]
    private readonly double[] bandValues;

    [Transient]
    private readonly double[] cornerValues;
    private Factorization? whole;
    private bool isWhole;

    private BorderedLu(SparsityPattern pattern, double pivotFloor, Factorization band, int[] bandEntries)
    {
        this.pattern = pattern;
        this.pivotFloor = pivotFloor;
        this.band = band;
        this.bandEntries = bandEntries;
        int border = pattern.Border;
        inner = pattern.Size - border;
        int[] columns = pattern.Columns();
        ILookup<int, int> lower = Enumerable
            .Range(0, pattern.ColumnStarts[inner])
            .Where(entry => pattern.Rows[entry] >= inner)
            .ToLookup(entry => pattern.Rows[entry]);
        lowerEntries = [.. Enumerable.Range(inner, border).Select(row => lower[row].ToArray())];
        lowerColumns = Array.ConvertAll(lowerEntries, entries => Array.ConvertAll(entries, entry => columns[entry]));
        lowerValues = Array.ConvertAll(lowerEntries, entries => new double[entries.Length]);
        responses =
        [
            .. Enumerable
                .Range(inner, border)
                .Select(column => new double[pattern.Column(column) is [var first, ..] && first < inner ? inner : 0]),
        ];
        bandValues = new double[bandEntries.Length];
        cornerValues = new double[border * border];
        var full = new SparsityPattern(
            [.. Enumerable.Range(0, border + 1).Select(column => column * border)],
            [.. Enumerable.Range(0, border * border).Select(entry => entry % border)]
        );
        corner = LinearSolvers.Choose(full, judgesRank: pivotFloor > 0);
    }

    public override double FactorWork =>
        isWhole
            ? whole!.FactorWork
            : band.FactorWork + corner.FactorWork + (responses.Count(column => column.Length > 0) * SolveWork);

    public override double SolveWork =>
        isWhole ? whole!.SolveWork : band.SolveWork + corner.SolveWork + pattern.Count - bandEntries.Length;

    private Factorization Whole => whole ??= LinearSolvers.Sparse(pattern, pivotFloor);

    /// <summary>Null if what the border leaves is no narrow band.</summary>
    public static BorderedLu? Of(SparsityPattern pattern, double pivotFloor)
    {
        int inner = pattern.Size - pattern.Border;
        int[] starts = new int[inner + 1];
        List<int> entries = [];
        for (int column = 0; column < inner; column++)
        {
            for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
            {
                if (pattern.Rows[entry] < inner)
                {
                    entries.Add(entry);
                }
            }

            starts[column + 1] = entries.Count;
        }

        var rest = new SparsityPattern(starts, [.. entries.Select(entry => pattern.Rows[entry])]);
        return inner > 2 && LinearSolvers.Banded(rest, pivotFloor) is { } band
            ? new BorderedLu(pattern, pivotFloor, band, [.. entries])
            : null;
    }

    public override bool Factor(ReadOnlySpan<double> values)
    {
        isWhole = !FactorBand(values);
        return isWhole ? Whole.Factor(values) : FactorCorner(values);
    }

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        if (isWhole)
        {
            whole!.Solve(rightSide);
            return;
        }

        Span<double> last = rightSide.Slice(inner, responses.Length);
        band.Solve(rightSide[..inner]);
        for (int row = 0; row < last.Length; row++)
        {
            last[row] -= LowerTimes(row, rightSide, out _);
        }

        corner.Solve(last);
        for (int column = 0; column < last.Length; column++)
        {
            fixed (
                double* solution = rightSide,
                    response = responses[column]
            )
            {
                Simd.Subtract(solution, last[column], response, responses[column].Length);
            }
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref isWhole);
        band.Transfer(archive);
        corner.Transfer(archive);
        Array.ForEach(lowerValues, archive.Values);
        Array.ForEach(responses, archive.Values);
        whole = archive.Part(whole, () => Whole);
    }

    [MethodImpl(Hot)]
    private static void Gather(ReadOnlySpan<double> values, int[] entries, double[] target)
    {
        for (int i = 0; i < entries.Length; i++)
        {
            target[i] = values[entries[i]];
        }
    }

    [MethodImpl(Hot)]
    private bool FactorBand(ReadOnlySpan<double> values)
    {
        Gather(values, bandEntries, bandValues);
        if (!band.Factor(bandValues))
        {
            return false;
        }

        double largest = pivotFloor > 0 ? LargestResponse : double.MaxValue;
        for (int column = 0; column < responses.Length; column++)
        {
            double[] response = responses[column];
            if (response.Length == 0)
            {
                continue;
            }

            Array.Clear(response);
            int end = pattern.ColumnStarts[inner + column + 1];
            for (int entry = pattern.ColumnStarts[inner + column]; entry < end && pattern.Rows[entry] < inner; entry++)
            {
                response[pattern.Rows[entry]] = values[entry];
            }

            band.Solve(response);
            foreach (double value in response)
            {
                if (!(Math.Abs(value) <= largest))
                {
                    return false;
                }
            }
        }

        return true;
    }

    // The Schur complement D - C A⁻¹ B.
    private bool FactorCorner(ReadOnlySpan<double> values)
    {
        int border = responses.Length;
        for (int row = 0; row < border; row++)
        {
            Gather(values, lowerEntries[row], lowerValues[row]);
            for (int column = 0; column < border; column++)
            {
                double own = pattern.PlaceOf(inner + row, inner + column) is >= 0 and int entry ? values[entry] : 0;
                double size = 0;
                double rest = responses[column].Length == 0 ? own : own - LowerTimes(row, responses[column], out size);
                cornerValues[(column * border) + row] =
                    pivotFloor > 0 && Math.Abs(rest) < Cancellation * size ? 0 : rest;
            }
        }

        return corner.Factor(cornerValues);
    }

    /// <param name="size">The sum of the terms' magnitudes.</param>
    [MethodImpl(Hot)]
    private double LowerTimes(int row, ReadOnlySpan<double> vector, out double size)
    {
        int[] columns = lowerColumns[row];
        double[] values = lowerValues[row];
        double sum = 0;
        double magnitudes = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            double term = values[i] * vector[columns[i]];
            sum += term;
            magnitudes += Math.Abs(term);
        }

        size = magnitudes;
        return sum;
    }
}

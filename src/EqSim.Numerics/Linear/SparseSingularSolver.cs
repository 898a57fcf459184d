using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Solves large systems that may be singular but consistent, for the solution nearest to zero. With a small δ, the
/// matrix [δ Aᵀ; A -δ] is regular whatever A is, and as sparse. Refinement removes what δ has changed.
/// </summary>
[Transient]
public sealed class SparseSingularSolver
{
    private const double Damping = 1e-9;
    private const int Refinements = 3;

    // How nearly each equation must hold, beside the largest term of any.
    private const double Consistency = 1e-11;

    private readonly SparsityPattern pattern;
    private readonly Equilibration scaling;
    private readonly SparsityPattern augmented;
    private readonly AssemblyTree tree;
    private readonly int[] columns;
    private readonly int[] places;
    private readonly double[] entries;
    private readonly double[] matrix;
    private readonly double[] work;
    private readonly double[] solution;
    private SparseLu? factors;

    public SparseSingularSolver(SparsityPattern pattern)
    {
        this.pattern = pattern;
        int size = pattern.Size;
        scaling = new Equilibration(pattern);
        columns = pattern.Columns();
        int[] lowered = Array.ConvertAll(pattern.Rows, row => size + row);
        int[] diagonal = Patterns.Identity(2 * size);
        augmented = Patterns.FromEntries(
            2 * size,
            [.. lowered, .. columns, .. diagonal],
            [.. columns, .. lowered, .. diagonal],
            out places
        );
        tree = new AssemblyTree(augmented);
        entries = new double[pattern.Count];
        matrix = new double[augmented.Count];
        work = new double[2 * size];
        solution = new double[size];
    }

    /// <summary>Replaces the right side by the solution, or leaves it alone and gives false if there is none.</summary>
    public bool Solve(ReadOnlySpan<double> values, Span<double> rightSide)
    {
        if ((factors is null || !values.SequenceEqual(entries)) && !Factor(values))
        {
            return false;
        }

        Array.Clear(solution);
        for (int step = 0; step < Refinements; step++)
        {
            FindResiduals(rightSide);
            factors!.Solve(work);
            for (int i = 0; i < solution.Length; i++)
            {
                solution[i] += work[i];
            }
        }

        double allowed = Consistency * FindResiduals(rightSide);
        if (!Array.TrueForAll(work, residual => Math.Abs(residual) <= allowed))
        {
            return false;
        }

        solution.CopyTo(rightSide);
        return true;
    }

    // Scaling the columns would change which solution is the nearest. The pivots are found afresh, so that the result
    // does not depend on the matrices before.
    private bool Factor(ReadOnlySpan<double> values)
    {
        factors = null;
        if (!scaling.Scale(values))
        {
            return false;
        }

        values.CopyTo(entries);
        for (int entry = 0; entry < entries.Length; entry++)
        {
            double scaled = entries[entry] * scaling.RowFactors[pattern.Rows[entry]];
            matrix[places[entry]] = scaled;
            matrix[places[entries.Length + entry]] = scaled;
        }

        for (int i = 0; i < work.Length; i++)
        {
            matrix[places[(2 * entries.Length) + i]] = i < pattern.Size ? Damping : -Damping;
        }

        var fresh = new SparseLu(augmented, tree, pivotFloor: 0);
        factors = fresh.Factor(matrix) ? fresh : null;
        return factors is not null;
    }

    // Leaves the scaled residuals in the lower half of the work vector, and zeros above. Gives the largest term.
    private double FindResiduals(ReadOnlySpan<double> rightSide)
    {
        Array.Clear(work);
        Span<double> residuals = work.AsSpan(pattern.Size);
        double largest = 0;
        for (int row = 0; row < residuals.Length; row++)
        {
            residuals[row] = rightSide[row] * scaling.RowFactors[row];
            largest = Math.Max(largest, Math.Abs(residuals[row]));
        }

        for (int entry = 0; entry < entries.Length; entry++)
        {
            double term = matrix[places[entry]] * solution[columns[entry]];
            residuals[pattern.Rows[entry]] -= term;
            largest = Math.Max(largest, Math.Abs(term));
        }

        return largest;
    }
}

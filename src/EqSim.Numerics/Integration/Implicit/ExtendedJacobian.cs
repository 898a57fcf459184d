using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Stands for df/dy by an <see cref="IExtendedJacobian"/>. Only the states are shifted, so solving with zeros on the
/// right of the algebraic equations eliminates their unknowns, and gives what σI - df/dy would.
/// </summary>
internal sealed unsafe class ExtendedJacobian : OdeJacobian
{
    // Beside the largest entry of its column: what is added to a diagonal to make a singular matrix regular.
    private const double Regularisation = 1e-9;

    // The derivatives, the partial derivatives, and putting those in their places.
    private const double WorkOfUpdate = 4;

    private readonly Trajectory path;
    private readonly IExtendedJacobian source;
    private readonly VectorArena memory;

    [Transient]
    private readonly double* centre;

    [Transient]
    private readonly double* direction;

    [Transient]
    private readonly double* product;

    [Transient]
    private readonly double* moved;

    // The entries on the diagonal, and the pattern that they are of.
    [Transient]
    private int[] diagonal = [];

    [Transient]
    private SparsityPattern? patternOfDiagonal;
    private double spectralRadius = double.NaN;
    private bool isRegularised;

    public ExtendedJacobian(Trajectory path, IExtendedJacobian source)
    {
        this.path = path;
        this.source = source;
        memory = new VectorArena(path.Size, path.Loops);
        centre = memory.Take();
        direction = memory.Take();
        product = memory.Take();
        moved = memory.Take();
    }

    public override SparsityPattern ShiftedPattern => source.Pattern;

    public override ReadOnlySpan<int> StatePlaces => source.StatePlaces;

    public override double EvaluationWork => 100 + (16.0 * path.Size);

    public override void Update(double time, double* state, double* slope)
    {
        source.Evaluate(time, new ReadOnlySpan<double>(state, path.Size));
        spectralRadius = double.NaN;
        isRegularised = false;
        Updates++;
        UpdateWork = WorkOfUpdate;
        path.Work += UpdateWork;
    }

    /// <summary>
    /// An algebraic loop may leave a variable open, as between two ideal switches, and yet give the derivatives.
    /// </summary>
    public override bool TryRegularise()
    {
        bool isNew = !isRegularised;
        isRegularised = true;
        return isNew;
    }

    [MethodImpl(Hot)]
    public override void Shift(double shift, Span<double> matrix)
    {
        if (patternOfDiagonal != source.Pattern)
        {
            FindDiagonal();
        }

        ReadOnlySpan<double> values = source.Values;
        for (int entry = 0; entry < values.Length; entry++)
        {
            matrix[entry] = -values[entry];
        }

        if (isRegularised)
        {
            Regularise(matrix);
        }

        int[] entries = diagonal;
        foreach (int place in source.StatePlaces)
        {
            if (place < entries.Length)
            {
                matrix[entries[place]] = shift - values[entries[place]];
            }
        }
    }

    /// <summary>By differences at the end of the last step, which need no factors of the algebraic equations.</summary>
    public override double SpectralRadius()
    {
        if (double.IsNaN(spectralRadius))
        {
            bool isDefined = path.TryEvaluate(path.Time, path.State, centre);
            spectralRadius = isDefined ? PowerIteration(path, direction, product) : double.PositiveInfinity;
        }

        return spectralRadius;
    }

    /// <summary>The entries tell nothing of that.</summary>
    public override double GreatestGrowthRate() => double.PositiveInfinity;

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        archive.Value(ref spectralRadius);
        archive.Value(ref isRegularised);
    }

    protected override void Multiply(double* vector, double* result)
    {
        double one = 1;
        double minusOne = -1;
        double* before = centre;
        path.Loops.Combine(moved, path.State, &vector, &one, 1, path.Length);
        if (!path.TryEvaluate(path.Time, moved, result))
        {
            new Span<double>(result, path.Size).Fill(double.PositiveInfinity);
        }

        path.Loops.Combine(result, result, &before, &minusOne, 1, path.Length);
        GC.KeepAlive(memory);
    }

    private void FindDiagonal()
    {
        SparsityPattern pattern = source.Pattern;
        patternOfDiagonal = pattern;
        diagonal = [.. Enumerable.Range(0, pattern.Size).Select(column => pattern.PlaceOf(column, column))];
    }

    private void Regularise(Span<double> matrix)
    {
        int[] starts = source.Pattern.ColumnStarts;
        for (int column = 0; column < diagonal.Length; column++)
        {
            double largest = 0;
            foreach (double value in matrix[starts[column]..starts[column + 1]])
            {
                largest = Math.Max(largest, Math.Abs(value));
            }

            matrix[diagonal[column]] += largest > 0 ? Regularisation * largest : 1;
        }
    }
}

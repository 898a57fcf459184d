using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>The matrix df/dy itself, from the system or by differences.</summary>
internal sealed unsafe class StateJacobian : OdeJacobian
{
    /// <summary>A row with more entries is lumped in differences. The Newton iteration needs no exact matrix.</summary>
    private const int LongestExactRow = 200;

    /// <summary>As a share of a small state's own size.</summary>
    private const double LargestIncrement = 1e-4;

    /// <summary>In evaluations.</summary>
    private const double LeastAnalyticWork = 2;

    private readonly Trajectory path;
    private readonly double analyticWork;
    private readonly SparsityPattern pattern;
    private readonly VectorArena memory;

    [Transient]
    private readonly double[] increments;
    private readonly double* centre;
    private readonly double* direction;
    private DifferenceJacobian? differences;
    private double spectralRadius = double.NaN;
    private double differenceSign = 1;

    public StateJacobian(Trajectory path)
    {
        this.path = path;
        pattern = path.System.JacobianPattern;
        int[] diagonal = Patterns.Identity(path.Size);
        ShiftedPattern = Patterns.FromEntries(
            path.Size,
            [.. pattern.Rows, .. diagonal],
            [.. pattern.Columns(), .. diagonal],
            out int[] places
        );
        Places = places[..pattern.Count];
        DiagonalPlaces = places[pattern.Count..];
        Values = new double[pattern.Count];
        increments = new double[path.Size];
        memory = new VectorArena(path.Size, path.Loops);
        centre = memory.Take();
        direction = memory.Take();
        var operations = path.System.Operations;
        EvaluationWork = Math.Max(operations.Derivatives, 100 + (10.0 * path.Size) + (2.0 * pattern.Count));
        analyticWork = Math.Max(LeastAnalyticWork, operations.Jacobian / EvaluationWork);
    }

    public override SparsityPattern ShiftedPattern { get; }

    public double[] Values { get; }

    /// <summary>Where each value, and each element of the diagonal, lies in <see cref="ShiftedPattern"/>.</summary>
    public int[] Places { get; }

    public int[] DiagonalPlaces { get; }

    public override double EvaluationWork { get; }

    [MethodImpl(Hot)]
    public override void Update(double time, double* state, double* slope)
    {
        double workBefore = path.Work;
        spectralRadius = double.NaN;
        Updates++;
        var point = new ReadOnlySpan<double>(state, path.Size);
        fixed (double* values = Values)
        {
            if (path.System.Jacobian(time, point, Values) && path.Loops.AreFinite(values, Values.Length))
            {
                path.Work += analyticWork;
            }
            else if (!TakeDifferences(time, state, slope))
            {
                Array.Clear(Values);
            }
        }

        UpdateWork = path.Work - workBefore;
    }

    public override bool ReverseDifferences()
    {
        differenceSign = -differenceSign;
        return differences is not null;
    }

    [MethodImpl(Hot)]
    public override void Shift(double shift, Span<double> matrix)
    {
        int[] places = Places;
        double[] values = Values;
        foreach (int place in DiagonalPlaces)
        {
            matrix[place] = 0;
        }

        for (int entry = 0; entry < places.Length; entry++)
        {
            matrix[places[entry]] = -values[entry];
        }

        foreach (int place in DiagonalPlaces)
        {
            matrix[place] += shift;
        }
    }

    public override double SpectralRadius()
    {
        spectralRadius = double.IsNaN(spectralRadius) ? PowerIteration(path, direction, centre) : spectralRadius;
        return spectralRadius;
    }

    /// <summary>By Gershgorin's circles of the rows or those of the columns.</summary>
    [MethodImpl(Hot)]
    public override double GreatestGrowthRate()
    {
        int[] starts = pattern.ColumnStarts;
        int[] rows = pattern.Rows;
        var rowEdges = new Span<double>(centre, path.Size);
        rowEdges.Clear();
        double byColumns = 0;
        double byRows = 0;
        for (int column = 0; column < path.Size; column++)
        {
            double edge = 0;
            for (int entry = starts[column]; entry < starts[column + 1]; entry++)
            {
                // Where the entries add up to zero, their rounding must not count as growth.
                double part = rows[entry] == column ? Values[entry] : Math.Abs(Values[entry]) * (1 - RootEpsilon);
                edge += part;
                rowEdges[rows[entry]] += part;
            }

            byColumns = Math.Max(byColumns, edge);
        }

        foreach (double edge in rowEdges)
        {
            byRows = double.MaxNative(byRows, edge);
        }

        return Math.Min(byRows, byColumns);
    }

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        archive.Value(ref spectralRadius);
        archive.Value(ref differenceSign);
        archive.Values(Values);
        memory.Transfer(archive, centre);
        memory.Transfer(archive, direction);
        if (archive.Value(differences is not null))
        {
            differences ??= new DifferenceJacobian(pattern, LongestExactRow);
        }
    }

    [MethodImpl(Hot)]
    protected override void Multiply(double* vector, double* product)
    {
        int[] starts = pattern.ColumnStarts;
        int[] rows = pattern.Rows;
        new Span<double>(product, path.Length).Clear();
        for (int column = 0; column < path.Size; column++)
        {
            for (int entry = starts[column]; entry < starts[column + 1]; entry++)
            {
                product[rows[entry]] += Values[entry] * vector[column];
            }
        }
    }

    private bool TakeDifferences(double time, double* state, double* slope)
    {
        if (slope == null)
        {
            slope = centre;
            if (!path.Evaluate(time, state, slope))
            {
                return false;
            }
        }

        differences ??= new DifferenceJacobian(pattern, LongestExactRow);
        for (int i = 0; i < increments.Length; i++)
        {
            // Well within the tolerance, but above the noise of the iterations that the derivatives may hide.
            double floor = Math.Clamp(100 * path.Tolerance, 1e-2, 1) * path.Scales.Nominal(i);
            double increment = RootEpsilon * Math.Max(Math.Abs(state[i]), floor);
            increment =
                state[i] == 0
                    ? increment
                    : Math.Min(increment, LargestIncrement * (path.Scales[i] + Math.Abs(state[i])));
            increments[i] = differenceSign * Math.CopySign(increment, differences.Lumps ? 1 : state[i]);
        }

        path.Work += differences.Colours;
        return differences.Evaluate(
            new DerivativesAtTime(path.System, time),
            new(state, path.Size),
            new(slope, path.Size),
            increments,
            Values
        );
    }

    private readonly struct DerivativesAtTime(IOdeSystem system, double time) : IVectorFunction
    {
        public bool Evaluate(ReadOnlySpan<double> point, Span<double> result) =>
            system.Derivatives(time, point, result);
    }
}

using System.Numerics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

internal unsafe interface IShiftedSystem
{
    /// <summary>The σ of the real matrix σI - J that was last factored.</summary>
    double FactoredShift { get; }

    void Solve(double* rightSide);
}

/// <summary>
/// Finds the eigenvalues of the Jacobian that take part in the present motion, by Arnoldi's iteration on the inverse of
/// σI - J. Of a small system it finds them all, and of a large one the slowest.
/// </summary>
[Transient]
internal sealed unsafe class SlowModes
{
    /// <summary>An estimate counts if one from fewer vectors agrees with it this well.</summary>
    private const double Agreement = 1e-4;
    private const int VectorsFewer = 2;

    private readonly Trajectory path;
    private readonly VectorArena memory;
    private readonly int depth;
    private readonly double* basis;
    private readonly double[,] projection;
    private readonly HessenbergEigenvalues eigenvalues;
    private readonly Complex[] found;
    private readonly Complex[] rougher;

    public SlowModes(Trajectory path)
    {
        this.path = path;
        depth = DepthFor(path.Size);
        memory = new VectorArena(path.Size, path.Loops);
        basis = memory.Take(depth + 1);
        projection = new double[depth + 1, depth];
        eigenvalues = new HessenbergEigenvalues(depth);
        found = new Complex[depth];
        rougher = new Complex[depth];
    }

    /// <summary>In floating-point operations, without the solutions.</summary>
    public static double WorkFor(int size)
    {
        int depth = DepthFor(size);
        return depth * depth * ((4.0 * size) + (60.0 * depth));
    }

    public static int DepthFor(int size) => Math.Min(size, size <= 1000 ? 30 : 12);

    public ReadOnlySpan<Complex> Find(IShiftedSystem system, double* slope)
    {
        int count = Project(system, slope);
        bool isExact = count < depth || count == path.Size;
        if (
            !eigenvalues.TryFind(projection, found.AsSpan(0, count))
            || (!isExact && !eigenvalues.TryFind(projection, rougher.AsSpan(0, count - VectorsFewer)))
        )
        {
            return [];
        }

        int kept = 0;
        foreach (Complex inverse in found.AsSpan(0, count))
        {
            if (isExact || IsAmong(inverse, rougher.AsSpan(0, count - VectorsFewer)))
            {
                found[kept++] = system.FactoredShift - (1 / inverse);
            }
        }

        GC.KeepAlive(memory);
        return found.AsSpan(0, kept);
    }

    private static bool IsAmong(Complex value, ReadOnlySpan<Complex> others)
    {
        foreach (Complex other in others)
        {
            if ((other - value).Magnitude <= Agreement * value.Magnitude)
            {
                return true;
            }
        }

        return false;
    }

    // Gives the number of vectors, which is less than the depth if they span all that the slope can reach.
    private int Project(IShiftedSystem system, double* slope)
    {
        Array.Clear(projection);
        Simd.Copy(basis, slope, path.Length);
        double length = Math.Sqrt(Dot(basis, basis));
        for (int column = 0; column < depth; column++)
        {
            double* vector = basis + (column * path.Length);
            double* next = vector + path.Length;
            if (!double.IsNormal(length))
            {
                return column;
            }

            Simd.Scale(vector, 1 / length, vector, path.Length);
            Simd.Copy(next, vector, path.Length);
            system.Solve(next);
            Orthogonalise(next, column);
            double before = Math.Sqrt(Dot(next, next));
            Orthogonalise(next, column);
            length = Math.Sqrt(Dot(next, next));

            // What a second pass still takes away was only rounding.
            length = length > before / 2 ? length : 0;
            projection[column + 1, column] = length;
        }

        return depth;
    }

    private void Orthogonalise(double* next, int column)
    {
        for (int row = 0; row <= column; row++)
        {
            double share = Dot(basis + (row * path.Length), next);
            projection[row, column] += share;
            Simd.Subtract(next, share, basis + (row * path.Length), path.Size);
        }
    }

    private double Dot(double* left, double* right)
    {
        double sum = 0;
        for (int i = 0; i < path.Size; i++)
        {
            sum += left[i] * path.Weights[i] * right[i] * path.Weights[i];
        }

        return sum;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// For systems whose columns fit one SIMD register. Gauss–Jordan elimination by columns gives the inverses outright,
/// and a solve is then a product with no chain of dependent steps. The Newton iteration absorbs the slight loss of
/// accuracy.
/// </summary>
internal sealed unsafe class RegisterRadauSystems : RadauSystems
{
    private readonly StateJacobian jacobian;
    private readonly Trajectory path;
    private readonly VectorArena memory = new(Lanes);
    private readonly int size;
    private readonly int[] places;

    /// <summary>
    /// Each holds the columns of the matrix, and after them the columns that turn from the identity into its inverse.
    /// </summary>
    private readonly Vector512<double>* single;
    private readonly Vector512<double>* real;
    private readonly Vector512<double>* imaginary;

    [Transient]
    private readonly double* dense;

    public RegisterRadauSystems(StateJacobian jacobian, Trajectory path)
    {
        this.jacobian = jacobian;
        this.path = path;
        size = path.Size;
        int[] shiftedPlaces = jacobian.ShiftedPattern.Places((row, column) => (column * Lanes) + row);
        places = Array.ConvertAll(jacobian.Places, place => shiftedPlaces[place]);
        dense = memory.Take(size);
        single = (Vector512<double>*)memory.Take(2 * size);
        real = (Vector512<double>*)memory.Take(2 * size);
        imaginary = (Vector512<double>*)memory.Take(2 * size);
    }

    public override double FactorWork => 2;

    [MethodImpl(Hot)]
    public override bool Factor(double realShift, double complexShiftReal, double complexShiftImaginary)
    {
        path.Work += FactorWork;
        double[] values = jacobian.Values;
        for (int entry = 0; entry < places.Length; entry++)
        {
            dense[places[entry]] = values[entry];
        }

        // The matrices are divided by the real shift, which keeps the squares of complex pivots in range.
        double scale = 1 / realShift;
        for (nint j = 0; j < size; j++)
        {
            Vector512<double> unit = Vector512.Equals(Vector512<double>.Indices, Simd.Splat(j)) & Vector512<double>.One;
            Vector512<double> column = Simd.Load(dense + (j * Lanes)) * scale;
            single[j] = unit - column;
            real[j] = (unit * (complexShiftReal * scale)) - column;
            imaginary[j] = unit * (complexShiftImaginary * scale);
            Vector512<double> scaledUnit = unit * scale;
            single[size + j] = scaledUnit;
            real[size + j] = scaledUnit;
            imaginary[size + j] = default;
        }

        for (nint k = 0; k < size; k++)
        {
            if (!EliminateReal(k) || !EliminateComplex(k))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    public override void SolveReal(double* rightSide)
    {
        Vector512<double> sum = default;
        for (nint j = 0; j < size; j++)
        {
            sum = Simd.Fma(single[size + j], Simd.Splat(rightSide[j]), sum);
        }

        sum.Store(rightSide);
    }

    [MethodImpl(Hot)]
    public override void SolveComplex(double* realSide, double* imaginarySide)
    {
        Vector512<double> realReal = default;
        Vector512<double> realImaginary = default;
        Vector512<double> imaginaryReal = default;
        Vector512<double> imaginaryImaginary = default;
        for (nint j = 0; j < size; j++)
        {
            Vector512<double> a = Simd.Splat(realSide[j]);
            Vector512<double> b = Simd.Splat(imaginarySide[j]);
            realReal = Simd.Fma(real[size + j], a, realReal);
            realImaginary = Simd.Fma(real[size + j], b, realImaginary);
            imaginaryReal = Simd.Fma(imaginary[size + j], a, imaginaryReal);
            imaginaryImaginary = Simd.Fma(imaginary[size + j], b, imaginaryImaginary);
        }

        (realReal - imaginaryImaginary).Store(realSide);
        (realImaginary + imaginaryReal).Store(imaginarySide);
    }

    public override void Transfer(StateArchive archive)
    {
        memory.Transfer(archive, (double*)single, 2 * size);
        memory.Transfer(archive, (double*)real, 2 * size);
        memory.Transfer(archive, (double*)imaginary, 2 * size);
    }

    [MethodImpl(Inline)]
    private static double At(Vector512<double>* columns, nint row, nint column) => ((double*)(columns + column))[row];

    [MethodImpl(Inline)]
    private void SwapColumns(Vector512<double>* columns, nint first, nint second)
    {
        (columns[first], columns[second]) = (columns[second], columns[first]);
        (columns[size + first], columns[size + second]) = (columns[size + second], columns[size + first]);
    }

    [MethodImpl(Inline)]
    private bool EliminateReal(nint k)
    {
        Vector512<double>* a = single;
        Vector512<double>* inverse = single + size;
        nint best = k;
        for (nint j = k + 1; j < size; j++)
        {
            best = Math.Abs(At(a, k, j)) > Math.Abs(At(a, k, best)) ? j : best;
        }

        if (best != k)
        {
            SwapColumns(a, k, best);
        }

        double reciprocal = 1 / At(a, k, k);
        Vector512<double> column = a[k] * reciprocal;
        Vector512<double> inverseColumn = inverse[k] * reciprocal;
        for (nint j = 0; j < size; j++)
        {
            Vector512<double> factor = Simd.Splat(-At(a, k, j));
            a[j] = Simd.Fma(factor, column, a[j]);
            inverse[j] = Simd.Fma(factor, inverseColumn, inverse[j]);
        }

        a[k] = column;
        inverse[k] = inverseColumn;
        return double.IsNormal(reciprocal);
    }

    [MethodImpl(Inline)]
    private bool EliminateComplex(nint k)
    {
        Vector512<double>* a = real;
        Vector512<double>* b = imaginary;
        nint best = k;
        double peak = 0;
        for (nint j = k; j < size; j++)
        {
            double magnitude = Math.Abs(At(a, k, j)) + Math.Abs(At(b, k, j));
            if (magnitude > peak)
            {
                best = j;
                peak = magnitude;
            }
        }

        if (best != k)
        {
            SwapColumns(a, k, best);
            SwapColumns(b, k, best);
        }

        double x = At(a, k, k);
        double y = At(b, k, k);
        double reciprocal = 1 / ((x * x) + (y * y));
        Vector512<double> p = Simd.Splat(x * reciprocal);
        Vector512<double> q = Simd.Splat(-y * reciprocal);
        Vector512<double> columnA = (a[k] * p) - (b[k] * q);
        Vector512<double> columnB = (a[k] * q) + (b[k] * p);
        Vector512<double> inverseA = (a[size + k] * p) - (b[size + k] * q);
        Vector512<double> inverseB = (a[size + k] * q) + (b[size + k] * p);
        for (nint j = 0; j < size; j++)
        {
            Vector512<double> minusP = Simd.Splat(-At(a, k, j));
            Vector512<double> plusQ = Simd.Splat(At(b, k, j));
            Vector512<double> minusQ = -plusQ;
            a[j] = Simd.Fma(minusP, columnA, Simd.Fma(plusQ, columnB, a[j]));
            b[j] = Simd.Fma(minusP, columnB, Simd.Fma(minusQ, columnA, b[j]));
            a[size + j] = Simd.Fma(minusP, inverseA, Simd.Fma(plusQ, inverseB, a[size + j]));
            b[size + j] = Simd.Fma(minusP, inverseB, Simd.Fma(minusQ, inverseA, b[size + j]));
        }

        a[k] = columnA;
        b[k] = columnB;
        a[size + k] = inverseA;
        b[size + k] = inverseB;
        return double.IsNormal(reciprocal);
    }
}

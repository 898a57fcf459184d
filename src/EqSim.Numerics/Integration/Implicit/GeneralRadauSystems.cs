using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Writes the complex system as a real one of twice the size, which any of the LU factorisations can take.
/// </summary>
internal sealed unsafe class GeneralRadauSystems : RadauSystems
{
    private readonly OdeJacobian jacobian;
    private readonly Trajectory path;
    private readonly ShiftedSolver realSolver;
    private readonly Factorization complexSolver;
    private readonly int[] places;

    [Transient]
    private readonly double[] block;

    [Transient]
    private readonly double[] matrix;

    [Transient]
    private readonly double[] interleaved;

    public GeneralRadauSystems(OdeJacobian jacobian, Trajectory path)
    {
        this.jacobian = jacobian;
        this.path = path;
        realSolver = new ShiftedSolver(jacobian, path);
        SparsityPattern pattern = jacobian.ShiftedPattern;
        int[] columns = pattern.Columns();
        int[] diagonal = Patterns.Identity(path.Size);
        static int[] Even(int[] indices) => Array.ConvertAll(indices, index => 2 * index);
        static int[] Odd(int[] indices) => Array.ConvertAll(indices, index => (2 * index) + 1);
        SparsityPattern doubled = Patterns.FromEntries(
            2 * path.Size,
            [.. Even(pattern.Rows), .. Odd(pattern.Rows), .. Even(diagonal), .. Odd(diagonal)],
            [.. Even(columns), .. Odd(columns), .. Odd(diagonal), .. Even(diagonal)],
            out places
        );
        complexSolver = LinearSolvers.Choose(doubled, judgesRank: false);
        block = new double[pattern.Count];
        matrix = new double[doubled.Count];
        interleaved = new double[2 * path.Size];
    }

    public override double FactorWork => realSolver.FactorWork + (complexSolver.FactorWork / jacobian.EvaluationWork);

    [MethodImpl(Hot)]
    public override bool Factor(double realShift, double complexShiftReal, double complexShiftImaginary)
    {
        jacobian.Shift(complexShiftReal, block);
        for (int entry = 0; entry < block.Length; entry++)
        {
            double value = block[entry];
            matrix[places[entry]] = value;
            matrix[places[block.Length + entry]] = value;
        }

        for (int i = 0; i < path.Size; i++)
        {
            matrix[places[(2 * block.Length) + i]] = -complexShiftImaginary;
            matrix[places[(2 * block.Length) + path.Size + i]] = complexShiftImaginary;
        }

        path.Work += complexSolver.FactorWork / jacobian.EvaluationWork;
        return realSolver.Factor(realShift) && complexSolver.Factor(matrix);
    }

    public override void SolveReal(double* rightSide) => realSolver.Solve(rightSide);

    [MethodImpl(Hot)]
    public override void SolveComplex(double* real, double* imaginary)
    {
        for (int i = 0; i < path.Size; i++)
        {
            interleaved[2 * i] = real[i];
            interleaved[(2 * i) + 1] = imaginary[i];
        }

        path.Work += complexSolver.SolveWork / jacobian.EvaluationWork;
        complexSolver.Solve(interleaved);
        for (int i = 0; i < path.Size; i++)
        {
            real[i] = interleaved[2 * i];
            imaginary[i] = interleaved[(2 * i) + 1];
        }
    }

    public override void Transfer(StateArchive archive)
    {
        realSolver.Transfer(archive);
        complexSolver.Transfer(archive);
    }
}

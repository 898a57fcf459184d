using System.Diagnostics.CodeAnalysis;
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
    private SparsityPattern pattern;
    private Factorization complexSolver;
    private int[] places;

    [Transient]
    private double[] block;

    [Transient]
    private double[] matrix;

    // With one more pair, for the states at rest.
    [Transient]
    private double[] interleaved;

    public GeneralRadauSystems(OdeJacobian jacobian, Trajectory path)
    {
        this.jacobian = jacobian;
        this.path = path;
        realSolver = new ShiftedSolver(jacobian, path);
        Analyse();
    }

    public override double FactorWork => realSolver.FactorWork + (complexSolver.FactorWork / jacobian.EvaluationWork);

    [MethodImpl(Hot)]
    public override bool Factor(double realShift, double complexShiftReal, double complexShiftImaginary)
    {
        FollowPattern();
        path.Work += complexSolver.FactorWork / jacobian.EvaluationWork;
        if (!realSolver.Factor(realShift))
        {
            return false;
        }

        jacobian.Shift(complexShiftReal, block);
        for (int entry = 0; entry < block.Length; entry++)
        {
            double value = block[entry];
            matrix[places[entry]] = value;
            matrix[places[block.Length + entry]] = value;
        }

        ReadOnlySpan<int> states = jacobian.StatePlaces;
        ShiftImaginary(states.IsEmpty ? complexShiftImaginary : 0);
        foreach (int place in states)
        {
            if (place < pattern.Size)
            {
                ShiftImaginary(place, complexShiftImaginary);
            }
        }

        return complexSolver.Factor(matrix);
    }

    public override void SolveReal(double* rightSide) => realSolver.Solve(rightSide);

    [MethodImpl(Hot)]
    public override void SolveComplex(double* real, double* imaginary)
    {
        ReadOnlySpan<int> states = jacobian.StatePlaces;
        if (!states.IsEmpty)
        {
            Array.Clear(interleaved);
        }

        for (int i = 0; i < path.Size; i++)
        {
            int place = states.IsEmpty ? i : states[i];
            interleaved[2 * place] = real[i];
            interleaved[(2 * place) + 1] = imaginary[i];
        }

        interleaved[^1] = 0;
        interleaved[^2] = 0;
        path.Work += complexSolver.SolveWork / jacobian.EvaluationWork;
        complexSolver.Solve(interleaved.AsSpan(0, 2 * pattern.Size));
        for (int i = 0; i < path.Size; i++)
        {
            int place = states.IsEmpty ? i : states[i];
            real[i] = interleaved[2 * place];
            imaginary[i] = interleaved[(2 * place) + 1];
        }
    }

    public override void Transfer(StateArchive archive)
    {
        FollowPattern();
        realSolver.Transfer(archive);
        complexSolver.Transfer(archive);
    }

    private void FollowPattern()
    {
        if (pattern != jacobian.ShiftedPattern)
        {
            Analyse();
        }
    }

    [MemberNotNull(nameof(pattern), nameof(complexSolver), nameof(places))]
    [MemberNotNull(nameof(block), nameof(matrix), nameof(interleaved))]
    private void Analyse()
    {
        pattern = jacobian.ShiftedPattern;
        int[] columns = pattern.Columns();
        int[] diagonal = Patterns.Identity(pattern.Size);
        static int[] Even(int[] indices) => Array.ConvertAll(indices, index => 2 * index);
        static int[] Odd(int[] indices) => Array.ConvertAll(indices, index => (2 * index) + 1);
        SparsityPattern entries = Patterns.FromEntries(
            2 * pattern.Size,
            [.. Even(pattern.Rows), .. Odd(pattern.Rows), .. Even(diagonal), .. Odd(diagonal)],
            [.. Even(columns), .. Odd(columns), .. Odd(diagonal), .. Even(diagonal)],
            out places
        );
        var doubled = new SparsityPattern(entries.ColumnStarts, entries.Rows) { Border = 2 * pattern.Border };
        complexSolver = LinearSolvers.Choose(doubled, judgesRank: false);
        block = new double[pattern.Count];
        matrix = new double[doubled.Count];
        interleaved = new double[doubled.Size + 2];
    }

    private void ShiftImaginary(double shift)
    {
        for (int i = 0; i < pattern.Size; i++)
        {
            ShiftImaginary(i, shift);
        }
    }

    [MethodImpl(Inline)]
    private void ShiftImaginary(int place, double shift)
    {
        matrix[places[(2 * block.Length) + place]] = -shift;
        matrix[places[(2 * block.Length) + pattern.Size + place]] = shift;
    }
}

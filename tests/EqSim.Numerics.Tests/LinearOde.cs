using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EqSim.Numerics.Tests;

/// <summary>x' = A x + b, with its solution and the error bound of quantisation from the eigenvectors of A.</summary>
internal sealed class LinearOde : IOdeSystem, IPartialSystem
{
    private readonly double[,] matrix;
    private readonly double[] input;
    private readonly double[] start;
    private readonly int[] all;
    private readonly Matrix<Complex> vectors;
    private readonly Complex[] values;
    private readonly MathNet.Numerics.LinearAlgebra.Vector<Complex> rest;
    private readonly MathNet.Numerics.LinearAlgebra.Vector<Complex> modes;
    private int[] selected = [];

    public LinearOde(double[,] matrix, double[] input, double[] start)
    {
        this.matrix = matrix;
        this.input = input;
        this.start = start;
        all = [.. Enumerable.Range(0, start.Length)];
        Matrix<Complex> complex = CreateMatrix.DenseOfArray(matrix).ToComplex();
        var decomposition = complex.Evd(Symmetricity.Asymmetric);
        vectors = decomposition.EigenVectors;
        values = [.. decomposition.EigenValues];
        rest = -complex.Solve(CreateVector.Dense(input).ToComplex());
        modes = vectors.Solve(CreateVector.Dense(start).ToComplex() - rest);
    }

    public bool HasParts { get; set; } = true;

    public int Size => start.Length;

    public ReadOnlySpan<double> Nominals => Array.ConvertAll(start, _ => 1.0);

    public SparsityPattern JacobianPattern => Matrices.Pattern(Size, (row, column) => matrix[row, column] != 0);

    public double[] Exact(double time) =>
        [
            .. (rest + (vectors * modes.MapIndexed((i, mode) => mode * Complex.Exp(values[i] * time)))).Select(x =>
                x.Real
            ),
        ];

    /// <summary>|V| |Re(Λ)⁻¹ Λ| |V⁻¹| ΔQ (Kofman, 2002).</summary>
    public double[] Bound(double quantum) =>
        [
            .. vectors.Map(x => x.Magnitude)
                * CreateMatrix.DenseOfDiagonalArray([.. values.Select(value => Math.Abs(value.Magnitude / value.Real))])
                * vectors.Inverse().Map(x => x.Magnitude)
                * CreateVector.Dense(Size, quantum),
        ];

    public IIntegrator Start(string method, double quantum, double stop)
    {
        IIntegrator integrator = Integrators.Create(method);
        integrator.Initialize(this, new IntegratorSettings(1e-6, stop / 500, stop / 50) { Quantum = quantum });
        integrator.Restart(0, start);
        return integrator;
    }

    public bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives)
    {
        selected = all;
        return Evaluate(time, state, derivatives);
    }

    public bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values) => false;

    public IPartialSystem Parts() => HasParts ? this : null;

    public Dependence DependenceOf(int derivative) => Dependence.Affine;

    public Selection SelectAll() => new(selected = all, all, canExpand: true);

    public Selection SelectOne(int derivative) => new(selected = [derivative], all, canExpand: true);

    public Selection SelectDependents(int state) =>
        new(selected = Array.FindAll(all, row => matrix[row, state] != 0), all, canExpand: true);

    public bool Evaluate(double time, ReadOnlySpan<double> states, Span<double> derivatives)
    {
        foreach (int row in selected)
        {
            derivatives[row] = input[row];
            foreach (int column in all)
            {
                derivatives[row] += matrix[row, column] * states[column];
            }
        }

        return true;
    }

    public bool Expand(double time, ReadOnlySpan<Taylor> states, Span<Taylor> derivatives)
    {
        foreach (int row in selected)
        {
            derivatives[row] = new Taylor(input[row]);
            foreach (int column in all)
            {
                derivatives[row] += new Taylor(matrix[row, column]) * states[column];
            }
        }

        return true;
    }
}

using EqSim.Numerics;

namespace EqSim.Cli;

/// <summary>
/// The solvers' loops are compiled for the machine at hand when they are first called, which a short run feels. Solving
/// two stiff problems on another core has that done while the model is translated.
/// </summary>
internal sealed class SolverRehearsal(int size) : IOdeSystem
{
    private const int Steps = 60;
    private static readonly double[] Rates = [1, 1e2, 1e4, 1e6];

    // Small and large systems get other methods.
    private static readonly int[] Sizes = [4, 128];
    private readonly double[] nominals = [.. Enumerable.Repeat(1.0, size)];

    public int Size => size;

    public ReadOnlySpan<double> Nominals => nominals;

    public SparsityPattern JacobianPattern { get; } =
        new([.. Enumerable.Range(0, size + 1)], [.. Enumerable.Range(0, size)]);

    public static void Start(string solver)
    {
        if (Environment.ProcessorCount > 1 && !Integrators.IsQuantised(solver))
        {
            new Thread(() => Array.ForEach(Sizes, size => new SolverRehearsal(size).Solve(solver)))
            {
                IsBackground = true,
            }.Start();
        }
    }

    public bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives)
    {
        for (int i = 0; i < Size; i++)
        {
            derivatives[i] = Rates[i % Rates.Length] * (time - state[i]);
        }

        return true;
    }

    public bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        for (int i = 0; i < Size; i++)
        {
            values[i] = -Rates[i % Rates.Length];
        }

        return true;
    }

    private void Solve(string solver)
    {
        if (Integrators.Create(solver) is not { } integrator)
        {
            return;
        }

        double[] state = new double[Size];
        integrator.Initialize(this, new IntegratorSettings(Tolerance: 1e-4, FixedStep: 1e-7, MaxStep: 1));
        integrator.Restart(0, state);
        for (int step = 0; step < Steps && integrator.Step(limit: Steps + 1) == StepOutcome.Done; step++)
        {
            integrator.Interpolate(Math.BitDecrement(integrator.Time), state);
        }
    }
}

using EqSim.Numerics;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>
/// Integrates a model whose sources are held, for as long as it takes to come to rest, within a budget of steps.
/// </summary>
internal sealed class Settling(StationaryEquations equations) : IOdeSystem
{
    private const double Tolerance = 1e-9;
    private const double Forever = 1e12;
    private const int MostSteps = 3000;
    private const int StepsBetweenLooks = 4;

    private Sample near = equations.Start;

    public int Size => equations.Size;

    public ReadOnlySpan<double> Nominals => Array.ConvertAll(equations.Unknowns, unknown => unknown.Nominal);

    public SparsityPattern JacobianPattern => field ??= Gradient.Matrix(near.Gradients[..Size]).Pattern;

    public bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives)
    {
        Sample? sample = equations.Evaluate(state.ToArray(), near, differentiates: false);
        sample?.Values.AsSpan(0, Size).CopyTo(derivatives);
        return sample is not null;
    }

    public bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values) => false;

    /// <summary>Gives the last point reached.</summary>
    public Sample Follow(Sample start, Func<Sample, bool> isDone)
    {
        IIntegrator integrator = Integrators.Create("radau")!;
        integrator.Initialize(this, new IntegratorSettings(Tolerance, 1, Forever));
        near = start;
        integrator.Restart(0, start.Point);
        for (int step = 1; step <= MostSteps && integrator.Time < Forever; step++)
        {
            if (integrator.Step(Forever) != StepOutcome.Done)
            {
                break;
            }

            bool looks = step % StepsBetweenLooks == 0;
            if (equations.Evaluate(integrator.State.ToArray(), near, differentiates: looks) is not { } reached)
            {
                break;
            }

            near = equations.Reselected(reached);
            if (looks && isDone(near))
            {
                break;
            }

            if (!integrator.State.SequenceEqual(near.Point))
            {
                integrator.Restart(integrator.Time, near.Point);
            }
        }

        return equations.Evaluate(near.Point, near) ?? start;
    }
}

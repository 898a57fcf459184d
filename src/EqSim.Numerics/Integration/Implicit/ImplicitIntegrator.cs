namespace EqSim.Numerics;

/// <summary>A method for stiff systems, which solves for each step by a simplified Newton iteration.</summary>
internal abstract class ImplicitIntegrator : AdaptiveIntegrator
{
    public OdeJacobian Jacobian { get; private set; } = null!;

    /// <summary>A correction below this, in the error norm, is rounding error.</summary>
    protected double RoundingLevel => 20 * Epsilon / Path.Tolerance;

    protected override void Allocate() => Jacobian = new OdeJacobian(Path);
}
